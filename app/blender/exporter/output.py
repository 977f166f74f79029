"""The scene's file, its assets, and what had to be left out of them."""

import hashlib
import io
import json
from pathlib import Path
from typing import Any

import numpy as np

#: A part of a scene, as YAML has it.
Map = dict[str, Any]


class ShotError(Exception):
    """What the user must mend in Blender."""


class Output:
    def __init__(self, scene: Path) -> None:
        self.scene = scene
        self.assets = scene.with_name(scene.stem + "_assets")
        self.assets.mkdir(parents=True)
        self._warnings: dict[str, None] = {}

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    def warn(self, subject: str, message: str) -> None:
        self._warnings[f"{subject!r}: {message}"] = None

    def add_file(self, content: bytes, ending: str) -> str:
        """Returns its name in the scene. That comes from its content, so what does not change is written once."""
        path = self.assets / (hashlib.sha256(content).hexdigest()[:20] + ending)
        if not path.exists():
            path.write_bytes(content)
        return f"{self.assets.name}/{path.name}"

    def add_array(self, array: Any) -> str:
        content = io.BytesIO()
        np.save(content, np.nan_to_num(array, posinf=0, neginf=0).astype("f4" if array.dtype.kind == "f" else "i4"))
        return self.add_file(content.getvalue(), ".npy")

    def read_array(self, name: str) -> Any:
        return np.load(self.scene.parent / name)

    def write(self, scene: Map) -> None:
        """As block YAML down to each object's keys, and JSON within those. Equal geometry is written once."""
        anchors: dict[str, str] = {}

        def text_of(key: str, value: Any) -> str:
            text = json.dumps(value, ensure_ascii=False)  # YAML does not read JSON's pairs of surrogates.
            if key not in ("mesh", "curves", "points") or not isinstance(value, dict):
                return text
            if text in anchors:
                return "*" + anchors[text]
            anchors[text] = f"{key}{len(anchors)}"
            return f"&{anchors[text]} {text}"

        lines = []
        for section, content in scene.items():
            if not content or not isinstance(content, (dict, list)):
                lines.append(f"{section}: {json.dumps(content)}")
                continue
            lines.append(section + ":")
            for entry in content if isinstance(content, list) else [content]:
                for index, (key, value) in enumerate(entry.items()):
                    indent = "  " if entry is content else "    " if index else "  - "
                    name = json.dumps(key, ensure_ascii=False) if section == "materials" else key
                    lines.append(f"{indent}{name}: {text_of(key, value)}")
        self.scene.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="surrogateescape")


def read_numbers(collection: Any, attribute: str, width: int = 1, kind: str = "f4") -> Any:
    """One attribute of all of a Blender collection's items."""
    numbers = np.empty(len(collection) * width, kind)
    collection.foreach_get(attribute, numbers)
    return numbers.reshape(-1, width) if width > 1 else numbers
