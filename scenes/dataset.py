#!/usr/bin/python3
"""Random scenes as an iterable data set: blurred and sharp pictures, flow, masks and boxes in COCO's format."""

import argparse
import json
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import olema

SHAPES = ["sphere", "torus", "cone", "cylinder", "cube"]
SIDE = 512
PATTERN = "0.5 + 0.4 * cos(seed * [0.7, 1.9, 2.9] + [3, 5, 7] * noise(Po * {} + mod(seed, 89)))"


def random_scene(seed: int) -> dict[str, Any]:
    """Shapes that tumble above a floor. Each has its shape for a name, and an id from 1."""
    random = np.random.default_rng(seed)

    def tumbling(number: int) -> dict[str, Any]:
        place, turn, shape = random.uniform([-2, 0.6, -2], [2, 2.2, 1.5]), random.normal(size=4), random.choice(SHAPES)
        travel, spin = random.uniform(-0.15, 0.15, 3), random.normal(size=4) * 0.05 * np.linalg.norm(turn)
        return {
            "name": shape,
            "id": number,
            "shape": shape,
            "fit": random.uniform(0.5, 1.1),
            "translate": {"keys": {0: place - travel, 2: place + travel}},
            "quaternion": {"keys": {0: turn - spin, 2: turn + spin}},
            "material": {"base_color": PATTERN.format(2), "roughness": random.uniform(0.3, 0.8)},
        }

    floor = {"id": 0, "shape": "plane", "scale": 12, "material": {"base_color": PATTERN.format(9), "specular": 0}}
    return {
        "image": {"resolution": [SIDE, SIDE], "background": 0.3},
        "render": {"seed": seed},
        "camera": {"position": [0, 2.5, 6], "look_at": [0, 0.9, 0], "aperture_radius": 0.04, "shutter": [-0.4, 0.4]},
        "lights": [
            {"type": "distant", "direction": random.uniform([-1, -1.5, -1], [1, -1, 0]), "intensity": 2.4, "angle": 3},
            {"type": "ambient", "intensity": 0.25},
        ],
        "objects": [floor, *(tumbling(number) for number in range(1, random.integers(5, 10)))],
    }


class RandomScenes:
    """A sample for each seed. Give each of a data loader's workers seeds of its own."""

    def __init__(self, seeds: Iterable[int]) -> None:
        self.seeds = seeds

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for seed in self.seeds:
            frame = olema.render(random_scene(seed), passes=["sharp", "flow", "id"])
            boxes = [coco_entry(seed, each) for each in frame.annotations["objects"][1:] if each["box"]]
            yield {
                "seed": seed,
                "blurred": frame["rgba"][..., :3],
                "sharp": frame["sharp"][..., :3],
                "flow": frame["flow"],
                "mask": frame["id"],
                "boxes": boxes,
            }


def coco_entry(seed: int, thing: dict[str, Any]) -> dict[str, Any]:
    x0, y0, x1, y1 = thing["box"]
    return {
        "id": 100 * seed + thing["ids"][0],
        "image_id": seed,
        "category_id": 1 + SHAPES.index(thing["name"]),
        "bbox": [x0, y0, x1 - x0, y1 - y0],
        "area": thing["pixels"],
        "iscrowd": 0,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where each sample's arrays, and coco.json, go")
    parser.add_argument("--count", type=int, default=8, help="how many samples")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    images, boxes, start = [], [], time.perf_counter()
    for sample in RandomScenes(range(arguments.count)):
        seed = sample.pop("seed")
        images.append({"id": seed, "file_name": f"{seed:04}.npz", "width": SIDE, "height": SIDE})
        boxes += sample.pop("boxes")
        np.savez(arguments.folder / f"{seed:04}.npz", **sample)
    categories = [{"id": 1 + index, "name": name} for index, name in enumerate(SHAPES)]
    (arguments.folder / "coco.json").write_text(
        json.dumps({"images": images, "annotations": boxes, "categories": categories})
    )
    print(f"{arguments.count / (time.perf_counter() - start):.1f} random scenes a second")


if __name__ == "__main__":
    main()
