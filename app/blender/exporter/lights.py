"""Lamps and the world, in units that give the picture that Cycles does."""

from __future__ import annotations

import math
from typing import Any

import bpy
from mathutils import Vector

from .keys import TO_OLEMA, numbers
from .nodes import Pictures, source_of
from .output import Map, Output


def describe_lamp(lamp: Any, placing: Any, output: Output) -> Map:
    """`lamp` is an evaluated object."""
    light, to_world = lamp.data, TO_OLEMA @ placing
    across, up, back = (to_world.col[axis].xyz for axis in range(3))
    position, (color, watts) = to_world.translation, _emission_of(lamp, output)
    if not (lamp.visible_diffuse and lamp.visible_glossy):
        output.warn(lamp.name, "it lights all surfaces, though its Ray Visibility says not to")
    casts_shadows = getattr(light.cycles, "cast_shadow", light.use_shadow)
    described: Map = {"type": light.type.lower(), "color": numbers(color), "shadows": casts_shadows}
    if light.type == "SUN":
        if light.angle > math.radians(90.001):
            output.warn(lamp.name, "a sun's angle is cut to 90 degrees")
        angle = min(math.degrees(light.angle), 90)
        described["type"] = "distant"
        return described | {"intensity": numbers(watts), "direction": numbers(-back), "angle": numbers(angle)}

    described["position"] = numbers(position)
    if light.type != "POINT":
        described["look_at"] = numbers(position - back.normalized() * max(position.length, 1))
    # Before Blender 4.0, an area light's watt was pi / 4 of what it should be.
    if light.type == "AREA":
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        size = Vector((max(light.size * across.length, 1e-4), max(height * up.length, 1e-4)))
        if light.shape in ("DISK", "ELLIPSE"):
            size *= math.sqrt(math.pi / 4)
        if light.spread < 3.14:
            output.warn(lamp.name, "an area light's spread is left out")
        radiance = watts / (size.x * size.y * (math.pi if bpy.app.version >= (4, 0) else 4))
        return described | {"intensity": numbers(radiance), "size": numbers(size), "up": numbers(up)}

    described |= {"intensity": numbers(watts / (4 * math.pi)), "radius": numbers(light.shadow_soft_size)}
    if light.type == "SPOT":
        # Blender's blend is a fraction of the cosine's range, and ours of the angle.
        half = min(light.spot_size, math.radians(179)) / 2
        inner = math.acos(min(math.cos(half) + (1 - math.cos(half)) * light.spot_blend, 1))
        described |= {"cone": numbers(2 * math.degrees(half)), "blend": numbers(max(1 - inner / half, 0))}
    return described


def _emission_of(lamp: Any, output: Output) -> tuple[Any, float]:
    """Its colour and its power."""
    light = lamp.data
    color, power = Vector(light.color), light.energy
    end = light.node_tree.get_output_node("CYCLES") if light.use_nodes else None
    if node := end and _node_behind(end.inputs["Surface"]):
        if node.type == "EMISSION":
            color *= Vector(node.inputs["Color"].default_value[:3])
            power *= node.inputs["Strength"].default_value
        if node.type != "EMISSION" or any(source_of(each) for each in node.inputs):
            output.warn(lamp.name, "a light's nodes are left out")
    if power < 0:
        output.warn(lamp.name, "a light of negative power is left out")
    return color, max(power, 0)


def describe_world(world: Any, is_visible: bool, pictures: Pictures, output: Output) -> Map:
    is_visible = is_visible and world.cycles_visibility.camera
    if not (world.cycles_visibility.diffuse and world.cycles_visibility.glossy):
        output.warn(world.name, "the world lights all surfaces, though its Ray Visibility says not to")
    described: Map = {"type": "environment", "color": numbers(world.color), "visible": is_visible}
    end = world.node_tree.get_output_node("CYCLES") if world.use_nodes else None
    if end is None:
        return described
    if end.inputs["Volume"].is_linked:
        output.warn(world.name, "the world's volume is left out")
    background = _node_behind(end.inputs["Surface"])
    if background is None or background.type not in ("BACKGROUND", "EMISSION"):
        if background is not None:
            output.warn(world.name, f"the world's {background.bl_label} node is left out")
        return described | {"intensity": float(background is not None)}

    color, strength = background.inputs["Color"], background.inputs["Strength"]
    described |= {"color": numbers(color.default_value[:3]), "intensity": numbers(max(strength.default_value, 0))}
    node, lost = _node_behind(color), _node_behind(strength)
    if node is not None and node.type == "TEX_ENVIRONMENT" and node.projection == "EQUIRECTANGULAR":
        if texture := pictures.name_of(node.image):
            described |= {"color": 1, "texture": texture, "rotate": _turn_of(node, world, output)}
        else:
            output.warn(world.name, "the world's picture is missing")
    elif node is not None and node.type == "RGB":
        described["color"] = numbers(node.outputs[0].default_value[:3])
    else:
        lost = node or lost
    if lost is not None:
        output.warn(world.name, f"the world's {lost.bl_label} node is left out")
    return described


def _node_behind(socket: Any) -> Any | None:
    source = source_of(socket)
    return source.node if source else None


def _turn_of(picture: Any, world: Any, output: Output) -> Any:
    """Blender has a picture's centre along +X, and Olema along -Z."""
    turn = 0.0
    mapping = _node_behind(picture.inputs["Vector"])
    if mapping is not None and mapping.type == "MAPPING":
        tilt, roll, turn = mapping.inputs["Rotation"].default_value
        turn *= -1 if mapping.vector_type == "TEXTURE" else 1
        if tilt or roll:
            output.warn(world.name, "the world's picture can turn about Z alone")
    return numbers(-90 - math.degrees(turn))
