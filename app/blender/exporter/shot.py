"""Steps through the shot as a render does, and puts the scene together."""

import math
from collections.abc import Callable
from typing import Any

import bpy

from .cages import take_over_subdivision
from .camera import camera_at, describe_camera, image_of, keyed_camera, shutter_of
from .census import Census
from .keys import keyed_map, numbers
from .lights import describe_world
from .materials import Materials
from .nodes import Pictures
from .output import Map, Output, ShotError
from .simulations import simulate_in_render, simulate_in_scene

MOST_FRAMES = 100_000

GoTo = Callable[[float], Any]


class Shot:
    def __init__(self, scene: Any, output: Output) -> None:
        self.scene, self.output = scene, output
        self.frames = range(scene.frame_start, scene.frame_end + 1)
        if len(self.frames) > MOST_FRAMES:
            raise ShotError(f"the shot has {len(self.frames)} frames, and the limit is {MOST_FRAMES}")
        camera_at(scene, scene.frame_start)
        self.image, self.shutter = image_of(scene, output), shutter_of(scene, output)
        self.pixel_aspect = scene.render.pixel_aspect_y / scene.render.pixel_aspect_x
        steps = 2 ** min(max((thing.cycles.motion_steps for thing in scene.objects), default=1), 4)
        opening, closing = self.shutter
        self.offsets = sorted({0} | {opening + (closing - opening) * step / steps for step in range(steps + 1)})
        self.pictures = Pictures(output)
        self.exposure = scene.view_settings.exposure
        simulate_in_scene(scene, output)
        self.census = Census(take_over_subdivision(scene), Materials(self.pictures, output), output)
        self.cameras: dict[float, Map] = {}
        self.worlds: dict[float, Map] = {}

    def sample(self, graph: Any, go_to: GoTo) -> None:
        simulate_in_render(self.scene, go_to)
        for frame in self.frames:
            seen = {}
            for time in (round(frame + offset, 6) for offset in self.offsets):
                go_to(time)
                seen[time] = self.census.take(graph, frame, time)
                camera = camera_at(self.scene, frame).evaluated_get(graph)
                self.cameras[time] = describe_camera(camera, self.image["resolution"], self.pixel_aspect, self.output)
                if world := graph.scene_eval.world:
                    is_visible = not self.scene.render.film_transparent
                    self.worlds[time] = describe_world(world, is_visible, self.pictures, self.output)
            if graph.scene_eval.view_settings.exposure != self.exposure:
                self.output.warn(self.scene.name, "the animation of the exposure is left out")
            for key in seen[frame].keys() & self.census.tracks.keys():
                self.census.tracks[key].add_frame(frame, {time: each.get(key) for time, each in seen.items()})

    def described(self) -> Map:
        times = sorted(self.cameras)
        lights = [keyed_map(self.worlds)] if self.worlds else []
        for samples in self.census.lamps.values():
            dark = next(iter(samples.values())) | {"intensity": 0.0}
            lights.append(keyed_map({time: samples.get(time, dark) for time in times}))
        tracks = self.census.tracks.values()
        render = self.scene.render
        return {
            "version": 2,
            "image": self.image,
            "animation": {"fps": numbers(render.fps / render.fps_base), "frames": [self.frames[0], self.frames[-1]]},
            "camera": keyed_camera(self.cameras, self.scene, self.output) | {"shutter": list(self.shutter)},
            "lights": lights,
            "materials": self.census.materials.described(),
            "objects": [each for track in tracks for each in track.objects(times, self.frames, self.output)],
        }


def _as_renderer(scene: Any, work: Callable[[Any, GoTo], None]) -> None:
    """Only a render engine is given the scene with its settings for rendering, and not those for the viewport."""
    failures: list[Exception] = []

    class Exporter(bpy.types.RenderEngine):  # type: ignore[misc]
        bl_idname = bl_label = "OLEMA"
        bl_use_shading_nodes_custom = False

        def render(self, graph: Any) -> None:
            try:
                work(graph, lambda time: self.frame_set(math.floor(time), time % 1))
            except Exception as failure:  # noqa: BLE001 Blender would print it, and go on.
                failures.append(failure)

    bpy.utils.register_class(Exporter)
    render = scene.render
    render.engine, render.resolution_x, render.resolution_y, render.resolution_percentage = "OLEMA", 16, 16, 100
    render.use_compositing = render.use_sequencer = render.use_border = render.use_freestyle = False
    render.use_multiview = False
    for layer in [layer for layer in scene.view_layers if layer.use][1:]:
        layer.use = False
    bpy.ops.render.render()
    if failures:
        raise failures[0]


def export_shot(output: Output) -> None:
    scene = bpy.context.scene
    if sum(layer.use for layer in scene.view_layers) > 1:
        output.warn(scene.name, "all but the first view layer are left out")
    shot = Shot(scene, output)
    _as_renderer(scene, shot.sample)
    if bpy.app.autoexec_fail:
        output.warn(scene.name, f"the file's own scripts are not run: {bpy.app.autoexec_fail_message}")
    output.write(shot.described())
