"""What the tests of the manual and the schema share. OLEMA is the program's path."""

import json
import os
import re
import subprocess
from pathlib import Path

import jsonschema
import yaml

PROJECT = Path(__file__).resolve().parents[2]
OLEMA = os.environ["OLEMA"]
SCHEMA = json.loads((PROJECT / "scenes/scene.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)


def olema(*arguments, folder=None):
    """The exit status, and all that was printed."""
    done = subprocess.run(
        [OLEMA, *arguments], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    return done.returncode, done.stdout


def schema_errors(scene):
    # JSON's keys are text, and an editor reads a frame's number so too.
    return [error.message for error in VALIDATOR.iter_errors(json.loads(json.dumps(scene)))]


def read_yaml(text):
    return yaml.safe_load(text)


def section(page, heading):
    return re.search(rf"^## {heading}\n(.*?)(?=^## |\Z)", (PROJECT / page).read_text(), re.DOTALL | re.MULTILINE)[1]


def table_rows(text):
    """The cells of each row that starts with code, by that code."""
    rows = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("| `")]
    return {cells[0].strip(" `"): [cell.strip() for cell in cells[1:]] for cells in rows}
