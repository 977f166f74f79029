"""Threads, forks, signals, memory and the examples."""

import json
import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import olema
import pytest
from support import GLOW, SUN, card, sheet, stage

SCENES = Path(__file__).resolve().parents[3] / "scenes"
SLOW = stage({"shape": "sphere"}, lights=SUN, image={"resolution": [8000, 2000], "samples": 1024})


def picture(seed):
    return olema.render(stage({"mesh": sheet(12), "rotate": [0, 9 * seed, 0]}, {"shape": "torus"}, lights=SUN))["rgba"]


def threads_after_rendering(_):
    olema.render(stage({"shape": "sphere"}, lights=SUN, image={"resolution": [600, 600]}))
    return len(os.listdir("/proc/self/task"))


def test_threads_and_workers_that_fork_among_them_get_the_same_pixels():
    wanted = [picture(seed) for seed in range(6)]
    with ThreadPoolExecutor(3) as threads:
        busy = threads.map(picture, list(range(6)) * 10)
        for _ in range(3):
            with multiprocessing.get_context("fork").Pool(2) as workers:
                assert np.array_equal(workers.map_async(picture, range(6)).get(60), wanted)
        assert np.array_equal(list(busy), wanted * 10)


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core")
def test_a_forked_worker_has_threads_of_its_own():
    threads_after_rendering(0)
    with multiprocessing.get_context("fork").Pool(1) as workers:
        assert workers.map_async(threads_after_rendering, [0]).get(60)[0] > 1


def count_objects(_):
    return len(olema.render(stage({"shape": "torus"}, lights=SUN)).annotations["objects"])


def test_a_worker_may_fork_while_a_thread_finds_annotations():
    with ThreadPoolExecutor(2) as threads:
        busy = threads.map(count_objects, range(300))
        for _ in range(5):
            with multiprocessing.get_context("fork").Pool(1) as workers:
                assert workers.map_async(count_objects, [0]).get(60) == [1]
        assert sum(busy) == 300


def test_a_signal_s_handler_may_fork():
    script = f"""
import olema, os, signal
signal.signal(signal.SIGALRM, lambda *_: os.fork() or os._exit(0))
signal.setitimer(signal.ITIMER_REAL, 0.05)
olema.render({stage({"shape": "sphere"}, lights=SUN, image={"resolution": [2000, 1000], "samples": 256})})
"""
    assert subprocess.run([sys.executable, "-B", "-c", script], timeout=120, check=False).returncode == 0


def test_ctrl_c_stops_a_render():
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        olema.render(SLOW)
    assert picture(0).max() > 0


def test_the_interpreter_may_end_while_a_daemon_renders():
    script = f"import olema, threading, time; threading.Thread(target=olema.render, args=[{SLOW}], daemon=True).start(); time.sleep(0.3)"
    assert subprocess.run([sys.executable, "-B", "-c", script], timeout=120, check=False).returncode == 0


def test_memory_stays_within_the_budget():
    renderer, random = olema.Renderer(cache_megabytes=5), np.random.default_rng(1)

    def megabytes_after(calls):
        for _ in range(calls):
            mesh = sheet(20)
            mesh["vertices"] += random.random(3)
            scene = stage(
                {"mesh": mesh, "material": {"base_color": 'texture("a", uv)'}},
                card(0, 0, 1, 1, material=GLOW),
                image={"resolution": [8, 8]},
            )
            renderer.render(scene, images={"a": random.random((256, 256))})
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6

    assert -megabytes_after(40) + megabytes_after(160) < 40


def test_the_views_example_has_cameras_that_fit_its_depths():
    subprocess.run([sys.executable, "-B", SCENES / "views.py", SCENES / "top.obj", "views", "--count", "2"], check=True)
    for view, camera in enumerate(json.loads(Path("views/cameras.json").read_text())):
        depth = np.load(f"views/{view:04}.depth.npy")
        rows, columns = np.nonzero(depth < 1e9)
        seen = np.linalg.inv(camera["K"]) @ [columns, rows, np.ones_like(rows)] * depth[rows, columns]
        world = np.linalg.inv(camera["world_to_camera"]) @ [*seen, np.ones_like(rows)]
        assert 0.3 < np.abs(world[:3]).max() < 0.501


def test_the_data_set_example_has_boxes_that_fit_its_masks():
    subprocess.run([sys.executable, "-B", SCENES / "dataset.py", "data", "--count", "1"], check=True)
    sample, boxes = np.load("data/0000.npz"), json.loads(Path("data/coco.json").read_text())["annotations"]
    assert boxes and np.abs(sample["flow"]).max() > 1 and not np.array_equal(sample["blurred"], sample["sharp"])
    for box in boxes:
        rows, columns = np.nonzero(sample["mask"] == box["id"])
        assert box["bbox"] == [columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1] and box["area"] == len(
            rows
        )
