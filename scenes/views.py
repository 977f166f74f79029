#!/usr/bin/python3
"""Renders one model from all round, with each view's depth and its camera in OpenCV's conventions."""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import numpy as np
import olema


def scene_from(model: Path, view: int, count: int) -> dict[str, Any]:
    """The views lie evenly over the upper half of a sphere, on a golden spiral."""
    height, turn = (view + 0.5) / count, view * np.pi * (3 - np.sqrt(5))
    out = np.sqrt(1 - height**2)
    return {
        "image": {"resolution": [512, 512]},
        "camera": {"position": 2.4 * np.array([out * np.sin(turn), height, out * np.cos(turn)])},
        "lights": [
            {"type": "environment", "intensity": 0.6, "visible": False},
            {"type": "distant", "direction": [-1, -2, -1], "intensity": 2, "angle": 5},
        ],
        "objects": [{"mesh": model, "fit": 1}],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="a .gltf, .glb, .obj, .ply or .stl")
    parser.add_argument("folder", type=Path, help="where the pictures, the depths and cameras.json go")
    parser.add_argument("--count", type=int, default=24, help="how many views")
    arguments = parser.parse_args()

    cameras, start = [], time.perf_counter()
    for view in range(arguments.count):
        frame = olema.render(scene_from(arguments.model, view, arguments.count), passes=["depth"])
        frame.save(arguments.folder / f"{view:04}.png")
        np.save(arguments.folder / f"{view:04}.depth.npy", frame["depth"])
        cameras.append({key: frame.annotations[key] for key in ("K", "world_to_camera")})
    (arguments.folder / "cameras.json").write_text(json.dumps(cameras))
    print(f"{arguments.count / (time.perf_counter() - start):.1f} views a second")


if __name__ == "__main__":
    main()
