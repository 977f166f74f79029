"""Small scenes, and the files that the program makes of them."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

GLOW = {"emission": 1, "base_color": 0, "specular": 0}
SUN = [{"type": "distant", "direction": [-1, -1, -2], "intensity": 3}]


def stage(*objects, **sections):
    """One unit in the plane z = 0 is 20 pixels."""
    image = {"resolution": [64, 48], "filter": "box", **sections.pop("image", {})}
    return {"image": image, "camera": {"intrinsics": {"fx": 100}}, "objects": list(objects), **sections}


def card(x0, y0, x1, y1, z=0, **more):
    mesh = {"vertices": [[x0, y0, z], [x1, y0, z], [x1, y1, z], [x0, y1, z]], "faces": [[0, 1, 2, 3]]}
    return {"mesh": mesh, "material": GLOW, **more}


def sheet(side):
    """Arrays that are too long to become lists."""
    u, v = (each.ravel() for each in np.meshgrid(*[np.linspace(0, 1, side)] * 2))
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    return {
        "vertices": np.stack([2 * u - 1, 2 * v - 1, 0.2 * u * u], -1),
        "faces": corners + [0, 1, side + 1, side],
        "uvs": np.stack([u, v], -1),
    }


def run_program(scene, *flags):
    Path("scene.json").write_text(json.dumps(scene, default=np.ndarray.tolist))
    return subprocess.run(
        [os.environ["OLEMA"], "render", "scene.json", "--quiet", *flags], capture_output=True, text=True, check=False
    )


def read_pixels(path, kind="float"):
    file = oiio.ImageInput.open(str(path))
    return file.read_image(kind), list(file.spec().channelnames)
