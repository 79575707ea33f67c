"""Timing, memory and the printing of a result against its target."""

import os
import subprocess
import sys
import time
import timeit
import tracemalloc
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory


def seconds(work, repeats=9):
    """The best of several warm runs."""
    work()
    return min(timeit.repeat(work, number=1, repeat=repeats))


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(what, value, unit="", most=None, least=None):
    target = f"at most {most}" if most is not None else f"at least {least}" if least is not None else ""
    missed = (most is not None and value > most) or (least is not None and value < least)
    print(f"{what:<68}{value:>9.2f} {unit:<6}{target}{'  MISSED' if missed else ''}", flush=True)


@cache
def _installed():
    folder = TemporaryDirectory()
    root = Path(__file__).parents[2]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder.name, root],
        check=True,
        capture_output=True,
    )
    return folder


def whole_process(words, cache_name="shared", status=0, **options):
    """Seconds and peak megabytes of the largest process, for a pip-installed copy with its own kernel cache."""
    folder = Path(_installed().name)
    (folder / "scratch").mkdir(exist_ok=True)
    environment = {**os.environ, "PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder / "caches" / cache_name)}
    # A child's peak memory starts from its parent's, so a small process stands in between.
    between = "import resource, subprocess, sys; code = subprocess.run(sys.argv[1:], stdout=-3, stderr=-3).returncode; "
    between += "print(code, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    command = [sys.executable, "-S", "-c", between, sys.executable, *map(str, words)]
    start = time.perf_counter()
    done = subprocess.run(command, env=environment, cwd=folder / "scratch", capture_output=True, check=True, **options)
    code, kilobytes = map(int, done.stdout.split())
    assert code == status, words
    return time.perf_counter() - start, kilobytes / 1024


def compiled_kernels(cache_name):
    return sorted(
        path.name.split(".")[1].split("-")[0] for path in Path(_installed().name, "caches", cache_name).rglob("*.nbi")
    )
