"""Blender's shaders as Olema's material."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np

from .keys import keyed_map, numbers
from .nodes import NodeReader, Pictures, Value, source_of
from .output import Map, Output

#: Of any other value they are 0 and 1.
LIMITS = dict.fromkeys(("base_color", "emission", "specular_color", "ior"), (0.0, math.inf))
LIMITS |= dict.fromkeys(("displacement", "anisotropy_rotation"), (-math.inf, math.inf))

#: A face that neither bends nor reflects light. Its base colour tints what is behind it.
CLEAR_FILM: Map = {"transmission": 1.0, "thin_walled": True, "ior": 1.0, "specular": 0.0, "roughness": 0.0}


@dataclass
class Material:
    name: str
    lost: list[str] = field(default_factory=list)
    uv_maps: list[str] = field(default_factory=list)
    color_layers: list[str] = field(default_factory=list)
    samples: dict[float, Map] = field(default_factory=dict)

    @property
    def values(self) -> Map:
        return next(iter(self.samples.values()))


class Materials:
    """Those in use. Hair and particles have versions of their own, which are never displaced."""

    def __init__(self, pictures: Pictures, output: Output) -> None:
        self.pictures, self.output = pictures, output
        self.all: dict[tuple[str, bool], Material] = {}

    def use(self, material: Any | None, wearer: str, time: float, is_hair: bool = False) -> Material:
        """`material` is evaluated."""
        key = (material.name_full if material else "", is_hair)
        if key not in self.all:
            name = (key[0] or "default") + (" on strands" if is_hair else "")
            while any(other.name == name for other in self.all.values()):
                name += "+"
            self.all[key] = Material(name)
        entry = self.all[key]
        if not entry.samples or (material and time not in entry.samples and _is_animated(material.original)):
            reader = NodeReader(self.pictures, is_hair)
            entry.samples[time] = _within_limits(_describe(material, reader)) if material else {"specular": 0.0}
            entry.lost, entry.uv_maps, entry.color_layers = reader.lost, reader.uv_maps, reader.color_layers
            if any(isinstance(new, str) and new != entry.values.get(slot) for slot, new in entry.samples[time].items()):
                entry.lost.append("the animation of a value that nodes compute")
        for thing in entry.lost:
            self.output.warn(wearer, f"{thing} is left out of the material {key[0]!r}")
        return entry

    def described(self) -> Map:
        return {entry.name: _without_defaults(keyed_map(entry.samples)) for entry in self.all.values()}


def _is_animated(material: Any) -> bool:
    return bool(material.animation_data or (material.node_tree and material.node_tree.animation_data))


def _within_limits(values: Map) -> Map:
    """Blender takes numbers that are past its sliders."""
    return {
        key: value if isinstance(value, str | bool) else numbers(np.clip(value, *LIMITS.get(key, (0, 1))))
        for key, value in values.items()
    }


def _without_defaults(values: Map) -> Map:
    """Leaves out the layers that never show."""
    layers: list[tuple[str, list[str]]] = [
        ("transmission", ["ior"] if bpy.app.version < (4, 0) else []),
        ("clearcoat", ["clearcoat_roughness"]),
        ("anisotropy", ["anisotropy_rotation"]),
        ("sheen_color", ["sheen_roughness"]),
        ("emission", []),
        ("metallic", []),
    ]
    for layer, settings in layers:
        if values.get(layer) in (0, [0, 0, 0]):
            values = {key: value for key, value in values.items() if key not in (layer, *settings)}
    return {key: value for key, value in values.items() if key not in ("opacity", "specular_color") or value != 1}


def _times(first: Value, second: Value) -> Value:
    if isinstance(first, str) or isinstance(second, str):
        return first if second == 1 else f"{first} * {second}"
    product: Value = numbers(np.multiply(first, second))
    return product


def _describe(material: Any, reader: NodeReader) -> Map:
    end = material.node_tree.get_output_node("CYCLES") if material.use_nodes else None
    if end is None:
        color, metallic, roughness = numbers(material.diffuse_color[:3]), material.metallic, material.roughness
        return {"base_color": color, "metallic": numbers(metallic), "roughness": numbers(roughness)}
    if source_of(end.inputs["Volume"]):
        reader.lost.append("the volume")
        if not source_of(end.inputs["Surface"]):
            return {"opacity": 0.0}
    values = _surface(end.inputs["Surface"], reader)
    source = source_of(end.inputs["Displacement"])
    if source is None or reader.is_hair:
        return values
    node = source.node
    method = (material if hasattr(material, "displacement_method") else material.cycles).displacement_method
    if node.type != "DISPLACEMENT" or method == "BUMP":
        reader.lost.append(f"the {node.bl_label} node" if method != "BUMP" else "displacement that is set to Bump Only")
        return values
    lost_before = len(reader.lost)
    height, middle, scale = (reader.read(node.inputs[name]) for name in ("Height", "Midlevel", "Scale"))
    # Without its heights, the whole surface would only sink or rise.
    return values if len(reader.lost) > lost_before else values | {"displacement": f"({height} - {middle}) * {scale}"}


def _surface(socket: Any, reader: NodeReader) -> Map:
    source = source_of(socket)
    if source is None:
        return {"base_color": 0.0, "specular": 0.0}
    node, inputs = source.node, source.node.inputs
    kind = node.type
    if kind in ("MIX_SHADER", "ADD_SHADER"):
        return _mixture(node, reader)
    if kind == "BSDF_TRANSPARENT":
        tint = reader.read(inputs["Color"], True)
        return {"opacity": 0.0} if tint in (1, [1, 1, 1]) else CLEAR_FILM | {"base_color": tint}
    if kind == "EMISSION":
        emission = _times(reader.read(inputs["Color"], True), reader.read(inputs["Strength"]))
        return {"base_color": 0.0, "specular": 0.0, "emission": emission}
    if kind == "BSDF_HAIR_PRINCIPLED":
        return _hair(node, reader)
    if kind == "BSDF_PRINCIPLED":
        values = _principled(inputs, reader)
    elif kind in ("BSDF_DIFFUSE", "BSDF_GLOSSY", "BSDF_ANISOTROPIC", "BSDF_GLASS"):
        values = {"base_color": reader.read(inputs["Color"], True), "roughness": reader.read(inputs["Roughness"])}
        if kind == "BSDF_GLASS":
            values |= {"transmission": 1.0, "ior": reader.read(inputs["IOR"])}
        else:
            values |= {"specular": 0.0} if kind == "BSDF_DIFFUSE" else {"metallic": 1.0}
    else:
        reader.lost.append(f"the {node.bl_label} node")
        return {}
    return values | _normal(inputs["Normal"], reader)


def _principled(inputs: Any, reader: NodeReader) -> Map:
    def read(*names: str, is_color: bool = False) -> Value:
        """Blender 4.0 renamed many."""
        return reader.read(next(inputs[name] for name in names if name in inputs), is_color)

    is_old = "Clearcoat" in inputs
    if read("Subsurface", "Subsurface Weight") != 0:
        reader.lost.append("subsurface scattering")
    level, roughness = read("Specular", "Specular IOR Level"), read("Roughness")
    transmission = read("Transmission", "Transmission Weight")
    if transmission == 1:
        # Glass reflects as its index says, whatever its Specular.
        level = 0.5
    if transmission != 0 and is_old and inputs["Transmission Roughness"].enabled:
        frost = read("Transmission Roughness")
        if transmission == 1 and isinstance(frost, float) and isinstance(roughness, float):
            roughness = 1 - (1 - roughness) * (1 - frost)
        elif frost != 0:
            reader.lost.append("Transmission Roughness")
    return {
        "base_color": read("Base Color", is_color=True),
        "metallic": read("Metallic"),
        "roughness": roughness,
        "specular": min(level * 20, 1) if isinstance(level, float) else 1,
        "specular_color": _times(level, 2) if level != 0 else 1,
        "emission": _times(read("Emission", "Emission Color", is_color=True), read("Emission Strength")),
        "opacity": read("Alpha"),
        "transmission": transmission,
        "ior": read("IOR"),
        "clearcoat": _times(read("Clearcoat", "Coat Weight"), 0.25 if is_old else 1),
        "clearcoat_roughness": read("Clearcoat Roughness", "Coat Roughness"),
        "sheen_color": _times(read("Sheen", "Sheen Weight"), 0.3 if is_old else 1),
        "sheen_roughness": 0.5 if is_old else read("Sheen Roughness"),
        "anisotropy": read("Anisotropic"),
        "anisotropy_rotation": _times(read("Anisotropic Rotation"), 360),
    }


def _normal(socket: Any, reader: NodeReader) -> Map:
    source = source_of(socket)
    if source is None:
        return {}
    node = source.node
    if node.type != "NORMAL_MAP" or node.space != "TANGENT":
        reader.lost.append(f"the {node.bl_label} node")
        return {}
    color, strength = reader.read(node.inputs["Color"]), reader.read(node.inputs["Strength"])
    return {"normal": color if strength == 1 else f"mix([0.5, 0.5, 1], {color}, {strength})"}


def _mixture(node: Any, reader: NodeReader) -> Map:
    """A cut-out or an added glow is carried. Of any other two shaders, the stronger is."""
    first, second = (_surface(each, reader) for each in list(node.inputs)[-2:])
    if node.type == "ADD_SHADER":
        for base, glow in ((first, second), (second, first)):
            if glow.get("base_color") == 0 and "emission" in glow:
                lit = CLEAR_FILM | {"base_color": 1.0} if base == {"opacity": 0} else base
                return lit | {"emission": glow["emission"]}
    factor = reader.read(node.inputs[0]) if node.type == "MIX_SHADER" else 0.5
    if node.type == "MIX_SHADER" and ("thin_walled" in first) != ("thin_walled" in second) and factor not in (0, 1):
        reader.lost.append("the Transparent BSDF's colour")
        first, second = ({"opacity": 0.0} if "thin_walled" in each else each for each in (first, second))
    if first == {"opacity": 0}:
        return second | {"opacity": _times(factor, second.get("opacity", 1))}
    if second == {"opacity": 0}:
        rest: Value = 1 - factor if isinstance(factor, float) else f"(1 - {factor})"
        return first | {"opacity": _times(rest, first.get("opacity", 1))}
    if factor not in (0, 1):
        reader.lost.append(f"one side of the {node.bl_label} node")
    return second if isinstance(factor, float) and factor > 0.5 else first


def _hair(node: Any, reader: NodeReader) -> Map:
    """A fibre's colour is that of the whole coat, from Chiang and others' fit."""
    color = reader.read(node.inputs["Color"], True)
    melanin, redness = (node.inputs[name].default_value for name in ("Melanin", "Melanin Redness"))
    if node.parametrization == "MELANIN":
        pigment = np.array([0.506, 0.841, 1.653]) * (1 - redness) + np.array([0.343, 0.733, 1.924]) * redness
        color = numbers(np.exp(-5.9 * np.sqrt(-math.log(max(1 - melanin, 1e-4)) * pigment)))
    reader.lost.append("the light that passes through Principled Hair's fibres")
    return {"base_color": color, "roughness": reader.read(node.inputs["Roughness"])}
