"""Evaluated meshes, and the cages of subdivision surfaces."""

from __future__ import annotations

import hashlib
import io
from typing import Any

import numpy as np

from .output import Map, Output, read_numbers

MESH_MOTION = ("vertices", "normals", "corner_normals")


def describe_mesh(thing: Any, cage: Map, uv_maps: list[str], color_layers: list[str], output: Output) -> Map | None:
    """The names are those that its materials read. An empty one is the mesh's own choice."""
    mesh = thing.data
    if not mesh.polygons:
        return None
    starts, counts = (read_numbers(mesh.polygons, name, kind="i4") for name in ("loop_start", "loop_total"))
    # Each face's corners are together, but the faces may be in any order.
    corners = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    faces = read_numbers(mesh.loops, "vertex_index", kind="i4")[corners]
    arrays = {"vertices": read_numbers(mesh.vertices, "co", 3), "faces": faces, "counts": counts}
    own_uvs = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    if layer := _one_layer(thing, mesh.uv_layers, uv_maps or [""], own_uvs, "uv map", output):
        arrays["corner_uvs"] = read_numbers(layer.data, "uv", 2)[corners]
    colors = mesh.color_attributes
    own_colors = colors[max(colors.render_color_index, 0)] if colors else None
    if layer := _one_layer(thing, colors, color_layers, own_colors, "colour attribute", output):
        arrays["colors"] = _colors_of(thing, layer, output)
    if (slots := read_numbers(mesh.polygons, "material_index", kind="i4")).any():
        arrays["face_materials"] = slots
    if not cage:
        arrays |= _normals_of(mesh, corners)
    elif "creases" not in cage:
        arrays |= _creases_of(mesh, corners)
        if _has_vertex_creases(mesh):
            output.warn(thing.name, "the creases of its vertices are left out")
    return {key: output.add_array(array) for key, array in arrays.items()}


def _normals_of(mesh: Any, corners: Any) -> Map:
    smooth = read_numbers(mesh.polygons, "use_smooth", kind="?")
    if not smooth.any():
        return {}
    # Blender 4.1 keeps the corners' normals up to date by itself.
    if not hasattr(mesh, "calc_normals_split"):
        return {"corner_normals": read_numbers(mesh.corner_normals, "vector", 3)[corners]}
    if smooth.all() and not mesh.use_auto_smooth:
        return {"normals": read_numbers(mesh.vertices, "normal", 3)}
    mesh.calc_normals_split()
    return {"corner_normals": read_numbers(mesh.loops, "normal", 3)[corners]}


def _creases_of(mesh: Any, corners: Any) -> Map:
    # Blender 4.0 made them an attribute.
    if "crease_edge" in mesh.attributes:
        weights = read_numbers(mesh.attributes["crease_edge"].data, "value")
    elif hasattr(mesh.edges[0], "crease"):
        weights = read_numbers(mesh.edges, "crease")
    else:
        return {}
    edges = np.intersect1d(np.flatnonzero(weights), read_numbers(mesh.loops, "edge_index", kind="i4")[corners])
    ends = read_numbers(mesh.edges, "vertices", 2, "i4")[edges]
    return {"creases": np.column_stack([ends, 10 * weights[edges] ** 2])} if len(edges) else {}


def _has_vertex_creases(mesh: Any) -> bool:
    # Blender 4.0 made them an attribute.
    layers = [mesh.attributes["crease_vert"]] if "crease_vert" in mesh.attributes else []
    layers += getattr(mesh, "vertex_creases", None) or []
    return any(read_numbers(layer.data, "value").any() for layer in layers)


def _one_layer(thing: Any, layers: Any, names: list[str], own: Any, kind: str, output: Output) -> Any:
    """A mesh has only one of each kind: the first that is named and is there."""
    chosen = None
    for name in names:
        layer = layers.get(name) if name else own
        chosen = chosen or layer
        if layer != chosen or (name and layer is None):
            output.warn(thing.name, f"the {kind} {name or getattr(own, 'name', '')!r} is left out")
    return chosen or (own if names else None)


def _colors_of(thing: Any, layer: Any, output: Output) -> Any:
    colors = np.maximum(read_numbers(layer.data, "color", 4)[:, :3], 0)
    if layer.domain == "POINT":
        return colors
    vertices, count = read_numbers(thing.data.loops, "vertex_index", kind="i4"), len(thing.data.vertices)
    sums = np.column_stack([np.bincount(vertices, channel, count) for channel in colors.T])
    means = sums / np.maximum(np.bincount(vertices, minlength=count), 1)[:, None]
    if np.abs(means[vertices] - colors).max() > 0.05:
        output.warn(thing.name, "the colours of its faces' corners are averaged at each vertex")
    return means


def only_faces_of(mesh: Map, slot: int, output: Output) -> Map | None:
    """The faces that have one material."""
    kept = output.read_array(mesh["face_materials"]) == slot
    if not kept.any():
        return None
    corners = np.repeat(kept, output.read_array(mesh["counts"]))
    part = {key: value for key, value in mesh.items() if key != "face_materials"}
    for key in part.keys() & {"faces", "counts", "corner_uvs", "corner_normals"}:
        part[key] = output.add_array(output.read_array(mesh[key])[kept if key == "counts" else corners])
    if "creases" in part:
        starts, creases = output.read_array(part["faces"]), output.read_array(part.pop("creases"))
        ends, counts = np.roll(starts, -1), output.read_array(part["counts"])
        ends[np.cumsum(counts) - 1] = starts[np.cumsum(counts) - counts]
        edges = set(zip(starts, ends)) | set(zip(ends, starts))
        if own := [crease for crease in creases if (crease[0], crease[1]) in edges]:
            part["creases"] = output.add_array(np.array(own))
    return part


def write_obj_sequence(meshes: dict[int, Map], output: Output) -> str:
    """For a mesh whose faces change, by frame. Returns the files' name."""
    stem = hashlib.sha256(repr(meshes).encode()).hexdigest()[:20]
    for frame, mesh in meshes.items():
        arrays = {key: output.read_array(name) for key, name in mesh.items()}
        text = io.StringIO()
        for word, keys in (("v", ["vertices"]), ("vt", ["corner_uvs"]), ("vn", ["normals", "corner_normals"])):
            for rows in (arrays[key] for key in keys if key in arrays):
                np.savetxt(text, rows, word + " %.9g" * rows.shape[1])
        vertices = arrays["faces"] + 1
        corners, nothing = np.arange(len(vertices)) + 1, [""] * len(vertices)
        uvs: Any = corners if "corner_uvs" in arrays else nothing
        normals: Any = vertices if "normals" in arrays else corners if "corner_normals" in arrays else nothing
        words = [f"{v}/{t}/{n}".rstrip("/") for v, t, n in zip(vertices, uvs, normals)]
        for end, count in zip(np.cumsum(arrays["counts"]), arrays["counts"]):
            text.write("f " + " ".join(words[end - count : end]) + "\n")
        (output.assets / f"{stem}.{frame:04}.obj").write_text(text.getvalue())
    return f"{output.assets.name}/{stem}.####.obj"
