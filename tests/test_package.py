import ast
import dataclasses
import graphlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import surplusfit as sf
from surplusfit.models import registry

ROOT = Path(sf.__file__).parent
# From the top down. Whatever is not named lies between data and messages.
ROOMS = [
    "__init__ __main__ _compat",
    "cli",
    "web",
    "jobs",
    "report plots",
    "storage",
    "batch evaluation",
    "assessment",
    "advice",
    "analysis",
    "importers",
    "models",
    "datapoor",
    "io",
    "memory",
    "data",
    "",
    "messages",
    "_formatting errors limits",
]
STAGES = ["formats", "layout", "series"]
# A result prints itself through the one module that knows how each result reads.
THE_CALL_UPWARD = (("_results",), ("report", "text", "results"))
TREES = {
    path.relative_to(ROOT).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for path in ROOT.rglob("*.py")
}


def level(file):
    return next((depth for depth, rooms in enumerate(ROOMS) if file[0] in rooms.split()), ROOMS.index(""))


def file_of(module):
    return next((place for place in (module, (*module, "__init__")) if place in TREES), None)


def imported_by_statement(file):
    """The package's files that one file imports: at its top, inside a function, or for types alone."""
    for node in ast.walk(TREES[file]):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("surplusfit")):
            parts = node.module.split(".") if node.module else []
            module = (*file[: len(file) - node.level], *parts) if node.level else tuple(parts[1:])
            yield from (file_of((*module, alias.name)) or file_of(module) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (file_of(tuple(a.name.split(".")[1:])) for a in node.names if a.name.startswith("surplusfit"))


def imported_by_string(file):
    """In a file that calls import_module, each module that a string names, from the file's folder or the top."""
    nodes = list(ast.walk(TREES[file]))
    if not any(isinstance(node, ast.Name) and node.id.endswith("import_module") for node in nodes):
        return
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            module = tuple(node.value.partition(":")[0].strip(".").split("."))
            found = file_of((*file[:-1], *module)) or file_of(module)
            if found and found != file:
                yield found


IMPORTS = {(file, other) for file in TREES for other in (*imported_by_statement(file), *imported_by_string(file))}


def test_the_search_for_imports_sees_those_by_string():
    assert (("storage", "encoding"), ("batch", "result")) in IMPORTS
    assert (("models", "registry"), ("models", "bayesian", "model")) in IMPORTS


def test_rooms_import_only_from_those_below_but_for_one_call():
    assert [(file, other) for file, other in IMPORTS if level(other) < level(file)] == [THE_CALL_UPWARD]


def test_the_stages_of_reading_import_only_from_earlier_ones():
    stages = [
        (file, other) for file, other in IMPORTS if file[0] == other[0] == "io" and {file[1], other[1]} <= set(STAGES)
    ]
    assert stages
    assert [(file, other) for file, other in stages if STAGES.index(other[1]) > STAGES.index(file[1])] == []


def test_no_files_import_each_other_in_a_circle():
    graph = {file: {other for own, other in IMPORTS - {THE_CALL_UPWARD} if own == file} for file in TREES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(TREES)


def test_private_names_are_reached_only_in_libraries_that_have_no_public_way():
    files = {path.name for path in ROOT.rglob("*.py") if "SLF001" in path.read_text(encoding="utf-8")}
    assert files <= {"workers.py", "kernels.py", "kernel_cache.py"}


def decisions_by_method(tree):
    """The lines that compare with a method's name, or look one up in a table that is written on the spot."""

    def names_a_method(node):
        is_name = isinstance(node, ast.Constant) and node.value in registry.methods()
        return is_name or (isinstance(node, ast.Name) and node.id == "DEFAULT_METHOD")

    for node in ast.walk(tree):
        parts = []
        if isinstance(node, ast.Compare):
            sides = [node.left, *node.comparators]
            parts = [*sides, *(item for side in sides for item in getattr(side, "elts", ()))]
        elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.value, ast.Dict):
            parts = node.value.keys
        elif isinstance(node, ast.MatchValue):
            parts = [node.value]
        if any(map(names_a_method, parts)):
            yield node.lineno


@pytest.mark.parametrize(
    "code", ['m == "bayesian"', "m != DEFAULT_METHOD", 'm in ("process", "x")', '{"state-space": 1}.get(m)']
)
def test_the_search_for_decisions_by_method_sees_each_form(code):
    assert list(decisions_by_method(ast.parse(code))) == [1]


def test_nothing_outside_a_family_tests_for_a_method_by_name():
    outside = {file: tree for file, tree in TREES.items() if file[0] != "models" or len(file) < 3}
    assert [(file, line) for file, tree in outside.items() for line in decisions_by_method(tree)] == []
    users = [file for file, tree in outside.items() if "DEFAULT_METHOD" in ast.dump(tree)]
    assert users == [("models", "registry")]


def is_documented(value):
    """Python gives a dataclass or a named tuple with no docstring its signature for one."""
    made_up = re.match(rf"{getattr(value, '__name__', '')}\(", value.__doc__ or "")
    return bool(value.__doc__) and not made_up


def test_a_dataclass_with_no_docstring_is_not_taken_for_documented():
    assert not is_documented(dataclasses.make_dataclass("Bare", ["x"]))


@pytest.mark.parametrize("module", [sf, sf.datapoor, sf.plots])
def test_every_public_name_exists_and_is_documented(module):
    assert [name for name in module.__all__ if not is_documented(getattr(module, name))] == []


def test_jobs_neither_print_nor_change_the_working_directory():
    forbidden = {"print", "chdir", "stdout", "stderr", "terminal", "typer"}
    for file, tree in TREES.items():
        if file[0] == "jobs":
            assert forbidden.isdisjoint(re.findall(r"(?:id|attr|module|name)='(?:\w+\.)*(\w+)'", ast.dump(tree))), file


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
