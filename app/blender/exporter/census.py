"""Finds all that an evaluated scene shows at one instant."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy
from mathutils import Matrix

from .lights import describe_lamp
from .materials import Material, Materials
from .meshes import describe_mesh
from .output import Map, Output
from .strands import ParticleHair, describe_hair_curves, describe_halos, describe_point_cloud
from .tracks import Sighting, Track

NOT_CARRIED = {"VOLUME": "a volume", "GPENCIL": "Grease Pencil", "GREASEPENCIL": "Grease Pencil"}


def _can_deform(thing: Any) -> bool:
    if thing.type != "MESH":
        return True
    return bool(any(each.show_render for each in thing.modifiers) or thing.data.shape_keys or thing.data.animation_data)


class Census:
    def __init__(self, cages: dict[str, Map], materials: Materials, output: Output) -> None:
        self.cages, self.materials, self.output = cages, materials, output
        self.tracks: dict[Any, Track] = {}
        self.lamps: dict[Any, dict[float, Map]] = {}
        self._rigid: dict[str, Map | None] = {}
        self._hair: dict[Any, ParticleHair] = {}
        # Of the instant that is being taken.
        self._seen: dict[Any, Sighting | None] = {}
        self._pieces: dict[Any, dict[int, int]] = {}
        self._frame, self._time = 0, 0.0

    def take(self, graph: Any, frame: int, time: float) -> dict[Any, Sighting | None]:
        self._seen, self._pieces, self._frame, self._time = {}, {}, frame, time
        for copy in graph.object_instances:
            thing = copy.object
            owner = (copy.parent.name_full if copy.is_instance else "", thing.name_full)
            identity = tuple(copy.persistent_id) if copy.is_instance else None
            if thing.type == "LIGHT":
                # A portal only tells Cycles where the sky comes in.
                if thing.data.type == "AREA" and thing.data.cycles.is_portal:
                    continue
                lamp = describe_lamp(thing, copy.matrix_world, self.output)
                self.lamps.setdefault((owner, identity), {})[time] = lamp
            elif thing.type in NOT_CARRIED:
                self.output.warn(thing.name, f"{NOT_CARRIED[thing.type]} is left out")
            elif thing.data is not None and self._shows(copy, graph.view_layer):
                if copy.show_self:
                    self._add_geometry(thing, owner, identity, copy.matrix_world.copy())
                if copy.show_particles:
                    self._add_particles(thing, owner, identity, copy.matrix_world.copy())
        return self._seen

    def _shows(self, copy: Any, layer: Any) -> bool:
        for thing in [copy.object, copy.parent] if copy.is_instance else [copy.object]:
            # What is copied takes no part in its own collection's settings.
            in_layer = thing.original if thing == copy.parent or not copy.is_instance else None
            is_masked = in_layer and (
                in_layer.holdout_get(view_layer=layer) or in_layer.indirect_only_get(view_layer=layer)
            )
            if is_masked or not thing.visible_camera or thing.is_holdout or thing.is_shadow_catcher:
                self.output.warn(thing.name, "a holdout, a shadow catcher or what the camera does not see is left out")
                return False
            if not thing.visible_shadow:
                self.output.warn(thing.name, "it casts a shadow, though its Ray Visibility says not to")
            if not (thing.visible_diffuse and thing.visible_glossy and thing.visible_transmission):
                self.output.warn(thing.name, "other surfaces see it, though its Ray Visibility says not to")
        return True

    def _add_geometry(self, thing: Any, owner: tuple[str, str], identity: Any, placing: Any) -> None:
        # Geometry nodes may give one object many pieces, which have no names of their own.
        pieces = self._pieces.setdefault(owner, {})
        key = (owner, thing.type, pieces.setdefault(thing.data.as_pointer(), len(pieces)))
        if key not in self._seen:
            name = thing.name if owner[0] in ("", owner[1]) else f"{owner[0]} {thing.name}"
            name += f" {key[2] + 1}" if key[2] else ""
            if isinstance(thing.data, bpy.types.Mesh):
                self._start(key, name, "mesh", thing, lambda materials: self._mesh_of(thing, materials))
            elif thing.type == "CURVES":
                self._start(key, name, "curves", thing, lambda _: describe_hair_curves(thing.data, self.output))
            elif thing.type == "POINTCLOUD":
                self._start(key, name, "points", thing, lambda _: describe_point_cloud(thing.data, self.output))
        if sighting := self._seen.setdefault(key, None):
            sighting.placings[identity] = placing

    def _add_particles(self, emitter: Any, owner: tuple[str, str], identity: Any, placing: Any) -> None:
        for modifier in emitter.modifiers:
            if modifier.type == "PARTICLE_SYSTEM" and modifier.show_render:
                self._add_system(emitter, modifier, (owner, modifier.name), identity, placing)

    def _add_system(self, emitter: Any, modifier: Any, key: Any, identity: Any, placing: Any) -> None:
        system = modifier.particle_system
        settings, name = system.settings, f"{emitter.name} {system.name}"
        if key not in self._seen:
            slot = settings.material - 1
            if settings.render_type == "PATH" and settings.type == "HAIR":
                hair = self._hair.setdefault(key, ParticleHair())
                self._start(
                    key,
                    name,
                    "curves",
                    emitter,
                    lambda worn: hair.describe(emitter, modifier, "uv2" in str(worn[0].values), self.output),
                    slot,
                )
            elif settings.render_type == "HALO":
                self._start(
                    key, name, "points", emitter, lambda _: describe_halos(system, self._frame, self.output), slot
                )
            elif settings.render_type in ("LINE", "PATH"):
                self.output.warn(emitter.name, f"the particles {system.name!r}, shown as lines or paths, are left out")
        if sighting := self._seen.setdefault(key, None):
            is_in_world = settings.render_type == "HALO"
            in_place = Matrix() if identity is None else placing @ emitter.matrix_world.inverted_safe()
            sighting.placings[identity] = in_place if is_in_world else placing

    def _start(
        self,
        key: Any,
        name: str,
        kind: str,
        thing: Any,
        describe: Callable[[list[Material]], Map | None],
        slot: int = 0,
    ) -> None:
        worn = [each.material for each in thing.material_slots] or [None]
        if kind != "mesh":
            worn = [worn[min(slot, len(worn) - 1)]]
        materials = [self.materials.use(each, thing.name, self._time, kind != "mesh") for each in worn]
        geometry = describe(materials)
        self._seen[key] = Sighting(geometry, thing.cycles.use_motion_blur) if geometry else None
        if key not in self.tracks:
            self.tracks[key] = Track(
                name, kind, materials, self.cages.get(thing.name_full, {}) if kind == "mesh" else {}
            )

    def _mesh_of(self, thing: Any, materials: list[Material]) -> Map | None:
        if thing.name_full in self._rigid:
            return self._rigid[thing.name_full]
        uv_maps = [name for material in materials for name in material.uv_maps]
        color_layers = [name for material in materials for name in material.color_layers]
        mesh = describe_mesh(thing, self.cages.get(thing.name_full, {}), uv_maps, color_layers, self.output)
        if isinstance(thing.original, bpy.types.Object) and not _can_deform(thing.original):
            self._rigid[thing.name_full] = mesh
        return mesh
