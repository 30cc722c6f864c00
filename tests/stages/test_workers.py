"""Workers share the cores, and one compilation of the solver."""

import os
import shutil
import sys
import time

import pytest

from campaigns import ENV, EXAMPLES
from labs import Lab, install
from lapshear import threads
from lapshear.stages.workers import run_each

# Three workers, each with two threads, use a solver that compiles in an instant.
SMALL_SOLVER = """
import multiprocessing, os, pathlib, sys
from concurrent.futures import ThreadPoolExecutor

from lapshear import compilation, threads
from lapshear.cli.progress import announce_compilation
from lapshear.stages.workers import run_each


def add(a, b, c, d, e):
    return a + b + c + d + e


def job(name):
    from lapshear.cohesive import kernel

    kernel._follow = add
    with ThreadPoolExecutor(2) as pool:
        return sum(pool.map(lambda a: kernel.follow(a, 1, 1, 1, 1), (1, 2)))


def die_once(is_kept):
    if not pathlib.Path("died").exists():
        pathlib.Path("died").touch()
        os._exit(1)


if __name__ == "__main__":
    compilation.hooks.announce = die_once if "die" in sys.argv else announce_compilation
    if "alone" in sys.argv:
        print([job("a")])
    else:
        multiprocessing.set_start_method("spawn" if "spawn" in sys.argv else None)
        threads.usable_cores = lambda: 3
        print(sorted(result or 0 for _, result in run_each(job, "abc", len)))
"""
COMPILING = "compiling the cohesive solver"


@pytest.fixture
def small_solver(tmp_path):
    """Runs it. A file that is named __pycache__ then leaves numba no folder, even for root."""
    (tmp_path / "solver.py").write_text(SMALL_SOLVER)
    lab = Lab(tmp_path, without_user_cache(ENV, tmp_path / "solver.py"))
    return lambda *words: lab.run(sys.executable, "solver.py", *words)


def without_user_cache(env, file):
    return env | dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(file))


@pytest.mark.parametrize("start", ["usual", "spawn"])
def test_one_worker_compiles_and_says_so_and_the_next_run_does_not(small_solver, start):
    text = small_solver(start)
    assert text.count(COMPILING) == 1 and "Later runs" in text and "[11, 11, 11]" in text
    assert small_solver("alone") == "[11]\n"


@pytest.mark.parametrize(("how", "results"), [("alone", "[11]"), ("usual", "[11, 11, 11]")])
def test_without_a_cache_folder_it_still_compiles_once(small_solver, tmp_path, how, results):
    (tmp_path / "__pycache__").touch()
    text = small_solver(how)
    assert text.count(COMPILING) == 1 and "NUMBA_CACHE_DIR" in text and results in text


def test_a_cache_that_cannot_be_read_is_done_without(small_solver, tmp_path):
    small_solver("alone")
    (index,) = tmp_path.glob("__pycache__/*.nbi")
    index.unlink()
    index.mkdir()
    assert "[11]" in small_solver("alone")


def test_a_worker_that_dies_while_it_compiles_holds_up_no_other(small_solver):
    assert small_solver("die") == "[0, 11, 11]\n"


def test_a_stage_compiles_the_real_solver_once_without_a_cache_folder(tmp_path):
    source = install(tmp_path / "site-packages")
    (blocked := source / "lapshear/cohesive/kernel/__pycache__").touch()
    lab = Lab.new(tmp_path / "lab")
    lab = Lab(lab.root, without_user_cache(lab.env, blocked)).using(source)
    for name in "ab":
        shutil.copytree(EXAMPLES / "three-adhesives", lab / "data/raw" / name)
        for file in (lab / "data/raw" / name / "joints").iterdir():
            file.write_text(file.read_text().partition("sweep:")[0])
    stages = ("ingest", "validate", "reduce", "fit", "predict")
    compilations = [lab.run("lapshear", "stage", stage).count(COMPILING) for stage in stages]
    assert compilations == [0, 0, 0, 0, 1]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no affinity")
def test_threads_follow_the_affinity():
    usual = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, {min(usual)})
        assert threads.thread_count() == 1
    finally:
        os.sched_setaffinity(0, usual)


def test_workers_share_the_cores_and_the_last_gets_them_all(monkeypatch):
    def job(name):
        deadline = time.monotonic() + 60
        while name == "last" and threads.thread_count() < 8 and time.monotonic() < deadline:
            time.sleep(0.01)
        return threads.thread_count()

    def counts(*names):
        return dict(run_each(job, names, len))

    monkeypatch.setattr(threads, "usable_cores", lambda: 8)
    assert counts("lone") == {"lone": 8}
    assert counts("first", "last") == {"first": 4, "last": 8}
    assert threads.thread_count() == 8
