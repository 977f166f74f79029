"""Run in Blender, with a shot's name after `--`. Saves it as shot.blend, and Cycles' frame 5 of it as cycles.exr."""

import math
import sys
from pathlib import Path

import bpy
import numpy as np

bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene


def add(kind, **arguments):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**arguments)
    return bpy.context.object


def paint(thing, color, **inputs):
    material = bpy.data.materials.new("paint")
    material.use_nodes = True
    for name, value in {"Base Color": (*color, 1), **inputs}.items():
        material.node_tree.nodes["Principled BSDF"].inputs[name].default_value = value
    thing.data.materials.append(material)
    return material


def link(tree, kind, output, to):
    node = tree.nodes.new(kind)
    tree.links.new(node.outputs[output], to)
    return node


def key(owner, name, values):
    for frame, value in values.items():
        setattr(owner, name, value)
        owner.keyframe_insert(name, frame=frame)


def lamp(kind, energy, location=(-2, -2, 4), rotation=(0.45, -0.45, 0), **settings):
    bpy.ops.object.light_add(type=kind, location=location, rotation=rotation)
    for name, value in {"energy": energy, **settings}.items():
        setattr(bpy.context.object.data, name, value)


def picture(pixels, is_float=False):
    image = bpy.data.images.new("picture", pixels.shape[1], pixels.shape[0], float_buffer=is_float)
    image.pixels = np.dstack([pixels, np.ones(pixels.shape[:2])]).ravel()
    image.file_format = "OPEN_EXR" if is_float else "PNG"
    image.filepath_raw = str(Path(f"{len(bpy.data.images)}.{'exr' if is_float else 'png'}").resolve())
    image.save()
    return bpy.data.images.load(image.filepath_raw)


def still_life():
    paint(add("uv_sphere", radius=0.8, location=(-0.9, 0, 0.8)), (0.7, 0.2, 0.1), Roughness=0.4)
    bpy.ops.object.shade_smooth()
    cube = add("cube", size=1.2, location=(1, 0, 0.6), rotation=(0, 0, 0.5))
    paint(cube, (0.1, 0.3, 0.7))
    paint(cube, (0.1, 0.7, 0.2))
    cube.data.polygons[5].material_index = 1


def sun():
    still_life()
    lamp("SUN", 2.5, angle=0.2)
    scene.camera.data.shift_x, scene.camera.data.shift_y = 0.1, -0.05


def point():
    still_life()
    lamp("POINT", 600, shadow_soft_size=0.3, color=(1, 0.8, 0.6))
    scene.camera.data.type, scene.camera.data.ortho_scale, scene.camera.data.shift_x = "ORTHO", 5, 0.1


def spot():
    still_life()
    lamp("SPOT", 900, spot_size=0.9, spot_blend=0.5, shadow_soft_size=0.05)


def area():
    still_life()
    lamp("AREA", 200, shape="RECTANGLE", size=3, size_y=0.5)
    lens = scene.camera.data.dof
    lens.use_dof, lens.focus_distance, lens.aperture_fstop = True, 4, 0.2


def world():
    still_life()
    v, u = np.mgrid[0:1:32j, 0:1:64j]
    tree = scene.world.node_tree
    sky = link(tree, "ShaderNodeTexEnvironment", 0, tree.nodes["Background"].inputs["Color"])
    sky.image = picture(np.dstack([2 * u * v, v, 1 + np.sin(2 * math.pi * u)]), is_float=True)
    mapping = link(tree, "ShaderNodeMapping", 0, sky.inputs[0])
    mapping.inputs["Rotation"].default_value[2] = 1
    link(tree, "ShaderNodeTexCoord", "Generated", mapping.inputs[0])


def textures():
    lamp("SUN", 3, rotation=(0.9, -0.6, 0))
    v, u = np.mgrid[0:1:32j, 0:1:32j]
    for x, slot in ((-1.6, "Base Color"), (0, "Normal"), (1.6, "Displacement")):
        tile = add("plane", size=1.5, location=(x, 0, 1), rotation=(1, 0, 0))
        material = paint(tile, (0.6, 0.6, 0.6))
        tree = material.node_tree
        socket = tree.nodes["Material Output" if slot == "Displacement" else "Principled BSDF"].inputs[slot]
        if slot == "Normal":
            socket = link(tree, "ShaderNodeNormalMap", 0, socket).inputs["Color"]
        if slot == "Displacement":
            material.cycles.displacement_method = "DISPLACEMENT"
            surface = tile.modifiers.new("fine", "SUBSURF")
            surface.render_levels, surface.boundary_smooth = 6, "PRESERVE_CORNERS"
            bpy.ops.object.shade_smooth()
            node = link(tree, "ShaderNodeDisplacement", 0, socket)
            node.inputs["Scale"].default_value, socket = 0.4, node.inputs["Height"]
        texture = link(tree, "ShaderNodeTexImage", 0, socket)
        waves = np.sin(2 * math.pi * np.dstack([u, v, u]))
        texture.image = picture(0.5 + waves * ([0.25, 0.25, 0] if slot == "Normal" else 0.45) + [0, 0, 0.45 * (x == 0)])
        if slot != "Base Color":
            texture.image.colorspace_settings.name = "Non-Color"
            continue
        texture.image.pack()
        mapping = link(tree, "ShaderNodeMapping", 0, texture.inputs[0])
        for name, value in {"Location": (0.3, 0, 0), "Rotation": (0, 0, 0.4), "Scale": (2, 1, 1)}.items():
            mapping.inputs[name].default_value = value
        link(tree, "ShaderNodeTexCoord", "UV", mapping.inputs[0])


def character():
    lamp("SUN", 3)
    body = add("cylinder", radius=0.35, depth=2, location=(0, 0, 1), vertices=8)
    paint(body, (0.8, 0.4, 0.1))
    bpy.ops.object.shade_smooth()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide(number_cuts=3)
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.location.z = 1
    group = body.vertex_groups.new(name="Bone")
    for vertex in body.data.vertices:
        group.add([vertex.index], min(max(vertex.co.z + 0.5, 0), 1), "REPLACE")
    body.modifiers.new("rig", "ARMATURE").object = rig
    body.modifiers.new("smooth", "SUBSURF").render_levels = 3
    bone = rig.pose.bones[0]
    bone.rotation_mode = "XYZ"
    key(bone, "rotation_euler", {3: (0, 0, -0.5), 6: (0, 0, 1.3)})
    for x, frames in ((-1.8, {1: False, 5: True}), (1.8, {1: True, 5: False})):
        key(add("cube", size=0.7, location=(x, 0, 0.4)), "hide_render", frames)


def cloth():
    lamp("SUN", 3)
    add("uv_sphere", radius=0.6, location=(0, 0, 0.8)).modifiers.new("solid", "COLLISION")
    sheet = add("grid", x_subdivisions=14, y_subdivisions=14, size=2.4, location=(0, 0, 1.45))
    paint(sheet, (0.7, 0.1, 0.3))
    bpy.ops.object.shade_smooth()
    sheet.modifiers.new("cloth", "CLOTH").settings.time_scale = 2.5


def hair():
    lamp("SUN", 3)
    head = add("uv_sphere", radius=0.6, location=(0, 0, 1.1))
    tree = paint(head, (0.5, 0.25, 0.1), Roughness=0.35).node_tree
    v, u = np.mgrid[0:1:32j, 0:1:32j]
    coat = link(tree, "ShaderNodeTexImage", 0, tree.nodes["Principled BSDF"].inputs["Base Color"])
    coat.image = picture(np.dstack([0.5 + 0.4 * np.sin(19 * u), 0.8 * v, 0.2 + 0 * u]))
    key(head, "rotation_euler", {1: (0, 0, 0), 6: (0, 0.4, 0)})
    settings = head.modifiers.new("hair", "PARTICLE_SYSTEM").particle_system.settings
    settings.type, settings.count, settings.hair_length, settings.radius_scale = "HAIR", 300, 0.5, 0.015
    settings.child_type, settings.rendered_child_count, settings.roughness_endpoint = "INTERPOLATED", 15, 0.1


def instances():
    lamp("SUN", 3)
    pebble = add("ico_sphere", radius=1, location=(0, 0, -5))
    paint(pebble, (0.1, 0.5, 0.7))
    emitter = add("plane", size=3, location=(0, 0, 1))
    emitter.show_instancer_for_render = False
    settings = emitter.modifiers.new("spray", "PARTICLE_SYSTEM").particle_system.settings
    settings.count, settings.frame_start, settings.frame_end, settings.normal_factor = 40, 1, 3, 5
    settings.render_type, settings.instance_object, settings.particle_size = "OBJECT", pebble, 0.15
    bpy.ops.object.text_add(location=(-1, -1.6, 0.05))
    bpy.context.object.data.extrude = 0.05


def remeshed():
    lamp("SUN", 3)
    block = add("cube", size=1.6, location=(0, 0, 0.8))
    paint(block, (0.7, 0.5, 0.1))
    cutter = add("uv_sphere", radius=0.7)
    cutter.hide_render = True
    key(cutter, "location", {1: (-2, -0.8, 1.4), 6: (0.2, -0.8, 1.4)})
    block.modifiers.new("bite", "BOOLEAN").object = cutter
    scene.render.use_motion_blur = False


def geometry_nodes():
    """Points and instances from nodes, hair curves, and a collection's instance, seen after a cut."""
    lamp("SUN", 3)
    field = add("grid", x_subdivisions=4, y_subdivisions=4, size=2, location=(-1, 0, 0.3))
    tree = field.modifiers.new("scatter", "NODES").node_group = bpy.data.node_groups.new("scatter", "GeometryNodeTree")
    tree.inputs.new("NodeSocketGeometry", "Geometry")
    tree.outputs.new("NodeSocketGeometry", "Geometry")
    joined = link(tree, "GeometryNodeJoinGeometry", 0, tree.nodes.new("NodeGroupOutput").inputs[0])
    points = link(tree, "GeometryNodeMeshToPoints", 0, joined.inputs[0])
    points.inputs["Radius"].default_value = 0.14
    copies = link(tree, "GeometryNodeInstanceOnPoints", 0, joined.inputs[0])
    link(tree, "GeometryNodeMeshCube", 0, copies.inputs["Instance"]).inputs["Size"].default_value = (0.08, 0.08, 1)
    for node in (points, copies):
        link(tree, "NodeGroupInput", 0, node.inputs[0])
    bpy.ops.object.curves_random_add(location=(1.5, 1, 1.2), scale=(0.6, 0.6, 0.6))
    props = bpy.data.collections.new("props")
    cone = add("cone", radius1=0.4, depth=0.8)
    scene.collection.objects.unlink(cone)
    props.objects.link(cone)
    bpy.ops.object.collection_instance_add(collection="props", location=(1, -1, 0.4))
    scene.timeline_markers.new("first", frame=1).camera = scene.camera
    bpy.ops.object.camera_add(location=(3, -7, 3), rotation=(1.25, 0, 0.4))
    scene.timeline_markers.new("second", frame=5).camera = bpy.context.object


def readers_of_cages():
    sun()
    cutter = add("cube", size=1.6, location=(-1.5, -0.7, 0.9))
    cutter.modifiers.new("smooth", "SUBSURF")
    cutter.hide_render = True
    block = add("cube", size=1.6, location=(-1.5, 0, 0.8))
    block.modifiers.new("cut", "BOOLEAN").object = cutter
    carrier = add("plane", size=1.5, location=(1.2, 0, 0.3))
    carrier.instance_type = "VERTS"
    carrier.modifiers.new("smooth", "SUBSURF")
    copied = add("cube", size=0.3)
    copied.parent = carrier
    paint(copied, (0.1, 0.1, 0.8))


def simulations():
    sun()
    paint(add("cube", location=(-2, 0, 1), size=1), (0.8, 0.1, 0.1))
    bpy.ops.rigidbody.object_add()
    drop = add("ico_sphere", location=(0, 0, -5))
    paint(drop, (0.1, 0.1, 0.8))
    fountain = add("plane", size=1, location=(1.5, 0, 0.1))
    fountain.modifiers.new("drops", "PARTICLE_SYSTEM")
    drops = fountain.particle_systems[0].settings
    drops.count, drops.frame_start, drops.frame_end, drops.normal_factor = 30, -15, 0, 1.5
    drops.render_type, drops.instance_object, drops.particle_size = "OBJECT", drop, 0.2
    drops.effector_weights.gravity = 0
    scene.gravity = (100, 0, 0)
    render.use_motion_blur = False


def cut_and_settings():
    lamp("SUN", 1)
    bpy.context.object.data.use_nodes = True
    glow = bpy.context.object.data.node_tree.nodes["Emission"].inputs
    glow["Color"].default_value, glow["Strength"].default_value = (0.3, 0.6, 1, 1), 3
    block = add("cube", size=1.5, location=(-1, 0, 0.75))
    tree = paint(block, (1, 1, 1), Anisotropic=-1).node_tree
    for name, color in (("red", (1, 0, 0, 1)), ("green", (0, 1, 0, 1))):
        block.data.color_attributes.new(name, "FLOAT_COLOR", "POINT").data.foreach_set("color", color * 8)
    block.data.color_attributes.render_color_index = 0
    link(tree, "ShaderNodeVertexColor", 0, tree.nodes["Principled BSDF"].inputs["Base Color"]).layer_name = "green"
    runner = add("cube", size=0.8)
    key(runner, "location", {3: (-3, -1.5, 0.4), 6: (3, -1.5, 0.4)})
    runner.cycles.use_motion_blur = False
    render.motion_blur_shutter = 1
    for frame, distance in ((1, 1), (5, 30), (6, 1)):
        bpy.ops.object.camera_add(location=(0, -6 * distance, 0.8 + 2.2 * distance), rotation=(1.22, 0, 0))
        bpy.context.object.data.lens, bpy.context.object.data.clip_end = 50 * distance, 20 * distance
        scene.timeline_markers.new("cut", frame=frame).camera = bpy.context.object


def films_and_portal():
    sun()
    lamp("AREA", 500)
    bpy.context.object.data.cycles.is_portal = True
    for x, kind in ((-1.2, "ShaderNodeBsdfTransparent"), (1.2, "ShaderNodeAddShader")):
        tree = paint(add("plane", size=1.5, location=(x, -2, 1.5), rotation=(1.2, 0, 0)), (1, 1, 1)).node_tree
        node = link(tree, kind, 0, tree.nodes["Material Output"].inputs["Surface"])
        if x < 0:
            node.inputs["Color"].default_value = (0.9, 0.3, 0.3, 1)
        else:
            link(tree, "ShaderNodeBsdfTransparent", 0, node.inputs[0])
            link(tree, "ShaderNodeEmission", 0, node.inputs[1]).inputs["Color"].default_value = (0, 0.1, 0.3, 1)


def unsupported():
    sun()
    marble = add("cube", size=0.3)
    marble.name = 'marble: "{x}" $(ls) \U0001f600'
    tree = paint(marble, (1, 1, 1)).node_tree
    link(tree, "ShaderNodeTexNoise", "Color", tree.nodes["Principled BSDF"].inputs["Base Color"])
    spike = add("cube", size=0.3)
    spike.name = "spike"
    spike.visible_glossy = False
    bpy.ops.mesh.customdata_crease_vertex_add()
    spike.data.vertex_creases[0].data[0].value = 1
    spike.modifiers.new("smooth", "SUBSURF")
    masks = bpy.data.collections.new("masks")
    scene.collection.children.link(masks)
    masks.objects.link(add("cube", size=0.3))
    scene.collection.objects.unlink(masks.objects[0])
    masks.objects[0].name = "mask"
    bpy.context.view_layer.layer_collection.children["masks"].holdout = True
    label = add("cube", size=0.3)
    label.name = "label"
    tree = paint(label, (1, 1, 1)).node_tree
    damaged = picture(np.zeros((2, 2, 3)))
    Path(damaged.filepath).write_bytes(b"junk")
    link(tree, "ShaderNodeTexImage", 0, tree.nodes["Principled BSDF"].inputs["Base Color"]).image = damaged
    scene.view_settings.gamma = 2
    bpy.ops.object.volume_add()
    bpy.context.object.name = "smoke"
    script = bpy.data.texts.new("start.py")
    script.write(f"open({str(Path('script_ran').resolve())!r}, 'w')")
    script.use_module = True


paint(add("plane", size=20), (0.4, 0.4, 0.4))
bpy.ops.object.camera_add(location=(0, -6, 3), rotation=(1.22, 0, 0))
scene.camera = bpy.context.object
scene.world = bpy.data.worlds.new("world")
scene.world.use_nodes = True
scene.frame_end, scene.view_settings.view_transform = 6, "Standard"
render = scene.render
render.engine, render.resolution_x, render.resolution_y, render.use_motion_blur = "CYCLES", 192, 128, True
scene.cycles.samples, scene.cycles.use_denoising = 48, False

globals()[sys.argv[-1]]()
bpy.ops.wm.save_as_mainfile(filepath=str(Path("shot.blend").resolve()))
for frame in (1, 2, 3, 4, 5, 6, 5):
    scene.frame_set(frame)
render.image_settings.file_format, render.filepath = "OPEN_EXR", str(Path("cycles.exr").resolve())
bpy.ops.render.render(write_still=True)
