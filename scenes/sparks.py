#!/usr/bin/python3
"""Writes the scene of a shower of sparks that bounce and cool, with its arrays."""

import argparse
import json
from pathlib import Path

import numpy as np

LIFE = 24  # In frames. Each spark is then born again, so the shot loops.
SOURCE = np.array([-1.2, 0.7, 0])
GRAVITY = 9.8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where sparks.yaml and its arrays go")
    parser.add_argument("--count", type=int, default=3000, help="how many sparks")
    parser.add_argument("--frames", type=int, default=LIFE, help="the length of the shot")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    random, count = np.random.default_rng(1), arguments.count
    velocities = random.normal([2.6, 1.8, 0], [0.7, 0.7, 0.5], (count, 3))
    births, sizes = random.integers(0, LIFE, count), random.uniform(0.05, 0.15, count) / np.sqrt(count)
    delays = random.uniform(0, 1, count)
    falling = np.sqrt(velocities[:, 1] ** 2 + 2 * GRAVITY * SOURCE[1])
    landing = (velocities[:, 1] + falling) / GRAVITY

    positions, radii = {}, {}
    for frame in range(arguments.frames + 2):
        age = (frame - births) % LIFE
        seconds = np.maximum(age - 1 - delays, 0) / 24
        places = SOURCE + velocities * seconds[:, None]
        since = seconds - landing
        heights = np.where(
            since < 0, places[:, 1] - GRAVITY / 2 * seconds**2, (0.35 * falling - GRAVITY / 2 * since) * since
        )
        places[:, 1] = np.maximum(heights, sizes)
        positions[frame], radii[frame] = f"places.{frame}.npy", f"radii.{frame}.npy"
        np.save(arguments.folder / positions[frame], places.astype("f4"))
        # It has no size on its way back to the source.
        np.save(arguments.folder / radii[frame], (sizes * (age > 0) * (1 - (age / (LIFE - 1)) ** 2)).astype("f4"))

    scene = {
        "image": {"samples": 144, "background": 0, "tone_map": "neutral"},
        "animation": {"frames": [1, arguments.frames]},
        "camera": {"position": [0.2, 0.8, 3.4], "look_at": [0, 0.45, 0], "fov": 32, "aperture_radius": 0.02},
        "lights": [{"type": "point", "position": SOURCE.tolist(), "color": [1, 0.5, 0.2], "radius": 0.05}],
        "objects": [
            {"name": "floor", "shape": "plane", "scale": 50, "material": {"base_color": 0.2, "roughness": 0.6}},
            {
                "name": "sparks",
                "points": {"positions": {"keys": positions}, "radii": {"keys": radii}},
                "material": {
                    "emission": "[40, 22, 8] * exp(-(P.x + 1.2) * [0.3, 0.7, 1.4])",
                    "base_color": 0,
                    "specular": 0,
                },
            },
        ],
    }
    (arguments.folder / "sparks.yaml").write_text(json.dumps(scene))


if __name__ == "__main__":
    main()
