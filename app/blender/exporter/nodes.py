"""Shader nodes as Olema's expressions."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path
from typing import Any, Union

import bpy

from .keys import numbers
from .output import Output

#: A number, three of them, or an expression.
Value = Union[float, list[float], str]

LUMINANCE = [0.2126, 0.7152, 0.0722]
MOST_NODES = 200
BLENDS = {
    "MIX": "{1}",
    "MULTIPLY": "{0} * {1}",
    "ADD": "{0} + {1}",
    "SUBTRACT": "{0} - {1}",
    "SCREEN": "1 - (1 - {0}) * (1 - {1})",
    "DARKEN": "min({0}, {1})",
    "LIGHTEN": "max({0}, {1})",
}
OPERATIONS = {
    "ADD": "{0} + {1}",
    "SUBTRACT": "{0} - {1}",
    "MULTIPLY": "{0} * {1}",
    "DIVIDE": "{0} / {1}",
    "MULTIPLY_ADD": "{0} * {1} + {2}",
    "POWER": "pow({0}, {1})",
    "MINIMUM": "min({0}, {1})",
    "MAXIMUM": "max({0}, {1})",
    "LESS_THAN": "{0} < {1}",
    "GREATER_THAN": "{0} > {1}",
}
WRAPS = {"EXTEND": "clamp", "CLIP": "clamp", "MIRROR": "mirror"}


class UnsupportedError(Exception):
    """Its message names the thing."""


def source_of(socket: Any) -> Any | None:
    """The output that feeds an input, past reroutes and muted nodes."""
    while socket.is_linked and socket.links[0].is_valid and not socket.links[0].is_muted:
        source = socket.links[0].from_socket
        node = source.node
        if node.type != "REROUTE" and not node.mute:
            return source
        through = [link.from_socket for link in node.internal_links if link.to_socket == source]
        if node.type != "REROUTE" and not through:
            break
        socket = through[0] if through else node.inputs[0]
    return None


class Pictures:
    """Copies images into the scene's assets."""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.names: dict[str, str | None] = {}

    def name_of(self, image: Any) -> str | None:
        """None if Blender cannot read it."""
        if image is None:
            return None
        if image.name_full not in self.names:
            self.names[image.name_full] = self._copy(image.original)
        return self.names[image.name_full]

    def _copy(self, image: Any) -> str | None:
        path = Path(bpy.path.abspath(image.filepath, library=image.library))
        is_file = image.source == "FILE"
        if not image.size[0]:
            return None
        if is_file and path.suffix.lower() in (".png", ".jpg", ".jpeg", ".exr", ".hdr"):
            image.buffers_free()
            if image.packed_file:
                return self.output.add_file(image.packed_file.data, path.suffix.lower())
            return self.output.add_file(path.read_bytes(), path.suffix.lower()) if path.is_file() else None
        copy = bpy.data.images.new("copy", *image.size, alpha=True, float_buffer=image.is_float)
        copy.pixels = image.pixels[:]
        copy.file_format, ending = ("OPEN_EXR", ".exr") if image.is_float else ("PNG", ".png")
        with tempfile.TemporaryDirectory(dir=self.output.assets) as folder:
            copy.filepath_raw = f"{folder}/copy{ending}"
            copy.save()
            return self.output.add_file(Path(copy.filepath_raw).read_bytes(), ending)


class NodeReader:
    """For one material. A value that it cannot carry is noted in `lost`, and is as if nothing were linked to it."""

    def __init__(self, pictures: Pictures, is_hair: bool) -> None:
        self.pictures = pictures
        self.is_hair = is_hair
        self.lost: list[str] = []
        # Those that are read, by name. An empty one is the mesh's own choice.
        self.uv_maps: list[str] = []
        self.color_layers: list[str] = []
        self._decodes = False
        self._visited = 0

    def read(self, socket: Any, is_color: bool = False) -> Value:
        """Olema decodes sRGB pictures in a value that is a colour, and in no other."""
        self._decodes, self._visited = is_color, 0
        try:
            return self._input(socket)
        except UnsupportedError as thing:
            self.lost.append(str(thing))
            return _default_of(socket)

    def _input(self, socket: Any) -> Value:
        source = source_of(socket)
        if source is None:
            return _default_of(socket)
        self._visited += 1
        if self._visited > MOST_NODES:
            raise UnsupportedError(f"a value of more than {MOST_NODES} nodes")
        value = self._output(source.node, source)
        if socket.type == "VALUE" and source.type != "VALUE":
            if isinstance(value, list):
                return float(numbers(sum(part * weight for part, weight in zip(value, LUMINANCE))))
            return f"dot({value} * [1, 1, 1], {LUMINANCE})"
        return value

    def _output(self, node: Any, socket: Any) -> Value:
        kind = node.type
        if kind in ("RGB", "VALUE"):
            return _default_of(socket)
        if kind == "TEX_IMAGE":
            return self._picture(node, socket)
        if kind == "MAPPING":
            return self._mapping(node)
        if kind == "VALTORGB" and socket.type != "VALUE":
            return self._ramp(node)
        if kind == "UVMAP" or (kind == "TEX_COORD" and socket.identifier == "UV"):
            return f"[{self._uv(getattr(node, 'uv_map', ''))}, 0]"
        if kind == "TEX_COORD" and socket.identifier == "Object" and node.object is None:
            return "Po"
        if kind == "HAIR_INFO" and socket.identifier == "Intercept":
            return "uv.y"
        is_on_mesh = kind == "VERTEX_COLOR" or (kind == "ATTRIBUTE" and node.attribute_type == "GEOMETRY")
        if is_on_mesh and socket.identifier == "Color" and not self.is_hair:
            self.color_layers.append(node.layer_name if kind == "VERTEX_COLOR" else node.attribute_name)
            return "Cd"
        return self._arithmetic(node, socket)

    def _uv(self, name: str) -> str:
        self.uv_maps.append(name)
        return "uv2" if self.is_hair else "uv"

    def _arithmetic(self, node: Any, socket: Any) -> str:
        def inputs() -> list[Value]:
            return [self._input(each) for each in node.inputs if each.enabled]

        kind = node.type
        if kind in ("SEPRGB", "SEPXYZ", "SEPARATE_COLOR") and getattr(node, "mode", "RGB") == "RGB":
            return f"({inputs()[0]} * [1, 1, 1]).{'xyz'[list(node.outputs).index(socket)]}"
        if kind == "INVERT":
            return "mix({1}, 1 - {1}, {0})".format(*inputs())
        if kind == "MATH" and node.operation in OPERATIONS:
            text = OPERATIONS[node.operation].format(*inputs())
        elif kind in ("MIX", "MIX_RGB") and node.blend_type in BLENDS:
            factor, first, second = inputs()
            text = f"mix({first}, {BLENDS[node.blend_type].format(first, second)}, clamp({factor}, 0, 1))"
        else:
            which = f"'s {socket.name} output" if kind in ("TEX_COORD", "HAIR_INFO") else ""
            raise UnsupportedError(f"the {node.bl_label} node{which}")
        clamps = getattr(node, "use_clamp", False) or getattr(node, "clamp_result", False)
        return f"clamp({text}, 0, 1)" if clamps else f"({text})"

    def _picture(self, node: Any, socket: Any) -> str:
        if node.projection != "FLAT":
            raise UnsupportedError(f"an Image Texture node with {node.projection.lower()} projection")
        if node.image and node.image.source not in ("FILE", "GENERATED"):
            kind = "UDIM" if node.image.source == "TILED" else node.image.source.lower()
            raise UnsupportedError(f"the {kind} picture {node.image.name!r}")
        name = self.pictures.name_of(node.image)
        if name is None:
            raise UnsupportedError(f"the missing or damaged picture {node.image.filepath if node.image else ''!r}")
        place = f"({self._input(node.inputs[0])} * [1, 1, 1]).xy" if source_of(node.inputs[0]) else self._uv("")
        options = [WRAPS.get(node.extension), "nearest" if node.interpolation == "Closest" else None]
        text = f'texture("{name}", {place}' + "".join(f', "{option}"' for option in options if option) + ")"
        if socket.identifier == "Alpha":
            text += ".a"
        elif not name.endswith((".exr", ".hdr")):
            is_srgb = node.image.colorspace_settings.name == "sRGB"
            if is_srgb and not self._decodes:
                text = f"pow(({text} + 0.055) / 1.055, 2.4)"
            elif self._decodes and not is_srgb:
                text = f"max(1.055 * pow({text}, 1 / 2.4) - 0.055, 0)"
        return f"({text} * all(abs({place} - 0.5) <= 0.5))" if node.extension == "CLIP" else text

    def _mapping(self, node: Any) -> str:
        if any(source_of(node.inputs[name]) for name in ("Rotation", "Scale")):
            raise UnsupportedError("a Mapping node whose values are linked")
        vector, scale = self._input(node.inputs["Vector"]), numbers(node.inputs["Scale"].default_value)
        offset = self._input(node.inputs[1]) if node.vector_type in ("POINT", "TEXTURE") else 0
        turn = node.inputs["Rotation"].default_value.to_matrix()

        def turned(text: str, rows: Any) -> str:
            if math.isclose(sum(rows[i][i] for i in range(3)), 3):
                return f"({text})"
            return "[" + ", ".join(f"dot({text}, {numbers(row)})" for row in rows) + "]"

        if node.vector_type == "TEXTURE":
            return f"({turned(f'{vector} - {offset}', turn.transposed())} / {scale})"
        return f"({turned(f'{vector} * {scale}', turn)} + {offset})"

    def _ramp(self, node: Any) -> Value:
        along, stops = self._input(node.inputs[0]), node.color_ramp.elements
        text = str(numbers(stops[0].color[:3]))
        for last, stop in zip(stops, stops[1:]):
            start, end = numbers(last.position), numbers(max(stop.position, last.position + 1e-4))
            weight = {"CONSTANT": f"step({end}, {along})", "EASE": f"smoothstep({start}, {end}, {along})"}.get(
                node.color_ramp.interpolation, f"clamp(({along} - {start}) / {numbers(end - start)}, 0, 1)"
            )
            text = f"mix({text}, {numbers(stop.color[:3])}, {weight})"
        return text


def _default_of(socket: Any) -> Value:
    value: Value = numbers(socket.default_value if socket.type == "VALUE" else socket.default_value[:3])
    return value
