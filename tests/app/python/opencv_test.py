"""Poses, lenses and labels, against OpenCV itself."""

import cv2
import numpy as np
import olema
import pytest
from support import GLOW, SUN, card, sheet, stage

LENSES = [[-0.3, 0.1, 0.004, -0.003], [0.15, 0.05, 0, 0.01, -0.02], [0.6, 0.1, 0.002, 0.001, 0.01, 0.95, 0.2, 0.02]]
SIZE = [160, 120]


def pose(turn, place):
    return np.vstack([np.column_stack([cv2.Rodrigues(np.array(turn, float))[0], place]), [0, 0, 0, 1]])


def room(distortion):
    keys = {1: pose([0.1, 0.2, 0.1], [0.2, 0, -1]), 2: pose([0.15, 0.1, 0.2], [0.3, 0.1, -1.2])}
    camera = {
        "matrix": {"keys": keys},
        "convention": "opencv",
        "intrinsics": {"fx": 110, "fy": 100, "cx": 76, "cy": 63},
        "distortion": distortion,
    }
    walls = {"shape": "cube", "scale": 3, "material": {**GLOW, "emission": "0.5 + 0.5 * sin(5 * P)"}}
    return stage(
        walls,
        {"shape": "torus", "translate": [1, 0.5, 1.5], "material": GLOW},
        camera=camera,
        image={"resolution": SIZE},
    )


def project(points, annotations):
    to_camera = np.array(annotations["world_to_camera"])
    K, distortion = np.array(annotations["K"]), np.array(annotations["distortion"])
    return cv2.projectPoints(
        points.reshape(-1, 3).astype(float), cv2.Rodrigues(to_camera[:3, :3])[0], to_camera[:3, 3], K, distortion
    )[0].reshape(*points.shape[:-1], 2)


@pytest.mark.parametrize("distortion", LENSES)
def test_every_pixel_has_the_point_and_the_flow_that_opencv_gives_it(distortion):
    frame, later = (olema.render(room(distortion), number, ["position", "flow", "id"]) for number in (1, 2))
    pixels = np.dstack(np.meshgrid(*map(np.arange, SIZE)))
    assert (frame["id"] > 0).all() and (frame["rgba"][..., 3] == 1).all()
    walls = frame["id"] == 1
    assert np.abs(np.abs(frame["position"][walls]).max(-1) - 3).max() < 0.002
    assert np.abs(project(frame["position"], frame.annotations) - pixels).max() < 0.01
    landing = project(frame["position"], later.annotations)
    inside = ((landing > 0) & (landing < SIZE)).all(-1)
    assert np.abs(pixels + frame["flow"] - landing)[inside].max() < 0.05


@pytest.mark.parametrize("rasterizer", ["interleave", "interval"])
def test_a_streak_bends_as_the_lens_does(rasterizer):
    ends = np.array([[-3.5, 2, 0], [3.5, 2, 0]])
    dot = card(-0.03, -0.03, 0.03, 0.03, translate={"keys": {0.75: ends[0], 1.25: ends[1]}})
    scene = stage(
        dot,
        camera={"intrinsics": {"fx": 110}, "distortion": LENSES[0]},
        image={"resolution": SIZE, "samples": 1024, "pixel_type": "float"},
        render={"rasterizer": rasterizer},
    )
    frame = olema.render(scene)
    path, alpha = project(np.linspace(*ends, 200), frame.annotations), frame["rgba"][..., 3]
    for first in range(24, 136, 8):
        rows, columns = np.indices((SIZE[1], 8))
        weights = alpha[:, first : first + 8] / alpha[:, first : first + 8].sum()
        assert (rows * weights).sum() == pytest.approx(np.interp(first + (columns * weights).sum(), *path.T), abs=0.25)


def test_a_lit_picture_and_its_sky_are_the_pinhole_s_remapped():
    sky = np.dstack([np.abs(np.sin(np.indices((32, 64)).sum(0) / scale)) for scale in (2, 3, 4)])
    objects = [{"shape": "sphere", "translate": [3, 1, 0]}, {"shape": "plane", "scale": 5, "translate": [2, -0.5, -1]}]
    lights, look = [*SUN, {"type": "environment", "texture": "sky"}], {"position": [0, 1, 5], "look_at": [0, 1, 0]}
    bent = olema.render(
        stage(
            *objects,
            lights=lights,
            camera={**look, "intrinsics": {"fx": 110}, "distortion": LENSES[0]},
            image={"resolution": SIZE},
        ),
        images={"sky": sky},
    )
    wide = olema.render(
        stage(*objects, lights=lights, camera={**look, "intrinsics": {"fx": 220}}, image={"resolution": [520, 400]}),
        images={"sky": sky},
    )
    pixels = np.dstack(np.meshgrid(*map(np.arange, SIZE))).reshape(-1, 1, 2).astype(float)
    source = cv2.undistortPointsIter(
        pixels,
        np.array(bent.annotations["K"]),
        np.array(LENSES[0]),
        None,
        np.array(wide.annotations["K"]),
        (cv2.TERM_CRITERIA_COUNT, 100, 0),
    )
    wanted = cv2.remap(cv2.blur(wide["rgba"], (3, 3)), source.reshape(120, 160, 2).astype("f4"), None, cv2.INTER_LINEAR)
    assert np.abs(bent["rgba"] - wanted).mean() < 0.01


def test_tumbles_blur_about_their_own_axes():
    random = np.random.default_rng(1)
    for _ in range(10):
        start, spin = pose(random.normal(size=3) * 2, [0, 0, 0]), random.normal(size=3) * 0.5
        scale = np.diag([*random.uniform(0.5, 2, 3) * [random.choice([-1, 1]), 1, 1], 1])
        keys = {0: start @ scale, 4: pose(spin, [4, 0, 0]) @ start @ scale}
        found = olema.render(stage(card(-1, -1, 1, 1, matrix={"keys": keys}))).annotations["objects"][0]["matrix"]
        assert np.allclose(found, pose(spin / 4, [1, 0, 0]) @ start @ scale, atol=1e-9)


@pytest.mark.parametrize("lens", [{"intrinsics": {"fx": 100}, "distortion": LENSES[0]}, {"orthographic_height": 2.4}])
def test_tracks_follow_a_deforming_sheet_behind_a_post(lens):
    mesh = sheet(9)
    flat = mesh["vertices"] * [1, 1, 0]
    mesh["vertices"] = {"keys": {1: flat, 9: flat * [0.5, 1, 0] + [1, 0, 0]}}
    scene = stage({"mesh": mesh, "material": GLOW}, card(0.4, -2, 0.6, 2, 0.01), camera=lens)
    annotations = olema.render(scene).annotations

    def seen(points):
        if annotations["orthographic"]:
            return points[..., :2] * [20, -20] + [32, 24]
        return project(points, annotations) + 0.5

    start = np.array([[0, 0.3, 0], [-0.713, -0.622, 0]])
    wanted = np.linspace(start, start * [0.5, 1, 0] + [1, 0, 0], 9).transpose(1, 0, 2)
    places, visible = olema.track(scene, seen(start), frames=range(1, 10))
    assert np.abs(places - seen(wanted)).max() < 0.02
    clear = np.abs(np.abs(wanted[..., 0] - 0.5) - 0.1) > 0.04
    assert np.array_equal(visible[clear], np.abs(wanted[..., 0] - 0.5)[clear] > 0.1) and not visible.all()


def test_flow_is_the_same_for_a_matrix_and_for_moving_vertices():
    mesh, turn = sheet(5), np.eye(4)
    mesh["faces"] = mesh["faces"][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    turn[:3, :3] = cv2.Rodrigues(np.array([0.2, 0.1, 1]))[0]
    moved = {**mesh, "vertices": {"keys": {1: mesh["vertices"], 2: mesh["vertices"] @ turn[:3, :3].T}}}
    flows = [
        olema.render(stage({**each, "material": GLOW, "shading_rate": 16}), passes=["flow"])["flow"]
        for each in ({"mesh": mesh, "matrix": {"keys": {1: np.eye(4), 2: turn}}}, {"mesh": moved})
    ]
    assert np.abs(flows[0]).max() > 10 and np.abs(flows[0] - flows[1]).max() < 0.002


def test_tracks_are_hidden_exactly_behind_outlines():
    post = card(0.012, -2, 0.031, 2, 1, translate={"keys": {1: [1, 0, 0], 2: [0, 0, 0]}})
    scene = stage(card(-0.5, -0.5, 0.5, 0.5), post, {"shape": "torus", "scale": 0.3, "translate": [-1, 0, 0]})
    pixels = np.random.default_rng(1).uniform(0, [40, 48], (4000, 2))
    visible = olema.track(scene, pixels, frames=[1, 2])[1]
    assert visible[:, 0].all()
    assert np.array_equal(~visible[:, 1], (pixels[:, 0] > 32.3) & (pixels[:, 0] < 32.775))


def test_tracks_refuse_a_place_outside_the_picture():
    with pytest.raises(olema.SceneError, match="pixels: row 1"):
        olema.track(stage(card(0, 0, 1, 1)), [[1, 1], [np.nan, 1]], frames=[1])
