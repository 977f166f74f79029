"""Shots that are built in Blender, against Cycles' pictures of them."""

import os
import subprocess
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "/usr/bin:" + os.environ["PATH"])


def build(name):
    script = Path(__file__).with_name("shots.py")
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", script, "--", name]
    subprocess.run(command, check=True, capture_output=True)


def olema(*words, status=0):
    done = subprocess.run([os.environ["OLEMA"], *words], capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stderr


def render(scene):
    olema("render", scene, "--frame", "5", "-o", "olema.exr")
    return oiio.ImageInput.open("olema.exr").read_image("float")


def blocks_of(pixels):
    """Roughly in sRGB, and averaged over 4 by 4 pixels, which takes out most of Cycles' noise."""
    return pixels[..., :3].reshape(32, 4, 48, 4, 3).mean((1, 3)).clip(0, 1) ** (1 / 2.2)


SHOTS = ["sun", "point", "spot", "area", "world", "textures", "character", "cloth", "hair", "instances", "remeshed"]
SHOTS += ["geometry_nodes", "readers_of_cages", "simulations", "cut_and_settings", "films_and_portal"]


@pytest.mark.parametrize("name", SHOTS)
def test_a_shot_looks_as_it_does_in_cycles(name):
    build(name)
    error = np.abs(blocks_of(render("shot.blend")) - blocks_of(oiio.ImageInput.open("cycles.exr").read_image("float")))
    assert error.mean() < 0.03
    assert np.quantile(error, 0.99) < 0.1


def test_an_import_stands_alone_and_writes_only_what_changes(monkeypatch, tmp_path_factory):
    build("textures")
    monkeypatch.setenv("TMPDIR", str(scratch := tmp_path_factory.mktemp("scratch")))
    direct = render("shot.blend")
    assert not list(scratch.glob(".olema*"))
    assert olema("import", "shot.blend", "-o", "my shot/a b.yaml") == ""
    for path in [Path("shot.blend"), *Path().glob("*.png")]:
        path.unlink()
    assert np.array_equal(render("my shot/a b.yaml"), direct)
    assert "keys" not in Path("my shot/a b.yaml").read_text()
    assert sorted(path.name for path in Path("my shot").iterdir()) == ["a b.yaml", "a b_assets"]


def test_what_is_left_out_is_named_once_and_no_script_runs():
    build("unsupported")
    said = olema("import", "shot.blend", "-o", "shot.yaml").splitlines()
    things = {"marble": "Noise Texture", "smoke": "volume", "spike": "creases", "mask": "holdout", "label": "damaged"}
    for name, thing in (things | {"Scene": "gamma"}).items():
        assert sum(name in line and thing in line for line in said) == 1, name
    assert sum("spike" in line and "Ray Visibility" in line for line in said) == 1
    assert not Path("script_ran").exists()
    render("shot.yaml")

    olema("import", "shot.blend", "-o", "shot.yaml")
    edited = Path("shot.yaml").read_text() + "render: {seed: 3}\n"
    Path("shot.yaml").write_text(edited)
    assert "edited" in olema("import", "shot.blend", "-o", "shot.yaml", status=2)
    assert Path("shot.yaml").read_text() == edited


def test_failures_are_explained(monkeypatch):
    assert "cannot read" in olema("render", "shot.blend", "-o", "a.png", status=2)
    Path("shot.blend").write_text("not a shot")
    assert "cannot open it" in olema("import", "shot.blend", "-o", "shot.yaml", status=2)
    monkeypatch.setenv("PATH", "/nowhere")
    assert "needs Blender" in olema("render", "shot.blend", "-o", "a.png", status=2)
    assert os.listdir() == ["shot.blend"]
