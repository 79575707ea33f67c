"""Windows and macOS cannot fork. With forking forbidden, each command gives the same numbers.

The page always starts its workers in that way, so its own tests cover it.
"""

import json
import subprocess
import sys

import pytest

from tests import stocks
from tests.command import run_json

WITHOUT_FORK = """
import multiprocessing, os
import surplusfit.cores
from surplusfit.cli.app import main

del os.fork
multiprocessing.set_start_method("spawn")
surplusfit.cores.FORKS = False
main()
"""


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("assess stocks/cod.csv --sensitivity --out", "sensitivity"),
        ("batch stocks --jobs 2 --out", "table"),
        ("evaluate stocks/cod.csv --procedures default --procedures rb --runs 4 --years 4 --jobs 2 --out", "table"),
    ],
)
def test_a_command_without_fork(words, key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stocks").mkdir()
    for seed, name in enumerate(("cod", "ling")):
        stocks.contrasted(observation_error=0.1, seed=seed).to_frame().to_csv(f"stocks/{name}.csv", index=False)
    (tmp_path / "command.py").write_text(WITHOUT_FORK)
    command = [sys.executable, "command.py", *words.split(), "spawned", "--json"]
    spawned = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert spawned[key] == run_json(*words.split(), "usual")[key]
    assert list((tmp_path / "spawned").glob("*.html"))
