"""Chooses the Subdivision Surface modifiers that Olema takes over."""

from collections.abc import Iterator
from typing import Any

import bpy

from .output import Map


def take_over_subdivision(scene: Any) -> dict[str, Map]:
    """Turns off each last one that nothing else depends on. Returns the keys that make up for it, by object."""
    most_levels = scene.render.simplify_subdivision_render if scene.render.use_simplify else 100
    read = {thing.name_full for value in _inputs() for thing in _objects_in(value)}
    cages = {}
    for thing in bpy.data.objects:
        active = [each for each in thing.modifiers if each.show_render and each.type != "COLLISION"]
        if thing.type != "MESH" or not active or active[-1].type != "SUBSURF":
            continue
        last = active[-1]
        makes_copies = thing.instance_type != "NONE" or any(each.type == "NODES" for each in active)
        is_smooth = last.subdivision_type == "CATMULL_CLARK" and 0 < last.render_levels <= most_levels
        if makes_copies or thing.name_full in read or not is_smooth:
            continue
        last.show_render = False
        boundary = "smooth_corners" if last.boundary_smooth == "ALL" else "sharp_corners"
        cage: Map = {"subdivision": "catmull_clark", "boundary": boundary}
        cages[thing.name_full] = cage | ({} if last.use_creases else {"creases": False})
    return cages


def _inputs() -> Iterator[Any]:
    """All that is given to a modifier, a node or a constraint that may read another object's mesh."""
    for thing in bpy.data.objects:
        for reader in (*thing.modifiers, *(each for each in thing.constraints if each.type == "SHRINKWRAP")):
            yield from (getattr(reader, each.identifier) for each in reader.bl_rna.properties if each.type == "POINTER")
            yield from reader.values() if reader.type == "NODES" else ()
    for group in bpy.data.node_groups:
        sockets = (socket for node in group.nodes for socket in node.inputs)
        yield from (socket.default_value for socket in sockets if socket.type in ("OBJECT", "COLLECTION"))


def _objects_in(value: Any) -> list[Any]:
    if isinstance(value, bpy.types.Collection):
        return list(value.all_objects)
    return [value] if isinstance(value, bpy.types.Object) else []
