"""What Blender is given to run. After `--` come the .blend, the scene to write, and a folder for the reports."""

import sys
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent.parent))

from exporter.output import Output, ShotError
from exporter.shot import export_shot


def main(shot: str, scene: str, reports: str) -> None:
    def report(name: str, entries: list[str]) -> None:
        Path(reports, name).write_bytes("".join(entry + "\0" for entry in entries).encode(errors="surrogateescape"))

    output = Output(Path(scene))
    try:
        try:
            bpy.ops.wm.open_mainfile(filepath=shot, load_ui=False, use_scripts=False)
        except RuntimeError as error:
            raise ShotError(f"Blender {bpy.app.version_string} cannot open it: {str(error).strip()}") from None
        export_shot(output)
    except ShotError as mistake:
        report("mistakes", [str(mistake)])
    report("warnings", output.warnings)
    report("originals", [path for path in bpy.utils.blend_paths(absolute=True) if Path(path).is_file()])


main(*sys.argv[sys.argv.index("--") + 1 :])
