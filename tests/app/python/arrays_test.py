"""Arrays go in and come out, and what is wrong with any is an exception."""

import json
import pickle
import time
from pathlib import Path

import numpy as np
import olema
import pytest
from support import GLOW, SUN, card, read_pixels, run_program, sheet, stage


@pytest.mark.parametrize("pixel_type", ["half", "float"])
def test_results_are_those_of_the_program(pixel_type):
    image = {"pixel_type": pixel_type, "passes": ["sharp", "depth", "flow", "id"], "crop": [3, 2, 60, 40]}
    scene = stage({"mesh": sheet(12), "translate": {"keys": {0: [0, 0, 0], 2: [1, 0, 0]}}}, image=image, lights=SUN)
    assert run_program(scene, "-o", "a.exr", "-o", "a.png", "--annotations", "a.json").returncode == 0
    frame, (pixels, names) = olema.render(scene), read_pixels("a.exr")
    for name, channels in {
        "rgba": "RGBA",
        "sharp": [f"sharp.{c}" for c in "RGBA"],
        "depth": "Z",
        "flow": ["flow.X", "flow.Y"],
        "id": ["id"],
    }.items():
        assert np.array_equal(frame[name], pixels[..., [names.index(each) for each in channels]].squeeze()), name
    assert frame.annotations == json.loads(Path("a.json").read_text())["frames"][0]
    for ending in ("png", "exr"):
        frame.save(f"b.{ending}")
        assert np.array_equal(read_pixels(f"a.{ending}")[0], read_pixels(f"b.{ending}")[0])
    assert frame._repr_png_().startswith(b"\x89PNG")
    copy = pickle.loads(pickle.dumps(frame))
    assert np.array_equal(copy["id"], frame["id"]) and copy.annotations == frame.annotations


def test_any_layout_of_an_array_gives_the_same_picture():
    mesh = sheet(9)
    wanted = olema.render(stage({"mesh": mesh}, lights=SUN))["rgba"]
    odd = {
        "vertices": np.asfortranarray(mesh["vertices"].astype(">f8")),
        "faces": mesh["faces"].astype("u2").repeat(2, 1)[:, ::2],
        "uvs": list(mesh["uvs"]),
    }
    assert np.array_equal(olema.render(stage({"mesh": odd, "scale": np.float32(1)}, lights=SUN))["rgba"], wanted)


@pytest.mark.parametrize(
    "pixels, wanted",
    [(np.full((2, 3), 0.25), 0.25), (np.full((2, 3, 3), 188, "u1"), 0.503), (np.full((1, 1, 4), 65535, "u2"), 1)],
)
def test_images_are_linear_floats_or_srgb_integers(pixels, wanted):
    scene = stage(card(-1, -1, 1, 1, material={**GLOW, "emission": 'texture("paint", uv)'}))
    assert olema.render(scene, images={"paint": pixels})["rgba"][24, 32, 0] == pytest.approx(wanted, abs=0.002)


def test_a_changed_array_or_file_is_noticed():
    renderer, mesh = olema.Renderer(), sheet(9)
    area = renderer.render(stage({"mesh": mesh, "material": GLOW}))["rgba"][..., 3].sum()
    mesh["vertices"] *= 0.5
    assert renderer.render(stage({"mesh": mesh, "material": GLOW}))["rgba"][..., 3].sum() < area / 3

    Path("a.obj").write_text("mtllib a.mtl\nusemtl m\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n")
    for wait in (0, 0.05, 0.05):
        for level in (0.25, 0.75):
            Path("a.mtl").write_text(f"newmtl m\nKd 0 0 0\nKe {level} 0 0\n")
            time.sleep(wait)
            assert renderer.render(stage({"mesh": Path("a.obj")}))["rgba"][24, 32, 0] == level


def with_mesh(**changes):
    return stage({"mesh": {**sheet(9), **changes}})


def looped():
    scene = stage({"shape": "cube"})
    scene["objects"][0]["children"] = scene["objects"]
    return scene


def nested(depth, width):
    value = [0]
    for _ in range(depth):
        value = [value] * width
    return {"objects": value}


MISTAKES = [
    (with_mesh(vertices=np.zeros((81, 2))), {}, r"mesh.vertices: expected .*\(81, 2\)"),
    (with_mesh(vertices=np.full((81, 3), np.nan)), {}, "mesh.vertices: row 0 holds nan"),
    (with_mesh(vertices=np.zeros((81, 3), complex)), {}, "mesh.vertices: .*complex"),
    (with_mesh(vertices=np.zeros((0, 3))), {}, "mesh.vertices"),
    (with_mesh(faces=np.full((40, 3), 81)), {}, "mesh.faces: row 0 holds 81"),
    (with_mesh(faces=np.full((40, 3), -1)), {}, "mesh.faces: row 0 holds -1"),
    (with_mesh(faces=np.full((40, 3), 0.5)), {}, "mesh.faces: row 0 holds 0.5"),
    (with_mesh(uvs=np.zeros((80, 2))), {}, "mesh.uvs"),
    (with_mesh(creases=np.tile([0, 50, 1], (30, 1))), {}, "mesh.creases: row 0"),
    (with_mesh(**dict.fromkeys(["vertices", "uvs"], np.zeros((81, 3)))), {}, "mesh.uvs: expected"),
    (stage({"shape": "cube", "translate": (down := [0, -1, 0]), "material": {"emission": down}}), {}, "emission"),
    (stage({"shape": "cube", "translate": np.zeros(100)}), {}, "translate: expected three numbers"),
    (stage({"shape": "cube", "matrix": np.ones((4, 4))}), {}, "matrix.3: the last row"),
    (stage({"shape": "cube", "scale": 10**400}), {}, "scale"),
    (stage({"shape": "cube", "name": "a\0b"}), {}, "null character"),
    (stage({"shape": "cube", "scale": {1, 2}}), {}, "scale: .*not set"),
    (stage({"shape": "cube", (1, 2): 3}), {}, "a key must be"),
    (looped(), {}, "holds itself"),
    (nested(5000, 1), {}, "256 deep"),
    (nested(40, 10), {}, "too large"),
    (7, {}, "scene: expected a path or a dict"),
    ("missing.yaml", {}, "cannot read missing.yaml"),
    (stage(), {"passes": ["dept"]}, "did you mean 'depth'"),
    (stage(), {"passes": "depth"}, "passes: expected a list"),
    (stage(), {"frame": 1.5}, "frame: expected a whole number"),
    (stage(), {"images": {"a": np.zeros((2, 2, 5))}}, "images.a: expected an array of shape"),
    (stage(), {"images": {"a": np.zeros((2, 2), int)}}, "images.a: expected an array of uint8"),
    (stage(), {"images": {"a": np.full((2, 2), np.inf)}}, "images.a: .*not finite"),
]


@pytest.mark.parametrize("index", range(len(MISTAKES)))
def test_a_mistake_names_its_key(index):
    scene, arguments, message = MISTAKES[index]
    with pytest.raises(olema.SceneError, match=message):
        olema.render(scene, **arguments)


def test_odd_values_anywhere_raise_or_render():
    """Puts each of some values at each place in a scene."""
    values = [
        None,
        "",
        -1,
        1e300,
        float("nan"),
        [],
        {},
        [[]],
        np.zeros((70, 3)),
        np.zeros((3, 0)),
        np.ones((4, 4)),
        b"x",
        True,
        "\ud800",
    ]
    scene = stage(
        {"mesh": sheet(9), "matrix": {"keys": {0: np.eye(4)}}, "fit": 1},
        lights=[dict(SUN[0])],
        image={"resolution": [8, 8]},
    )
    scene["camera"]["distortion"] = [0.1, 0, 0, 0]

    def places(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []:
            yield value, key
            yield from places(value[key])

    outcomes = set()
    for parent, key in list(places(scene)):
        kept = parent[key]
        for parent[key] in values:
            try:
                outcomes.add(bool(np.isfinite(olema.render(scene)["rgba"]).all()))
            except olema.SceneError:
                outcomes.add("refused")
        parent[key] = kept
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("side", [2, 9])
def test_colours_in_bytes_are_srgb(side):
    colors = np.full((side * side, 3), 188, "u1")
    np.save("colors.npy", colors)
    for given in (colors, "colors.npy"):
        glowing = {"mesh": {**sheet(side), "colors": given}, "material": {**GLOW, "emission": "Cd"}}
        assert olema.render(stage(glowing))["rgba"][24, 32, 0] == pytest.approx(0.503, abs=0.001)


def test_a_frame_outlives_its_files():
    mesh = sheet(9)
    np.save("a.npy", mesh["vertices"])
    Path("a.0001.obj").write_text("v 0 0 1\nv 1 0 1\nv 0 1 1\nf 1 2 3\n")
    keyed = {"mesh": {**mesh, "vertices": {"keys": {1: mesh["vertices"], 9: "a.npy"}}}, "material": GLOW}
    frame = olema.render(stage(keyed, {"mesh": "a.####.obj"}), 9)
    ids = olema.render(stage(keyed, {"mesh": "a.####.obj"}), 9, ["id"])["id"]
    Path("a.npy").unlink()
    Path("a.0001.obj").unlink()
    assert frame.annotations["objects"][0]["pixels"] == (ids == 1).sum()
    frame.save("a.exr")
    assert frame in [olema.render(stage(card(0, 0, 1, 1))), frame]


def test_a_warning_is_pythons_own():
    with pytest.warns(olema.SceneWarning, match="no lights"):
        olema.render(stage({"shape": "cube"}))


def test_saving_does_not_replace_an_input():
    olema.render(stage(card(-1, -1, 1, 1))).save("a.png")
    frame = olema.render(stage(card(-1, -1, 1, 1, material={**GLOW, "emission": 'texture("a.png", uv)'})))
    with pytest.raises(olema.SceneError, match="a.png"):
        frame.save("a.png")
