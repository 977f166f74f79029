"""Follows one piece of geometry through the shot, and makes a scene's objects of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .keys import TO_OLEMA, keyed, numbers
from .materials import Material
from .meshes import MESH_MOTION, only_faces_of, write_obj_sequence
from .output import Map, Output

MOVING = {"mesh": MESH_MOTION, "curves": ("points", "widths"), "points": ("positions", "radii")}


@dataclass
class Sighting:
    """A track at one instant. Each of its copies has an identity that lasts."""

    geometry: Map
    blurs: bool
    placings: dict[Any, Any] = field(default_factory=dict)


class Track:
    def __init__(self, name: str, kind: str, materials: list[Material], cage: Map) -> None:
        self.name, self.kind, self.materials = name, kind, materials
        self.cage = {key: value for key, value in cage.items() if key != "creases"}
        self.geometry: dict[float, Map] = {}
        self.placings: dict[float, Any] = {}
        self.indices: dict[Any, int] = {}
        self._last: Any = None

    def add_frame(self, frame: int, sightings: dict[float, Sighting | None]) -> None:
        """What shows at the frame's own time does so while the shutter is open, as in Cycles."""
        middle = sightings[frame]
        if middle is None:
            return
        rows = [self.indices.setdefault(identity, len(self.indices)) for identity in middle.placings]
        for time, given in sightings.items():
            sighting = given if given and middle.blurs else middle
            placings = np.zeros((len(self.indices), 4, 4), "f4")
            placings[rows] = [sighting.placings.get(identity, own) for identity, own in middle.placings.items()]
            if not np.array_equal(placings, self._last):
                self._last = placings
            self.geometry[time], self.placings[time] = sighting.geometry, self._last

    def objects(self, times: list[float], frames: range, output: Output) -> list[Map]:
        if not self.geometry:
            return []
        common = self._placing(times, output) | self.cage
        names = [material.name for material in self.materials]
        first = next(iter(self.geometry.values()))
        if any(self._layout(each, output) != self._layout(first, output) for each in self.geometry.values()):
            geometry = self._changing(frames, output)
            return [{"name": self.name, self.kind: geometry, "material": names[0]} | common]
        if "face_materials" not in first:
            return [{"name": self.name, self.kind: self._keyed(self.geometry), "material": names[0]} | common]

        count = int(output.read_array(first["face_materials"]).max()) + 1
        names = (names + names[-1:] * count)[:count]
        if not any("displacement" in material.values for material in self.materials):
            return [{"name": self.name, "mesh": self._keyed(self.geometry), "material": names} | common]
        # The materials of one mesh cannot differ in their displacement.
        objects = []
        for slot, name in enumerate(names):
            parts = {time: part for time, mesh in self.geometry.items() if (part := only_faces_of(mesh, slot, output))}
            if parts:
                objects.append({"name": f"{self.name} {name}", "mesh": self._keyed(parts), "material": name} | common)
        return objects

    def _layout(self, geometry: Map, output: Output) -> Any:
        """What must stay the same for its points to be keyed."""
        points = output.scene.parent / geometry[MOVING[self.kind][0]]
        return points.stat().st_size, list(geometry), geometry.get("faces"), geometry.get("counts")

    def _keyed(self, samples: dict[float, Map]) -> Map:
        first = next(iter(samples.values()))
        moving = first.keys() & MOVING[self.kind]
        return first | {key: keyed({time: each[key] for time, each in samples.items()}) for key in moving}

    def _changing(self, frames: range, output: Output) -> Any:
        shown = [frame for frame in frames if frame in self.geometry]
        by_frame = {frame: self.geometry[min(shown, key=lambda other: abs(other - frame))] for frame in frames}
        if self.kind == "curves":
            output.warn(self.name, "its number of points changes, so its curves stay as they first are")
            return by_frame[shown[0]]
        lost = "its vertices' motion blur" + (" and all but its first material" if len(self.materials) > 1 else "")
        output.warn(self.name, f"its number of points or its faces change, which loses {lost}")
        if self.kind == "mesh":
            return write_obj_sequence(by_frame, output)
        most = max(len(output.read_array(each["radii"])) for each in by_frame.values())

        def padded(key: str, name: str) -> str:
            array = output.read_array(name)
            padding = [(0, most - len(array))] + [(0, 0)] * (array.ndim - 1)
            return output.add_array(np.pad(array, padding, "constant" if key == "radii" else "edge"))

        return {
            key: {"keys": {str(f): padded(key, each[key]) for f, each in by_frame.items()}, "interpolation": "step"}
            for key in MOVING["points"]
        }

    def _placing(self, times: list[float], output: Output) -> Map:
        """What is hidden has a scale of 0."""
        values: dict[int, Any] = {}

        def value_of(placings: Any) -> Any:
            if id(placings) not in values:
                whole = np.zeros((len(self.indices), 4, 4), "f4")
                if placings is not None:
                    whole[: len(placings)] = np.array(TO_OLEMA) @ placings
                whole[:, 3, 3] = 1
                values[id(placings)] = output.add_array(whole) if len(whole) > 1 else numbers(whole[0, :3])
            return values[id(placings)]

        samples = {time: value_of(self.placings.get(time)) for time in times}
        return {"instances" if len(self.indices) > 1 else "matrix": keyed(samples)}
