"""The camera, the shutter and the picture."""

import math
from typing import Any

from mathutils import Matrix, Vector

from .keys import TO_OLEMA, keyed_map, numbers
from .output import Map, Output, ShotError

#: The longest shutter that closes before the next frame's opens, so that a cut falls between them.
WHOLE_FRAME = 0.998


def shutter_of(scene: Any, output: Output) -> tuple[float, float]:
    # Eevee had a shutter of its own before Blender 4.2.
    is_eevee = scene.render.engine == "BLENDER_EEVEE" and hasattr(scene.eevee, "use_motion_blur")
    settings = scene.eevee if is_eevee else scene.render
    if not settings.use_motion_blur:
        return 0, 0
    position = (settings if hasattr(settings, "motion_blur_position") else scene.cycles).motion_blur_position
    length = numbers(settings.motion_blur_shutter)
    if length > 1:
        output.warn(scene.name, "a shutter that is longer than a frame blurs across cuts and changes of visibility")
    else:
        length = min(length, WHOLE_FRAME)
    opening = -length * {"START": 0, "CENTER": 0.5, "END": 1}[position]
    return opening, opening + length


def image_of(scene: Any, output: Output) -> Map:
    render, view = scene.render, scene.view_settings
    size = [max(side * render.resolution_percentage // 100, 1) for side in (render.resolution_x, render.resolution_y)]
    # Cycles' window spans twice the width that it is given.
    image: Map = {"resolution": size, "filter": {"type": "blackman_harris"}}
    image["filter"]["width"] = numbers(min(max(2 * scene.cycles.filter_width, 1), 16))
    image["exposure"] = numbers(view.exposure + math.log2(max(scene.cycles.film_exposure, 1e-6)))
    if not render.film_transparent:
        image["background"] = 0
    if view.view_transform != "Standard":
        image["tone_map"] = "neutral"
        if "Neutral" not in view.view_transform:
            output.warn(scene.name, f"the view transform {view.view_transform} becomes 'tone_map: neutral'")
    strips = getattr(scene.sequence_editor, "sequences", ())
    for is_used, thing in (
        (scene.cycles.rolling_shutter_type != "NONE", "the rolling shutter"),
        (render.use_border, "the render region"),
        (render.use_freestyle, "Freestyle"),
        (render.use_compositing and scene.use_nodes and len(scene.node_tree.nodes) > 2, "compositing"),
        (render.use_sequencer and any(strip.type != "SOUND" for strip in strips), "the sequencer"),
        (any(layer.use and layer.material_override for layer in scene.view_layers), "the material override"),
        (view.gamma != 1 or view.look != "None" or view.use_curve_mapping, "the view's gamma, look or curve"),
    ):
        if is_used:
            output.warn(scene.name, f"{thing} is left out")
    return image


def keyed_camera(samples: dict[float, Map], scene: Any, output: Output) -> Map:
    """A scene has one kind of camera, one aperture's shape and one pair of clipping planes."""
    clips = [each["clip"] for each in samples.values()]
    if len({"intrinsics" in each for each in samples.values()}) > 1:
        output.warn(scene.name, "a change between perspective and orthographic cameras is left out")
    if len({(each["blades"], each["blade_rotation"]) for each in samples.values() if "blades" in each}) > 1:
        output.warn(scene.name, "a change of the aperture's blades is left out")
    camera = keyed_map(samples, ("blades", "blade_rotation", "resolution"))
    return camera | {"clip": [min(near for near, _ in clips), max(far for _, far in clips)]}


def camera_at(scene: Any, frame: int) -> Any:
    """Markers may cut from one to another."""
    cuts = [marker for marker in scene.timeline_markers if marker.camera and not marker.camera.hide_render]
    cuts.sort(key=lambda marker: int(marker.frame))
    passed = [marker for marker in cuts if marker.frame <= frame] or cuts[:1]
    camera = passed[-1].camera if passed else scene.camera
    if camera is None or camera.type != "CAMERA":
        raise ShotError(f"the scene {scene.name!r} has no camera")
    return camera


def describe_camera(camera: Any, size: list[int], pixel_aspect: float, output: Output) -> Map:
    """`camera` is evaluated. `pixel_aspect` is a pixel's height over its width."""
    lens, (width, height) = camera.data, size
    placing = Matrix.LocRotScale(camera.matrix_world.translation, camera.matrix_world.to_quaternion(), None)
    fits_width = lens.sensor_fit == "HORIZONTAL" or (lens.sensor_fit == "AUTO" and width >= height * pixel_aspect)
    span = width if fits_width else height * pixel_aspect  # In pixels' widths.
    described: Map = {"clip": numbers([lens.clip_start, lens.clip_end])}
    if camera.matrix_world.is_negative:
        output.warn(camera.name, "a camera's negative scale is left out")
    if lens.type == "ORTHO":
        if lens.dof.use_dof:
            output.warn(camera.name, "an orthographic camera's depth of field is left out")
        placing @= Matrix.Translation(Vector((lens.shift_x, lens.shift_y, 0)) * lens.ortho_scale)
        described["orthographic_height"] = numbers(lens.ortho_scale * height * pixel_aspect / span)
    else:
        if lens.type != "PERSP":
            output.warn(camera.name, "a panoramic camera becomes an ordinary one")
        focal = span * lens.lens / (lens.sensor_height if lens.sensor_fit == "VERTICAL" else lens.sensor_width)
        described["intrinsics"] = {
            "fx": numbers(focal),
            "fy": numbers(focal / pixel_aspect),
            "cx": numbers(width / 2 - lens.shift_x * span),
            "cy": numbers(height / 2 + lens.shift_y * span / pixel_aspect),
            "resolution": size,
        }
        described |= _aperture_of(lens, placing)
    return described | {"matrix": numbers(TO_OLEMA @ placing)[:3]}


def _aperture_of(lens: Any, placing: Any) -> Map:
    focus = lens.dof
    distance = focus.focus_distance
    if target := focus.focus_object:
        bone = target.pose.bones.get(getattr(focus, "focus_subtarget", "")) if target.pose else None
        distance = abs((placing.inverted() @ target.matrix_world @ (bone.head if bone else Vector())).z)
    return {
        "aperture_radius": numbers(lens.lens / 2000 / max(focus.aperture_fstop, 1e-5) if focus.use_dof else 0),
        "focus_distance": numbers(max(distance, 1e-5)),
        "blades": focus.aperture_blades if focus.aperture_blades >= 3 else 0,
        "blade_rotation": numbers(math.degrees(focus.aperture_rotation)),
    }
