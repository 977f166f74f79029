"""The `olema` command of a wheel, which has the program inside its package."""

import os
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).parent / "bin/olema"
    if program.exists():
        os.execv(program, ["olema", *sys.argv[1:]])
    os.execvp("olema", ["olema", *sys.argv[1:]])


if __name__ == "__main__":
    main()
