import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import surplusfit as sf

ROOT = Path(sf.__file__).parent
# From the top down; whatever is not named lies at the bottom.
ROOMS = [
    "__init__ __main__",
    "cli",
    "report plots",
    "batch _workers _overview",
    "assessment _candidates _assessment_result",
    "analysis",
    "io",
    "models",
    "datapoor",
]


def level(room):
    return next((depth for depth, rooms in enumerate(ROOMS) if room in rooms.split()), len(ROOMS))


def test_imports_run_one_way():
    upward = []
    for path in ROOT.rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                rooms = [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]
                upward += [(path.name, room) for room in rooms if level(room) < level(parts[0])]
    assert upward == []


@pytest.mark.parametrize("module", [sf, sf.datapoor, sf.plots])
def test_every_public_name_exists_and_is_documented(module):
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


@pytest.mark.parametrize(
    "words", [["--help"], ["estimate", "--biomass=100", "--catch=5", "--natural-mortality=0.2", "--biomass-cv=0.2"]]
)
def test_help_and_estimate_load_no_slow_library(words):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "surplusfit", *words], capture_output=True, text=True, check=True
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "surplusfit" in loaded
    assert not loaded & {"pandas", "lmfit", "statsmodels", "numba", "matplotlib", "scipy"}


def test_kernels_run_where_no_cache_can_be_written():
    # A function with no source file has nowhere to be cached, as in a read-only install with no home.
    code = "from surplusfit.models._compile import kernel; print(kernel(lambda x: 2 * x)(21))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, env=os.environ)
    assert done.stdout == "42\n"
