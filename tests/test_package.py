import ast
import graphlib
import os
import re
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
    "jobs",
    "report plots",
    "storage",
    "batch",
    "assessment",
    "advice",
    "analysis",
    "io",
    "models",
    "datapoor",
]
SOURCES = {
    path.relative_to(ROOT).with_suffix("").parts: path.read_text(encoding="utf-8") for path in ROOT.rglob("*.py")
}


def level(room):
    return next((depth for depth, rooms in enumerate(ROOMS) if room in rooms.split()), len(ROOMS))


def imported_by(file):
    """The package's files that one file imports: at its top, inside a function, or for types alone."""
    for node in ast.walk(ast.parse(SOURCES[file])):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = (*file[: len(file) - node.level], *(node.module.split(".") if node.module else ()))
            for alias in node.names:
                places = ((*module, alias.name), (*module, alias.name, "__init__"), module, (*module, "__init__"))
                yield next(place for place in places if place in SOURCES)


def test_rooms_import_only_from_those_below():
    assert [(file, other) for file in SOURCES for other in imported_by(file) if level(other[0]) < level(file[0])] == []


def test_no_files_import_each_other_in_a_circle():
    order = graphlib.TopologicalSorter({file: set(imported_by(file)) for file in SOURCES}).static_order()
    assert set(order) == set(SOURCES)


def test_nothing_outside_a_family_tests_for_a_method_by_name():
    outside = {file: text for file, text in SOURCES.items() if file[0] != "models" or len(file) < 3}
    assert [file for file, text in outside.items() if re.search(r'method"?[])]? (==|!=|in|not in) \(?"', text)] == []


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
    code = "from surplusfit.models.kernels import kernel; print(kernel(lambda x: 2 * x)(21))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, env=os.environ)
    assert done.stdout == "42\n"
