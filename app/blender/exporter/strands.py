"""Hair and particles, as curves and points."""

from __future__ import annotations

from typing import Any

import numpy as np

from .output import Map, Output, read_numbers

DEFAULT_RADIUS = {"curves": 0.005, "points": 0.01}


def _radii_of(data: Any, kind: str) -> Any:
    radius = data.attributes.get("radius")
    return np.abs(read_numbers(radius.data, "value")) if radius else np.array([DEFAULT_RADIUS[kind]])


def describe_point_cloud(cloud: Any, output: Output) -> Map | None:
    positions = read_numbers(cloud.attributes["position"].data, "vector", 3)
    if not len(positions):
        return None
    radii = np.broadcast_to(_radii_of(cloud, "points"), len(positions))
    return {"positions": output.add_array(positions), "radii": output.add_array(radii)}


def describe_hair_curves(hair: Any, output: Output) -> Map | None:
    points = read_numbers(hair.attributes["position"].data, "vector", 3)
    counts = read_numbers(hair.curves, "points_length", kind="i4")
    kept = np.repeat(counts > 1, counts)
    if not kept.any():
        return None
    widths = np.broadcast_to(2 * _radii_of(hair, "curves"), len(points))
    arrays = {"points": points[kept], "counts": counts[counts > 1], "widths": widths[kept]}
    if (roots := hair.attributes.get("surface_uv_coordinate")) and roots.domain == "CURVE":
        arrays["root_uvs"] = read_numbers(roots.data, "vector", 2)[counts > 1]
    return {key: output.add_array(array) for key, array in arrays.items()}


def describe_halos(system: Any, frame: int, output: Output) -> Map | None:
    """In the world. Those that are not alive at the frame have no size."""
    if not system.particles:
        return None
    born, dead, size = (read_numbers(system.particles, name) for name in ("birth_time", "die_time", "size"))
    settings = system.settings
    shows = ((born <= frame) | settings.show_unborn) & ((frame < dead) | settings.use_dead)
    positions = read_numbers(system.particles, "location", 3)
    return {"positions": output.add_array(positions), "radii": output.add_array(size * shows)}


class ParticleHair:
    """Blender gives such hair a point at a time, so a few strands are read first, to see whether it has moved."""

    def __init__(self) -> None:
        self.probe: Any = None
        self.described: Map | None = None

    def describe(self, emitter: Any, modifier: Any, has_pictures: bool, output: Output) -> Map | None:
        """In the emitter's space."""
        system = modifier.particle_system
        settings, parents, children = system.settings, len(system.particles), len(system.child_particles)
        strands = range(parents if children and settings.child_type != "NONE" else 0, parents + children)
        steps = 2**settings.render_step + 1 + (settings.kink_extra_steps if settings.kink == "SPIRAL" else 0)
        if not strands:
            return None
        probe = _points_of(emitter, system, strands[:: len(strands) // 100 + 1], steps)
        if np.shape(self.probe) == probe.shape and np.abs(probe - self.probe).max() <= 1e-5 * np.abs(probe).max():
            return self.described
        points = _points_of(emitter, system, strands, steps)
        lasting = self.described or {"counts": steps, "widths": output.add_array(_widths_of(points, settings))}
        if has_pictures and emitter.data.uv_layers and not self.described:
            lasting["root_uvs"] = output.add_array(_root_uvs_of(emitter, modifier, strands))
        self.probe, self.described = probe, lasting | {"points": output.add_array(points)}
        return self.described


def _root_uvs_of(emitter: Any, modifier: Any, strands: range) -> Any:
    system, layer = modifier.particle_system, [each.active_render for each in emitter.data.uv_layers].index(True)
    parents = system.particles[:]
    return np.array(
        [
            system.uv_on_emitter(modifier, particle=parents[i % len(parents)], particle_no=i, uv_no=layer)[:]
            for i in strands
        ]
    )


def _points_of(emitter: Any, system: Any, strands: range, steps: int) -> Any:
    at = system.co_hair
    points = np.array([[at(emitter, particle_no=i, step=step)[:] for step in range(steps)] for i in strands])
    for step in range(1, steps):
        # A strand that has been cut short has zeros past its end.
        ended = ~points[:, step].any(axis=1)
        points[ended, step] = points[ended, step - 1]
    to_object = np.array(emitter.matrix_world.inverted_safe())
    return points @ to_object[:3, :3].T + to_object[:3, 3]


def _widths_of(points: Any, settings: Any) -> Any:
    lengths = np.cumsum(np.linalg.norm(np.diff(points, axis=1, prepend=points[:, :1]), axis=2), axis=1)
    left = np.maximum(1 - lengths / np.maximum(lengths[:, -1:], 1e-20), 0)
    shape = min(settings.shape, 0.999)
    taper = left ** (1 + shape if shape < 0 else 1 / (1 - shape))
    widths = settings.radius_scale * (settings.tip_radius + taper * (settings.root_radius - settings.tip_radius))
    return widths * (left > 0) if settings.use_close_tip else widths
