"""Checks a call's arguments, and hands it to the compiled half."""

from __future__ import annotations

import itertools
import json
import numbers
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import SceneError, SceneWarning
from ._frame import Frame

Scene = Union[str, "os.PathLike[str]", Mapping[str, Any]]

LAST_FRAME = 1_000_000_000
MOST_FRAMES = 100_000
MOST_TRACKED = 500_000_000


class Renderer:
    """Keeps models, textures and skies between calls, and notices when a file or an array has changed.

    `threads` is by default as many as the process may use. Once the assets that it keeps take more than about
    `cache_megabytes`, those that were used longest ago are dropped. Several threads may use it at once.
    """

    def __init__(self, threads: int | None = None, cache_megabytes: int = 2000) -> None:
        self._arguments = (threads, cache_megabytes)
        self._session = _native.Session(
            0 if threads is None else _whole_number("threads", threads, 1, 1 << 16),
            _whole_number("cache_megabytes", cache_megabytes, 0, 1 << 30) * 1_000_000,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Renderer, self._arguments

    def render(
        self,
        scene: Scene,
        frame: int | None = None,
        passes: Iterable[str] | None = None,
        images: Mapping[str, ArrayLike] | None = None,
    ) -> Frame:
        """Renders one frame, by default the scene's first.

        `scene` is a path, or a dict with a scene file's keys, in which any list of numbers may be an array. `passes`
        replaces its `image.passes`. `images` stand for the files that it calls by those names: floats are linear, and
        uint8 and uint16 are as in a PNG.
        """
        with self._open(scene, passes, images) as opened:
            return Frame(_native.Frame(opened, _frame_number(frame)))

    def track(
        self,
        scene: Scene,
        pixels: ArrayLike,
        frame: int | None = None,
        *,
        frames: Iterable[int],
        images: Mapping[str, ArrayLike] | None = None,
    ) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        """Follows the points of surfaces that `frame` shows at `pixels` to each of `frames`.

        `pixels` has shape (n, 2), with the top left pixel's centre at (0.5, 0.5). Returns their places, of shape
        (n, t, 2), and whether each is visible there, of shape (n, t). A point behind the camera has a place of NaN.
        """
        try:
            places = np.asarray(pixels).astype(np.float32, order="C", casting="same_kind")
        except (TypeError, ValueError) as error:
            raise SceneError(f"pixels: expected an array of numbers: {error}") from None
        if places.ndim != 2 or places.shape[1] != 2:
            raise SceneError(f"pixels: expected an array of shape (n, 2), not {places.shape}")
        times = [
            _whole_number("frames", each, -LAST_FRAME, LAST_FRAME) for each in _listed("frames", frames, MOST_FRAMES)
        ]
        if len(places) * len(times) > MOST_TRACKED:
            raise SceneError(f"pixels: the points times the frames may be up to {MOST_TRACKED}")
        with self._open(scene, None, images) as opened:
            return opened.track(places, _frame_number(frame), times)

    @contextmanager
    def _open(
        self, scene: Scene, passes: Iterable[str] | None, images: Mapping[str, ArrayLike] | None
    ) -> Iterator[_native.Scene]:
        if not isinstance(scene, (str, os.PathLike, Mapping)):
            raise SceneError(f"scene: expected a path or a dict, not {type(scene).__name__}")
        if images is not None and not isinstance(images, Mapping):
            raise SceneError("images: expected a dict of names and arrays")
        opened = _native.Scene(
            self._session,
            scene if isinstance(scene, Mapping) else _file_name("scene", scene),
            None if passes is None else json.dumps([str(name) for name in _listed("passes", passes, 100)]),
            {_file_name("images", name): pixels for name, pixels in (images or {}).items()},
        )
        yield opened
        for message in opened.take_warnings():
            warnings.warn(message, SceneWarning, stacklevel=4)


def _whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise SceneError(f"{name}: expected a whole number from {low} to {high}, not {value!r}")
    return int(value)


def _frame_number(frame: int | None) -> int | None:
    return None if frame is None else _whole_number("frame", frame, -LAST_FRAME, LAST_FRAME)


def _listed(name: str, values: object, most: int) -> list[object]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise SceneError(f"{name}: expected a list, not {type(values).__name__}")
    listed = list(itertools.islice(values, most + 1))
    if len(listed) > most:
        raise SceneError(f"{name}: there may be up to {most}")
    return listed


def _file_name(name: str, path: object) -> bytes:
    with suppress(UnicodeError):
        if isinstance(path, (str, os.PathLike)) and (encoded := os.fsencode(path)) and b"\0" not in encoded:
            return encoded
    raise SceneError(f"{name}: expected a file's name, not {path!r}")
