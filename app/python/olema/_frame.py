"""A rendered frame, as arrays."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import SceneError


class Frame(Mapping[str, NDArray[Any]]):
    """Maps "rgba", and the name of each pass, to an array with the numbers that an EXR of it would hold.

    Arrays are float32, of shape (height, width, channels), or (height, width) for one channel; "id" is int32. Colour is
    linear, and premultiplied by alpha. A frame that has been pickled has its arrays and annotations, but cannot be saved.
    """

    def __init__(self, rendered: _native.Frame) -> None:
        self.number: int = rendered.number()
        self._rendered: _native.Frame | None = rendered
        self._names = ["rgba", *rendered.passes()]
        self._arrays: dict[str, NDArray[Any]] = {}
        self._annotations: dict[str, Any] | None = None

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._names:
            raise KeyError(f"{name!r} was not rendered; the frame has {', '.join(self._names)}")
        if name not in self._arrays:
            channels = self._source().channels(name)
            array = channels[..., 0] if channels.shape[2] == 1 else channels
            self._arrays[name] = array.astype(np.int32) if name == "id" else array
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        height, width, _ = self["rgba"].shape
        return f"<olema.Frame {self.number}, {width} by {height}: {', '.join(self)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_arrays": dict(self), "_annotations": self.annotations, "_rendered": None}

    # Not a cached_property, whose one lock for all frames a forked worker may inherit locked.
    @property
    def annotations(self) -> dict[str, Any]:
        """The camera, and each object's pose, boxes and areas: this frame's entry in the JSON of `--annotations`."""
        if self._annotations is None:
            self._annotations = json.loads(self._source().annotations())
        return self._annotations

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .png of the picture, or an .exr with the passes too, as `olema render` would: #### is the number."""
        if Path(path).suffix.lower() not in (".png", ".exr") or b"\0" in os.fsencode(path):
            raise SceneError(f"save: {os.fspath(path)!r} must be a file's name that ends in .png or .exr")
        self._source().save(os.fsencode(path))

    def _repr_png_(self) -> bytes | None:
        if self._rendered is None:
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "frame.png")
            self.save(path)
            return path.read_bytes()

    def _source(self) -> _native.Frame:
        if self._rendered is None:
            raise RuntimeError("a frame that has been pickled holds only its arrays and annotations")
        return self._rendered
