#!/usr/bin/python3
"""Makes a small data set, and checks its flow by warping one sharp frame onto the next.

Needs Debian's python3-numpy, python3-yaml and python3-openimageio.
"""

import argparse
import random
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
import OpenImageIO as oiio
import yaml
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
Pixels = NDArray[np.float32]


def random_scene(seed: int) -> dict[str, Any]:
    """dataset.yaml, with objects of its own."""
    chance = random.Random(seed)

    def moving(low: list[float], high: list[float], per_frame: float) -> dict[str, Any]:
        start = [chance.uniform(a, b) for a, b in zip(low, high)]
        return {"keys": {0: start, 4: [x + 4 * chance.uniform(-per_frame, per_frame) for x in start]}}

    scene: dict[str, Any] = yaml.safe_load((HERE / "dataset.yaml").read_text())
    scene["render"] = {"seed": seed}
    scene["objects"][-1]["children"] = [
        {
            "shape": chance.choice(["sphere", "torus", "cone", "cylinder"]),
            "scale": chance.uniform(0.25, 0.6),
            "translate": moving([-2, 0.5, -2], [2, 2.2, 1.5], 0.15),
            "rotate": moving([0, 0, 0], [360, 360, 360], 5),
        }
        for _ in range(chance.randint(4, 8))
    ]
    return scene


def read_channels(path: Path) -> dict[str, Pixels]:
    """An array of rows for each channel's name."""
    image = oiio.ImageBuf(str(path))
    pixels = image.get_pixels(oiio.FLOAT)
    return {name: pixels[..., i] for i, name in enumerate(image.spec().channelnames)}


def sharp_picture(channels: dict[str, Pixels]) -> Pixels:
    return np.dstack([channels[f"sharp.{c}"] for c in "RGB"])


def warp(picture: Pixels, flow_x: Pixels, flow_y: Pixels) -> Pixels:
    """Reads `picture`, bilinearly, where the flow leads from each pixel."""
    height, width = flow_x.shape
    rows, columns = np.indices((height, width))
    x, y = np.clip(columns + flow_x, 0, width - 1.001), np.clip(rows + flow_y, 0, height - 1.001)
    left, top = x.astype(int), y.astype(int)
    across, down = (x - left)[..., None], (y - top)[..., None]
    upper = picture[top, left] * (1 - across) + picture[top, left + 1] * across
    lower = picture[top + 1, left] * (1 - across) + picture[top + 1, left + 1] * across
    return np.asarray(upper * (1 - down) + lower * down, np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the scenes and frames go")
    parser.add_argument("--count", type=int, default=8, help="how many pairs of frames to make")
    built = HERE.parent / "build/olema"
    parser.add_argument("--olema", default=built if built.exists() else "olema", help="the program")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)

    for seed in range(arguments.count):
        scene = folder / f"{seed:04}.yaml"
        scene.write_text(yaml.safe_dump(random_scene(seed), default_flow_style=None, sort_keys=False))
        start = time.perf_counter()
        subprocess.run([arguments.olema, "render", scene, "-o", folder / f"{seed:04}.#.exr", "--quiet"], check=True)
        seconds = time.perf_counter() - start

        first, second = (read_channels(folder / f"{seed:04}.{frame}.exr") for frame in (1, 2))
        warped = warp(sharp_picture(first), second["backflow.X"], second["backflow.Y"])
        visible = second["visibility.previous"] == 1
        error, unwarped = (
            np.abs(each - sharp_picture(second))[visible].mean() for each in (warped, sharp_picture(first))
        )
        print(
            f"{scene.name}: {2 / seconds:.1f} frames a second; {visible.mean():.1%} of pixels visible, "
            f"with a mean error of {error:.4f} after warping and {unwarped:.4f} before"
        )


if __name__ == "__main__":
    main()
