"""The manual is true: its examples run, its links lead somewhere, and it names what the program offers."""

import base64
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import OLEMA, PROJECT, olema, read_yaml, schema_errors, section, table_rows

PAGES = [PROJECT / "README.md", PROJECT / "CHANGELOG.md", *sorted((PROJECT / "docs").glob("*.md"))]
# Stands for the program in examples. It keeps pictures small, and submits nothing.
SMALL_OLEMA = """#!/bin/bash
case $1 in
  render | compare) exec "$OLEMA" "$@" --resolution 32x18 --samples 4 ;;
  farm) arguments=("${@:2}") && exec "$OLEMA" farm "${arguments[@]/#--wait/--dry-run}" ;;
  *) exec "$OLEMA" "$@" ;;
esac
"""


def one_triangle_glb():
    points = struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)
    model = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(points)}],
        "buffers": [
            {
                "byteLength": len(points),
                "uri": "data:application/octet-stream;base64," + base64.b64encode(points).decode(),
            }
        ],
    }
    text = json.dumps(model).encode()
    text += b" " * (-len(text) % 4)
    return struct.pack("<4sIII4s", b"glTF", 2, 20 + len(text), len(text), b"JSON") + text


def anchors_of(page):
    headings = re.findall("^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class ExamplesTest(unittest.TestCase):
    """Each page's blocks run in order, in a folder that has the files which a reader would bring."""

    def prepare_folder(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "scenes").symlink_to(PROJECT / "scenes")
        (self.folder / "build").mkdir()
        (self.folder / "build/olema").write_text(SMALL_OLEMA)
        (self.folder / "build/olema").chmod(0o755)
        (self.folder / "shot.yaml").write_text("animation: {frames: [1, 3]}\nobjects: [{shape: cube}]")
        for name in ("model.glb", "walk.glb"):
            (self.folder / name).write_bytes(one_triangle_glb())

    def shell(self, command):
        environment = os.environ | {"PATH": f"{self.folder}/build:{os.environ['PATH']}", "OLEMA": OLEMA}
        return subprocess.run(
            ["bash", "-c", command],
            cwd=self.folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )

    def run_yaml(self, text):
        """A scene that starts with its name is for later blocks. Any other may be a part of one, and must be right."""
        if named := re.match(r"# (\S+\.yaml)\n", text):
            (self.folder / named[1]).write_text(text)
            return
        for picture in re.findall(r'texture\("([^"]+)"', text):
            shutil.copy(PROJECT / "scenes/textures/leaf.png", self.folder / picture)
        scene = read_yaml(text)
        if "objects" not in scene:
            text += "objects:\n" + "".join(
                f"- {{shape: cube, material: {name}}}\n" for name in scene.get("materials", [])
            )
        self.assertEqual(schema_errors(read_yaml(text)), [])
        self.run_scene(text)

    def run_scene(self, text):
        (self.folder / "example.yaml").write_text(text)
        self.run_sh("olema render example.yaml -o example.exr")

    def run_sh(self, text):
        for line in re.findall("^(?:olema|build/olema|ffmpeg) .*", text.replace("\\\n", ""), re.MULTILINE):
            done = self.shell(line)
            self.assertEqual(done.returncode, 0, f"{line}\n{done.stdout}")

    def run_console(self, text):
        for command, printed in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
            self.assertEqual(self.shell(command).stdout, printed)

    def run_python(self, text):
        done = subprocess.run(
            [sys.executable, "-B", "-c", text], cwd=self.folder, capture_output=True, text=True, check=False
        )
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_every_block_runs(self):
        blocks = 0
        for page in PAGES:
            self.prepare_folder()
            for language, text in re.findall(
                "^```(yaml|sh|console|python)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
            ):
                with self.subTest(f"{page.name}: {text[:60]}"):
                    getattr(self, "run_" + language)(text)
                blocks += 1
        self.assertGreater(blocks, 20)

    def test_every_recipe_renders(self):
        self.prepare_folder()
        recipes = re.findall(r"\| `(\w+)` \| `(.*)` \|", section("docs/expressions.md", "Recipes"))
        self.assertTrue(recipes)
        for slot, expression in recipes:
            with self.subTest(expression):
                self.run_scene(json.dumps({"objects": [{"shape": "sphere", "material": {slot: expression}}]}))


class ReferenceTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_on_cube(self, *arguments):
        (self.folder / "cube.yaml").write_text("image: {resolution: [8, 8]}\nobjects: [{shape: cube}]")
        return olema(*arguments, "cube.yaml", folder=self.folder)[1]

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(f"{page.name}: {path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_of(target))

    def test_every_page_that_an_example_names_exists(self):
        for example in (PROJECT / "scenes").glob("*.*"):
            for path in re.findall(r"docs/[\w-]+\.md", example.read_text()):
                self.assertTrue((PROJECT / path).exists(), f"{example.name}: {path}")

    def test_every_source_file_that_is_named_exists(self):
        for page in PAGES:
            for path in re.findall(r"`((?:app|core|tessellate|shade|raster|tests|scenes)/[\w./-]*)`", page.read_text()):
                self.assertTrue((PROJECT / path).exists(), f"{page.name}: {path}")

    def test_commands_has_every_flag_and_no_other(self):
        commands = re.findall(r"^  ([a-z]+)  ", olema("--help")[1], re.MULTILINE)
        offered = {
            flag
            for command in commands
            for flag in re.findall(r"--[a-z-]+(?=.*\n)", olema(command, "--help")[1].split("Whatever")[0])
        }
        text = (PROJECT / "docs/commands.md").read_text()
        self.assertEqual(set(re.findall("--[a-z][a-z-]+", text)), offered | {"--version"})
        self.assertEqual(set(re.findall("^olema ([a-z]+)", text, re.MULTILINE)), set(commands))

    def test_expressions_has_every_function_and_variable(self):
        text = (PROJECT / "docs/expressions.md").read_text()
        for unknown in ("zzzzzzzz(1)", "zzzzzzzz"):
            said = self.run_on_cube("check", "--set", f"objects.0.material.emission={unknown}")
            for name in re.search("expected one of (.*)", said)[1].split(", "):
                self.assertRegex(text, f"`{name}[(`]")

    def test_outputs_has_every_pass_and_statistic(self):
        passes = re.search("expected one of (.*)", self.run_on_cube("check", "--set", "image.passes=[zzzzzzzz]"))[1]
        rows = table_rows(section("docs/outputs.md", "Passes"))
        self.assertEqual({name for row in rows for name in row.split("`, `")}, set(passes.split(", ")))
        self.run_on_cube("render", "-o", "out.exr", "--stats", "stats.json")
        for key in json.loads((self.folder / "stats.json").read_text())["frames"][0]:
            self.assertIn(f"`{key}`", section("docs/outputs.md", "Statistics"))


if __name__ == "__main__":
    unittest.main()
