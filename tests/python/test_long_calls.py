"""Progress, Ctrl-C, threads and memory."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import python, timeless

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")

ENDLESS = {
    "solve": lambda **more: filapol.solve("baseline", mesh=(1400, 700), **more),
    "simulate": lambda **more: filapol.simulate("baseline", precision=1e-5, **more),
    "evolve": lambda **more: filapol.evolve("crowded", until=50, tolerance=1e-7, **more),
    "sweep": lambda **more: filapol.sweep("crowded", vary={"D_B": "1:9:100000"}, threads=3, **more),
    "optimize": lambda **more: filapol.optimize("crowded", maximize="polarization", starts=999,
                                                free={"v_F": (0, 1), "D_M": (0.1, 9)}, **more),
    "uncertainty": lambda **more: filapol.uncertainty("crowded", spread={"L": 2}, **more),
    "fit": lambda **more: filapol.fit("examples/pom1/all.toml", starts=999, **more),
    "converge": lambda **more: filapol.converge("par", levels=11, **more),
    "validate": lambda **more: filapol.validate(**more),
}


@pytest.mark.parametrize("command", ENDLESS)
def test_ctrl_c_ends_a_call_and_leaves_nothing_behind(command):
    before = filapol.solve("crowded").observables
    descriptors = os.listdir("/proc/self/fd")
    running = threading.Event()

    def press_ctrl_c():  # which this thread can do only if the call has released the GIL
        if running.wait(60):
            os.kill(os.getpid(), signal.SIGINT)

    with ThreadPoolExecutor() as pool, pytest.raises(KeyboardInterrupt):
        pool.submit(press_ctrl_c)
        ENDLESS[command](progress=lambda now: now.seconds > 0.3 and running.set())
    assert filapol.solve("crowded").observables == before
    assert os.listdir("/proc/self/fd") == descriptors
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


class Enough(Exception):
    pass


def test_a_run_reports_its_progress_and_resumes_from_its_folder():
    seen, home = [], Path.cwd()

    def stop_once_saved(now):
        seen.append(now)
        assert filapol.solve("small_box").ok  # a watch may compute too
        os.chdir("/")
        if (home / "out/checkpoint.h5").exists():
            os.chdir(home)
            raise Enough

    def walk(**more):
        return filapol.simulate("small_box", threads=1, **more)

    with pytest.raises(Enough):
        walk(precision=1e-5, output="out", progress=stop_once_saved)
    assert seen[-1].seconds >= 1 and 0 <= seen[-1].fraction < 1 and seen[-1].seconds_left > 0
    assert "left" in str(seen[-1])
    resumed = walk(precision=0.5, output="out", resume=True)
    assert resumed.summary["simulation"]["duration"] > walk(precision=0.5).summary["simulation"][
        "duration"]
    assert walk(precision=0.5, output="out", resume=True).summary == resumed.summary


def test_a_sweep_is_helped_by_a_spawned_worker():
    def find_worker(now):
        for process in Path("/proc").glob("[0-9]*"):
            try:
                status = (process / "status").read_text()
            except OSError:
                continue
            if "Name:\tfilapol-worker" in status and f"PPid:\t{os.getpid()}\n" in status:
                raise Enough

    with pytest.raises(Enough):
        ENDLESS["sweep"](progress=find_worker)
    alone, helped = (filapol.sweep("crowded", vary={"D_B": "1:9:100"}, threads=n) for n in (1, 3))
    assert timeless(alone.summary) == timeless(helped.summary)


def test_the_bar_shows_in_a_log_only_if_asked_for(capsys):
    filapol.simulate("small_box", max_seconds=1.8, threads=1)
    assert capsys.readouterr().err == ""
    filapol.simulate("small_box", max_seconds=1.8, threads=1, progress=True)
    assert capsys.readouterr().err.startswith("[#")


def test_threads_get_what_one_thread_gets():
    shared = filapol.solve("pom1")

    def work(n):
        cell = filapol.solve("small_box", L=f"{1000 + n} nm")
        swept = filapol.sweep("small_box", vary={"D_B": [1, n + 2]})
        return (cell.observables, cell.membrane.density.sum(), swept.summary["points"],
                shared.bulk.density.sum())

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(work, range(24)))
    assert together == [work(n) for n in range(24)]


def test_the_interpreter_ends_well_while_a_daemon_thread_computes():
    assert python("""
        import itertools, threading, filapol
        case = filapol.Case("small_box")
        cell = filapol.solve(case)
        threading.Thread(daemon=True, target=lambda: [
            None for _ in itertools.count() if not cell.table()]).start()
        running = threading.Event()
        threading.Thread(daemon=True, target=lambda: filapol.sweep(
            "crowded", vary={"D_B": "1:9:100000"}, progress=lambda now: running.set())).start()
        running.wait()
        cell.table(), repr(case)  # which wait for no turn
        print("over")
    """) == "over\n"


def test_ten_thousand_calls_do_not_grow_the_memory():
    grown, descriptors = python("""
        import ctypes, gc, os, pickle, filapol

        class Heap(ctypes.Structure):
            _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped e f used g h".split()]

        def in_use():
            gc.collect()
            mallinfo2 = ctypes.CDLL(None).mallinfo2
            mallinfo2.restype = Heap
            heap = mallinfo2()
            return heap.used + heap.mapped, len(os.listdir("/proc/self/fd"))

        def calls(count):
            for n in range(count):
                cell = filapol.solve("small_box", L=f"{1000 + n} nm", tolerance=1e-3)
                cell.observables
                if n % 100 == 0:
                    cell.summary, cell.membrane, pickle.loads(pickle.dumps(cell))
                    filapol.sweep("small_box", vary={"D_B": [1, 2]}).table()
                    filapol.evolve("small_box", bleach=0.3, times=[1], tolerance=0.01).frames
                    try:
                        filapol.solve("small_box", L=-1)
                    except ValueError:
                        pass

        calls(300)
        before = in_use()
        calls(10_000)
        print(*(now - then for now, then in zip(in_use(), before)))
    """, PYTHONMALLOC="malloc").split()
    assert int(grown) < 10_000 * 16  # half of what one lost block for each call would take
    assert int(descriptors) == 0
