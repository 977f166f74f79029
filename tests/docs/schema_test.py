"""The schema, the manual and the reader agree. The reader is asked through `olema check`."""

import copy
import json
import re
import tempfile
import unittest
from pathlib import Path

from support import PROJECT, SCHEMA, VALIDATOR, olema, read_yaml, schema_errors, section, table_rows

MAPS = {"scene": SCHEMA} | {name: each for name, each in SCHEMA["definitions"].items() if "properties" in each}
LIGHTS = [name for name in MAPS if name.endswith("Light")]
TRIANGLE = {"vertices": [[-1, -1, 0], [1, -1, 0], [0, 1, 0]], "faces": [[0, 1, 2]]}
SCENE = {
    "image": {"resolution": [24, 16]},
    "lights": [{"type": "distant", "direction": [-1, -1, -1]}, {"type": "ambient", "intensity": 0.1}],
    "materials": {"clay": {}},
    "objects": [
        {"mesh": TRIANGLE, "material": "clay"},
        {"shape": "sphere", "scale": 0.7, "translate": {"keys": {"0": [0, 0, 1], "3": [2, 1, 1]}}},
        {"curves": {"points": [[-2, -1, 0], [-2, 1, 0], [-1, 1, 0]], "widths": 0.3}},
        {"points": {"positions": [[2, -1, 0]], "radii": 0.3}},
    ],
}
# Where each of the schema's maps goes in that scene, and what it starts with.
PLACES = {
    "scene": ([], {}),
    "filter": (["image", "filter"], {}),
    "interleave": (["render", "interleave"], {}),
    "shadingCache": (["render", "shading_cache"], {}),
    "intrinsics": (["camera", "intrinsics"], {"fx": 20}),
    "material": (["materials", "clay"], {}),
    "object": (["objects", 0], {}),
    "mesh": (["objects", 0, "mesh"], {}),
    "curves": (["objects", 2, "curves"], {}),
    "points": (["objects", 3, "points"], {}),
    "keyed": (["objects", 1, "translate"], {}),
}
PLACES |= {name: ([name], {}) for name in ("image", "render", "animation", "camera")}
PLACES |= {name: (["lights", 2], {"type": name.removesuffix("Light")}) for name in LIGHTS}
# What a key needs beside it.
COMPANIONS = {
    "convention": {"matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5]]},
    "sensor_width": {"focal_length": 50},
    "blade_rotation": {"blades": 5, "aperture_radius": 0.5},
    "attenuation_color": {"transmission": 1, "attenuation_distance": 1},
}
# The manual's sections, and the maps in each with the prefix of their keys.
SECTIONS = {
    "The top level": {"scene": ""},
    "image": {"image": "", "filter": "filter."},
    "render": {"render": "", "interleave": "interleave.", "shadingCache": "shading_cache."},
    "animation": {"animation": ""},
    "camera": {"camera": "", "intrinsics": "intrinsics."},
    "lights": dict.fromkeys(LIGHTS, ""),
    "materials": {"material": ""},
    "objects": {"object": "", "mesh": "mesh.", "curves": "curves.", "points": "points."},
    "Keys": {"keyed": ""},
}
ABSENT = object()


def each_key():
    return [(name, key, rule) for name, each in MAPS.items() for key, rule in each["properties"].items()]


def names_allowed_by(rule):
    parts = [rule, rule.get("items", {}), *rule.get("anyOf", [])]
    return [value for part in parts for value in part.get("enum", []) if isinstance(value, str)]


def scene_with(name, key, value):
    scene = place = copy.deepcopy(SCENE)
    path, start = PLACES[name]
    if name in LIGHTS:
        scene["lights"].append({})
    for step in path:
        place = place[step] if isinstance(place, list) else place.setdefault(step, {})
    place.update(start | COMPANIONS.get(key, {}))
    if key == "shape":
        del place["mesh"]
    if value is ABSENT:
        place.pop(key, None)
    else:
        place[key] = value
    return scene


class SchemaTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_on(self, scene, *arguments):
        (self.folder / "scene.json").write_text(json.dumps(scene))
        return olema(*arguments, "scene.json", "--quiet", folder=self.folder)

    def choices_offered(self, scene):
        return set(re.search("expected one of (.*)", self.run_on(scene, "check")[1])[1].split(", "))

    def outcome_of(self, scene):
        status, said = self.run_on(scene, "render", "-o", "out.exr")
        self.assertEqual(status, 0, said)
        return re.sub(rb"olema [0-9.]+ [0-9a-f]+", b"", (self.folder / "out.exr").read_bytes())

    def test_it_is_a_valid_schema_and_every_map_is_tried(self):
        VALIDATOR.check_schema(SCHEMA)
        self.assertEqual(set(PLACES), set(MAPS))
        self.assertEqual({name for maps in SECTIONS.values() for name in maps}, set(MAPS))

    def test_the_reader_has_the_same_keys(self):
        for name, each in MAPS.items():
            with self.subTest(name):
                scene = scene_with(name, "zzzzzzzz", 1)
                self.assertEqual(self.choices_offered(scene), set(each["properties"]))
                self.assertTrue(schema_errors(scene))

    def test_the_reader_has_the_same_choices(self):
        for name, key, rule in each_key():
            if names_allowed_by(rule):
                with self.subTest(f"{name}.{key}"):
                    scene = scene_with(name, key, ["zzzzzzzz"] if "items" in rule else "zzzzzzzz")
                    self.assertEqual(self.choices_offered(scene), set(names_allowed_by(rule)))
                    self.assertTrue(schema_errors(scene))
        types = {MAPS[name]["properties"]["type"]["const"] for name in LIGHTS}
        self.assertEqual(self.choices_offered(scene_with(LIGHTS[0], "type", "zzzzzzzz")), types)

    def test_the_reader_has_the_same_ranges(self):
        for name, key, rule in each_key():
            for end, outwards in (("minimum", -1), ("maximum", 1)):
                if end not in rule or (name, key) == ("object", "lights"):
                    continue
                step = 1 if rule.get("type") == "integer" else max(abs(rule[end]) / 1000, 1e-6)
                for value, is_wrong in ((rule[end], False), (rule[end] + outwards * step, True)):
                    with self.subTest(f"{name}.{key}: {value}"):
                        scene = scene_with(name, key, value)
                        said = self.run_on(scene, "check")[1]
                        self.assertEqual(bool(re.search(f"{key}: must be", said)), is_wrong, said)
                        self.assertEqual(bool(schema_errors(scene)), is_wrong)

    def test_writing_a_default_changes_nothing(self):
        for name, key, rule in each_key():
            # Only a glTF file has a camera or lights, and the scene needs its material.
            if "default" in rule and (name, key) not in {
                ("object", "camera"),
                ("object", "lights"),
                ("scene", "materials"),
            }:
                with self.subTest(f"{name}.{key}"):
                    written = scene_with(name, key, rule["default"])
                    self.assertEqual(schema_errors(written), [])
                    self.assertTrue(self.outcome_of(written) == self.outcome_of(scene_with(name, key, ABSENT)))

    def test_the_manual_has_the_same_keys_defaults_and_choices(self):
        for heading, maps in SECTIONS.items():
            rows = table_rows(section("docs/scenes.md", heading))
            rules = {
                prefix + key: rule for name, prefix in maps.items() for key, rule in MAPS[name]["properties"].items()
            }
            # A map that is listed by its keys needs no row of its own.
            self.assertEqual(set(rows), {key for key in rules if key in rows or f"{key}." not in maps.values()})
            for key, (default, meaning) in rows.items():
                with self.subTest(f"{heading}: {key}"):
                    stated = re.fullmatch("`([^`]*)`", default)
                    self.assertEqual(read_yaml(stated[1]) if stated else None, rules[key].get("default"))
                    for choice in names_allowed_by(rules[key]) if key != "filter.type" else []:
                        self.assertIn(f"`{choice}`", default + meaning)

    def test_every_example_fits_it(self):
        examples = list((PROJECT / "scenes").rglob("*.yaml"))
        self.assertTrue(examples)
        for path in examples:
            with self.subTest(path.name):
                self.assertEqual(schema_errors(read_yaml(path.read_text())), [])


if __name__ == "__main__":
    unittest.main()
