"""Lists in .npy files, as NumPy itself writes them; instances; and the examples that use both."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import olema
import pytest
from support import GLOW, SUN, run_program, sheet, stage

PLACES = np.array([[x, y, 0] for x in (-1, 0, 1) for y in (-1, 1)])


def picture_of(thing, **arguments):
    return olema.render(stage(thing, lights=SUN), **arguments)["rgba"]


def cloud(positions):
    return {"points": {"positions": positions, "radii": 0.1}}


@pytest.mark.parametrize(
    "array",
    [PLACES.astype(kind) for kind in ("f2", "f4", ">f8", "i1", ">i4", "i8")]
    + [np.asfortranarray(PLACES), PLACES.reshape(3, 2, 3), np.asfortranarray(PLACES.reshape(3, 2, 3))],
)
def test_a_file_gives_what_its_list_does(array):
    np.save("a.npy", array)
    assert np.array_equal(picture_of(cloud("a.npy")), picture_of(cloud(PLACES.tolist())))


def test_a_mesh_may_be_all_files_and_by_corner():
    mesh = sheet(9)
    for key, array in (mesh | {"faces": mesh["faces"].ravel(), "corner_uvs": mesh["uvs"][mesh["faces"]]}).items():
        np.save(key, array)
    files = {key: f"{key}.npy" for key in ("vertices", "faces", "corner_uvs")} | {"counts": 4}
    more = {"subdivision": "catmull_clark", "material": {"base_color": "[uv, 0]"}}
    assert np.allclose(picture_of({"mesh": files} | more), picture_of({"mesh": mesh} | more), atol=1e-3)


@pytest.mark.parametrize("interpolation", ["linear", "smooth", "step"])
def test_only_the_keys_round_a_frame_are_read(interpolation):
    lists = {frame: PLACES + [0.02 * frame**2, 0, 0] for frame in range(9)}
    for frame in (0, 2, 3, 4, 5, 6):
        np.save(f"{frame}.npy", lists[frame])
    keys = {"keys": {frame: f"{frame}.npy" for frame in lists}, "interpolation": interpolation}
    moved = {"keys": {frame: [0.02 * frame**2, 0, 0] for frame in lists}, "interpolation": interpolation}
    wanted = picture_of(cloud(PLACES) | {"translate": moved}, frame=4)
    assert np.abs(picture_of(cloud(keys), frame=4) - wanted)[..., 3].mean() < 1e-3
    with pytest.raises(olema.SceneError, match=r"cannot read 7\.npy"):
        picture_of(cloud(keys), frame=8)


def test_a_changed_file_makes_a_frame_stale():
    pictures = []
    for shift in (0, 0.3):
        np.save("a.npy", PLACES + shift)
        assert run_program(stage(cloud("a.npy")), "-o", "a.png", "--resume").returncode == 0
        pictures.append(Path("a.png").read_bytes())
    assert pictures[0] != pictures[1]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.zeros((4, 2)), r"shape \(4, 2\)"),
        (np.zeros((0, 3)), r"shape \(0, 3\)"),
        (np.array([[0, 0, 0], [0, np.nan, 0]]), "row 1 holds nan"),
        (np.array([["a"] * 3]), "integers or floats"),
        (np.array([[None] * 3]), "integers or floats"),
    ],
)
def test_a_wrong_array_is_named(array, message):
    np.save("a.npy", array)
    with pytest.raises(olema.SceneError, match=r"a\.npy.*" + message):
        picture_of(cloud("a.npy"))


def test_instances_are_as_objects_with_those_matrices():
    def matrices(angle):
        c, s = np.cos(angle), np.sin(angle)
        return np.array([[[c, -s, 0, x], [s, c, 0, y / 2], [0, 0, 1, 0], [0, 0, 0, 1]] for x, y, _ in PLACES])

    bar = {"shape": "cone", "fit": 0.6, "material": GLOW}
    copies = bar | {"instances": {"keys": {0: matrices(0), 2: matrices(2.5)}}, "rotate": [0, 0, 20]}
    apart = [bar | {"matrix": {"keys": {0: a, 2: b}}} for a, b in zip(matrices(0), matrices(2.5))]
    frame = olema.render(stage(copies), passes=["id"])
    assert np.abs(frame["rgba"] - olema.render(stage({"children": apart, "rotate": [0, 0, 20]}))["rgba"]).mean() < 1e-4
    assert set(np.unique(frame["id"])) == set(range(7))


def test_a_ply_without_faces_closes_its_surface():
    rows = "".join(f"{x / 99} {y / 99} 0 255 0 0\n" for x in range(-99, 100) for y in range(-99, 100))
    names = [f"float {name}" for name in "xyz"] + [f"uchar {name}" for name in ("red", "green", "blue")]
    header = f"ply\nformat ascii 1.0\nelement vertex {199**2}\n" + "".join(f"property {name}\n" for name in names)
    Path("a.ply").write_text(header + "end_header\n" + rows)
    red, green, _, alpha = picture_of({"mesh": "a.ply"})[10:38, 18:46].mean((0, 1))
    assert alpha > 0.97
    assert red > 5 * green


@pytest.mark.parametrize("name", ["creature", "sparks"])
def test_an_example_renders(name):
    subprocess.run([sys.executable, Path(__file__).parents[3] / f"scenes/{name}.py", ".", "--count", "500"], check=True)
    words = [os.environ["OLEMA"], "render", f"{name}.yaml", "-o", "a.png", "--resolution", "64x36", "--quiet"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
