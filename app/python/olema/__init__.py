"""Renders scenes to NumPy arrays, with exact motion blur, depth, flow, masks, boxes and tracks.

>>> import olema
>>> frame = olema.render({"objects": [{"shape": "torus"}], "lights": [{"type": "distant"}]}, passes=["depth"])
>>> frame["rgba"].shape, frame["depth"].shape
((720, 1280, 4), (720, 1280))
"""

import atexit
import os

from . import _native
from ._errors import SceneError, SceneWarning
from ._frame import Frame
from ._renderer import Renderer, Scene

__all__ = ["Frame", "Renderer", "Scene", "SceneError", "SceneWarning", "render", "track"]
__version__: str = _native.version

_shared = Renderer()
render = _shared.render
track = _shared.track

for _public in (Frame, Renderer, SceneError, SceneWarning):
    _public.__module__ = __name__

os.register_at_fork(
    before=_native.before_fork,
    after_in_parent=lambda: _native.after_fork(False),
    after_in_child=lambda: _native.after_fork(True),
)
atexit.register(_native.before_exit)
