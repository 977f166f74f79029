#!/usr/bin/python3
"""Writes the scene of a furry creature that shakes itself, with its arrays."""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np

Array = Any
PERIOD = 8  # In frames.
ALONG = np.linspace(0, 1, 5)[:, None]
# Balls, as x, y, z and radius: a body along X, a head, a snout, two ears, a tail and four paws.
BODY = np.array(
    [[x, 0.6, 0, 0.36 - 0.3 * x * x] for x in np.linspace(-0.4, 0.3, 6)]
    + [[0.62, 0.86, 0, 0.28], [0.86, 0.8, 0, 0.13], [0.54, 1.13, 0.2, 0.08], [0.54, 1.13, -0.2, 0.08]]
    + [[-0.7, 0.8, 0, 0.08], [-0.8, 0.93, 0, 0.06]]
    + [[x, y, z, 0.1] for x in (-0.36, 0.28) for y in (0.1, 0.22, 0.34) for z in (-0.18, 0.18)]
)
FACE = np.array([[0.98, 0.85, 0, 0.045], [0.83, 0.97, 0.12, 0.045], [0.83, 0.97, -0.12, 0.045]])


def shaken(points: Array, frame: Array) -> Array:
    """A twist about the spine runs from the head to the tail, and dies away at the paws."""
    x, y, z = np.moveaxis(points, -1, 0)
    angle = 0.45 * np.sin(2 * np.pi * frame / PERIOD + 2.2 * x) * np.clip(y / 0.5 - 0.3, 0, 1)
    turned = (y - 0.6 + 1j * z) * np.exp(1j * angle)
    return np.stack([x, turned.real + 0.6, turned.imag], -1)


def grow_fur(count: int) -> tuple[Array, Array]:
    """Returns the points of each strand, and their colours."""
    random = np.random.default_rng(1)
    balls = BODY[random.choice(len(BODY), 4 * count, p=BODY[:, 3] ** 2 / (BODY[:, 3] ** 2).sum())]
    out = random.normal(size=(len(balls), 3))
    out /= np.linalg.norm(out, axis=1, keepdims=True)
    roots = balls[:, :3] + out * balls[:, 3:]
    bare = np.ones(len(roots), bool)
    for ball in BODY:
        bare &= np.linalg.norm(roots - ball[:3], axis=1) > 0.98 * ball[3]
    roots, out = roots[bare][:count, None], out[bare][:count, None]

    lengths = np.clip(0.3 * np.linalg.norm(roots - FACE[0, :3], axis=-1, keepdims=True) - 0.03, 0.015, 0.17)
    lengths *= np.clip(2.5 * roots[..., 1:2], 0.25, 1)
    bend = 0.25 * np.sin(31 * roots[..., ::-1]) + random.normal(0, 0.15, roots.shape) - [0.5, 0.25, 0]
    pale = np.clip(1.5 - 2.2 * roots[..., 1:2] + 0.45 * roots[..., :1], 0, 1)
    colors = (np.array([0.62, 0.25, 0.07]) * (1 - pale) + 0.8 * pale) * random.uniform(0.7, 1.1, lengths.shape)
    return roots + lengths * (out * ALONG + bend * ALONG**2), colors * (0.7 + 0.3 * ALONG)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where creature.yaml and its arrays go")
    parser.add_argument("--count", type=int, default=100_000, help="how many strands")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    def saved(name: str, array: Array) -> str:
        np.save(arguments.folder / name, array.astype("f4"))
        return name

    def keyed(name: str, points: Array, lag: Array = 0) -> dict[str, Any]:
        files = [saved(f"{name}.{frame}.npy", shaken(points, frame - lag)) for frame in range(PERIOD)]
        return {"keys": {frame: files[frame % PERIOD] for frame in range(-1, 51)}, "interpolation": "smooth"}

    points, colors = grow_fur(arguments.count)
    widths = np.broadcast_to(0.7 / np.sqrt(arguments.count) * (1 - 0.8 * ALONG[:, 0]), points.shape[:2])
    fur = {
        "points": keyed("fur", points, lag=0.7 * ALONG[:, 0] ** 2),
        "counts": len(ALONG),
        "widths": saved("widths.npy", widths),
        "colors": saved("colors.npy", colors),
    }
    scene = {
        "animation": {"frames": [1, 48]},
        "camera": {"position": [2.6, 1.3, 2.6], "look_at": [0.15, 0.6, 0], "fov": 28, "shutter": [-0.1, 0.1]},
        "lights": [
            {"type": "distant", "direction": [-0.4, -1, -0.9], "intensity": 3, "angle": 6},
            {"type": "environment", "color": [0.35, 0.42, 0.55]},
        ],
        "objects": [
            {"name": "ground", "shape": "plane", "scale": 200, "material": {"base_color": 0.3, "specular": 0}},
            {"name": "fur", "curves": fur, "material": {"base_color": "Cd", "roughness": 0.35}},
            {
                "name": "skin",
                "points": {"positions": keyed("skin", BODY[:, :3]), "radii": BODY[:, 3].tolist()},
                "material": {"base_color": [0.4, 0.2, 0.1], "specular": 0},
            },
            {
                "name": "face",
                "points": {"positions": keyed("face", FACE[:, :3]), "radii": FACE[:, 3].tolist()},
                "material": {"base_color": 0.01, "roughness": 0.15},
            },
        ],
    }
    (arguments.folder / "creature.yaml").write_text(json.dumps(scene))


if __name__ == "__main__":
    main()
