"""Runs the simulations that are not baked. Each must go through its frames in order before it can be sampled."""

from collections.abc import Callable
from typing import Any

import bpy

from .output import Output

MODIFIERS = {"CLOTH", "SOFT_BODY", "PARTICLE_SYSTEM", "DYNAMIC_PAINT", "NODES"}


def simulate_in_scene(scene: Any, output: Output) -> None:
    """Those that a render's own steps would not run."""
    for thing in scene.objects:
        for system in thing.particle_systems:
            cache = system.point_cache
            if system.settings.type != "EMITTER" or system.settings.frame_start >= 1 or cache.is_baked:
                continue
            # Baking those would replace the user's files.
            if cache.use_disk_cache or cache.use_external:
                output.warn(thing.name, f"the particles {system.name!r} start before frame 1, and need baking")
                continue
            with bpy.context.temp_override(scene=scene, active_object=thing, point_cache=cache):
                bpy.ops.ptcache.bake(bake=True)
    if (world := scene.rigidbody_world) and not world.point_cache.is_baked:
        for frame in range(world.point_cache.frame_start, min(world.point_cache.frame_end, scene.frame_end + 1) + 1):
            scene.frame_set(frame)


def simulate_in_render(scene: Any, go_to: Callable[[float], Any]) -> None:
    if any(modifier.type in MODIFIERS for thing in scene.objects for modifier in thing.modifiers):
        for frame in range(min(scene.frame_start, 1), scene.frame_end + 2):
            go_to(frame)
