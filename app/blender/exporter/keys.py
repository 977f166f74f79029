"""Turns values that were sampled over time into a scene's keys, and Blender's axes into Olema's."""

from collections.abc import Container
from typing import Any

import numpy as np
from mathutils import Matrix

from .output import Map

#: Blender has Z up, and Olema Y.
TO_OLEMA = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))


def numbers(values: Any) -> Any:
    """A number, or nested lists, with no more digits than Blender's floats have."""
    array = np.asarray(values, "f4")
    return float(str(array)) + 0.0 if array.ndim == 0 else [numbers(each) for each in array]


def keyed(samples: dict[float, Any]) -> Any:
    """The one value, if it never changes. Otherwise keys, without those in the middle of a hold."""
    times = sorted(samples)
    values = [samples[time] for time in times]
    keys = {
        repr(time): value
        for index, (time, value) in enumerate(zip(times, values))
        if any(other != value for other in values[max(index - 1, 0) : index + 2])
    }
    return {"keys": keys} if keys else values[0]


def keyed_map(samples: dict[float, Map], fixed: Container[str] = ()) -> Map:
    """Keys each value by itself. Text, switches and those named in `fixed` keep their first value."""
    merged: Map = {}
    for key, first in next(iter(samples.values())).items():
        own = {time: sample[key] for time, sample in samples.items() if key in sample}
        if isinstance(first, dict):
            merged[key] = keyed_map(own, fixed)
        else:
            merged[key] = first if key in fixed or isinstance(first, (str, bool)) else keyed(own)
    return merged
