"""Faults of the machine, made for real wherever that can be done."""

import contextlib
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.batch import run as batch_run
from surplusfit.batch import workers
from surplusfit.io.formats import workbooks
from surplusfit.report import folder as folders
from surplusfit.report import lock
from tests import stocks
from tests.cli.test_batch_command import cluster, long_table, wait_for
from tests.command import process, run, run_apart
from tests.io.test_reader import save_workbook

pytestmark = pytest.mark.long

QUICK = ["--replicates", 20, "--method", "observation", "--curve", "schaefer", "--initial-depletion", 0.9]
PACKAGE = Path(sf.__file__).parent


def capped(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def ends_plainly(done, status, words):
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (status, True, False), done.stderr


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    """A folder with six stocks, and the finished batch of them under out."""
    place = tmp_path_factory.mktemp("batch")
    long_table(place / "all.csv", "abcdef")
    assert run_apart("batch", "all.csv", "--out", "out", *QUICK, cwd=place).returncode == 0
    return place


@pytest.fixture
def place(earlier, tmp_path, monkeypatch):
    shutil.copytree(earlier, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


AGAIN = ["batch", "all.csv", "--out", "out", *QUICK, "--seed", 2]


def test_a_full_disk_keeps_every_earlier_result(place):
    before = contents(place / "out")
    ends_plainly(run_apart(*AGAIN, **capped(resource.RLIMIT_FSIZE, 20_000)), 1, "results.json cannot be written")
    assert contents(place / "out") == before


@pytest.mark.parametrize("fault", [MemoryError, sf.MachineError])
def test_a_worker_without_memory_is_no_failed_stock(place, monkeypatch, fault):
    def assess(history, **options):
        if history.name == "c":
            raise fault
        return sf.assess(history, **options)

    before = contents(place / "out")
    monkeypatch.setattr(batch_run, "assess", assess)
    result = run(*AGAIN, "--jobs", 1)
    assert (result.exit_code, "c could not be run" in result.stderr) == (1, True)
    changed = {name for name, content in contents(place / "out").items() if content != before[name]}
    assert {name[:8] for name in changed} == {f"stocks/{name}" for name in "abdef"}
    with pytest.warns(sf.SurplusfitWarning, match="no fault of the stock"):
        batch = sf.assess_many({name: stocks.history(range(1, 9)) for name in "bc"}, jobs=1)
    assert list(batch.table.outcome) == ["catch only", "not run"]


@pytest.mark.long
def test_a_batch_that_is_broken_twenty_times_ends_as_an_unbroken_one(earlier, tmp_path):
    shutil.copy(earlier / "all.csv", tmp_path)
    words, out = ["batch", "all.csv", "--out", "out", *QUICK], tmp_path / "out"
    command = [sys.executable, Path(__file__).with_name("breaking.py"), *map(str, words)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert set(json.loads(done.stdout)) == {1, -signal.SIGKILL}
    assert run_apart(*words, cwd=tmp_path).returncode == 0
    unbroken = contents(earlier / "out")
    assert [name for name, content in contents(out).items() if unbroken.pop(name, None) != content] + list(
        unbroken
    ) == []


def test_two_interrupts_end_the_workers_and_keep_what_is_finished(tmp_path):
    data, out = long_table(tmp_path / "all.csv", [f"s{n}" for n in range(30)]), tmp_path / "out"
    command = process("batch", data, "--out", out, "--jobs", 2, "--reports", *QUICK)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as running:
        # An interrupt undoes the stock that is being written, so only the second shows that the first is finished.
        wait_for(lambda: len(list(out.glob("stocks/s*/results.json"))) >= 2)
        for _ in range(2):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(running.pid, signal.SIGINT)
            time.sleep(0.3)
        said = running.communicate(timeout=30)[1]  # the pipe stays open while any worker lives
    assert (running.returncode, "Traceback" in said) == (1, False)
    assert 1 <= len(list(out.glob("stocks/*/results.json"))) < 30


@pytest.mark.long
@pytest.mark.parametrize("more", [30, 600])
def test_a_lost_scheduler_stops_the_batch_and_keeps_its_results(place, more):
    table = pd.read_csv("all.csv")
    pd.concat([table, *(table[table.stock == "a"].assign(stock=f"more {n}") for n in range(more))]).to_csv(
        "all.csv", index=False
    )
    before = contents(place / "out")
    with cluster(place) as (scheduler, client):
        words = process(*AGAIN, "--scheduler", client.scheduler.address)
        client.close()
        running = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
        wait_for(lambda: len(list(place.glob("out/stocks/*/results.json"))) > 6)
        scheduler.kill()
        said = running.communicate(timeout=120)[1]
    assert (running.returncode, "scheduler are lost" in said, "Traceback" in said) == (1, True, False), said
    after = contents(place / "out")
    assert (before.keys() <= after.keys(), after["summary.csv"]) == (True, before["summary.csv"])
    if more < 100:
        resumed = run(*AGAIN)
        assert (resumed.exit_code, "are finished and unchanged" in resumed.stderr) == (0, True)


def test_a_worker_with_another_version_is_refused_by_name(place):
    before = contents(place / "out")
    with cluster(place, "import surplusfit; surplusfit.__version__ = '0.0.7'") as (_, client):
        done = run_apart(*AGAIN, "--scheduler", client.scheduler.address)
    ends_plainly(done, 1, "has surplusfit 0.0.7")
    assert ("The worker tcp://127.0.0.1" in done.stderr, contents(place / "out")) == (True, before)


def test_a_worker_that_joins_later_is_refused_by_its_results():
    class Older(ThreadPoolExecutor):
        def submit(self, work, task):
            return super().submit(lambda: type(outcome := work(task))(outcome.row))

    with Older(1) as executor, pytest.raises(sf.MachineError, match="has surplusfit an earlier version"):
        sf.assess_many({"a": stocks.history(range(1, 9))}, executor=executor)


def test_runs_that_share_a_folder_take_turns(tmp_path, monkeypatch):
    def write(number):
        folders.Folder(tmp_path, "fit").write(dict.fromkeys(("a", "b"), b"%d" % number))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, range(20)))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    monkeypatch.setattr(lock, "_PATIENCE", 0.1)
    with folders.Folder(tmp_path, "batch").held():
        result = run("dcac", "widow_rockfish", "--natural-mortality=0.1", "--depletion-change=0.3", "--out", tmp_path)
    assert (result.exit_code, "Another run of surplusfit is writing" in result.stderr) == (1, True)


def test_a_summary_that_is_open_elsewhere_is_named_and_the_overview_stays_with_it(place, monkeypatch):
    def replace(source, target, real=os.replace):
        if Path(target).name == "summary.csv":
            raise PermissionError(13, "Permission denied")
        real(source, target)

    before = contents(place / "out")
    monkeypatch.setattr(os, "replace", replace)
    result = run(*AGAIN, "--jobs", 1)
    assert (result.exit_code, "summary.csv cannot be written" in result.stderr) == (1, True)
    at_top = [
        {name: data for name, data in files.items() if "/" not in name} for files in (before, contents(place / "out"))
    ]
    assert at_top[0] == at_top[1]


@pytest.mark.parametrize(
    "words",
    [
        "fit bluefish_simulated --replicates 1000000",
        "project bluefish_simulated --replicates 200000 --years 200",
        "assess bluefish_simulated --replicates 1000000",
        "fit wide.csv --replicates 1000",
        "fit bluefish_simulated --method bayesian --draws 170000",
    ],
)
def test_a_job_that_cannot_fit_in_memory_is_refused(words, tmp_path):
    if "wide" in words:
        noise = np.random.default_rng(1).lognormal(0, 0.2, (200, 2000))
        indices = {f"index_{n}": (np.linspace(9, 1, 2000) * noise[n]).round(2) for n in range(200)}
        pd.DataFrame({"year": range(2000), "catch": 5, **indices}).to_csv(tmp_path / "wide.csv", index=False)
    ends_plainly(run_apart(*words.split(), cwd=tmp_path, **capped(resource.RLIMIT_AS, 10**9)), 2, "the limit here is")


KERNELS = {
    "callee_kernel.py": "from .kernels import inner_kernel\n@inner_kernel\ndef callee(x):\n    return 1 * x\n",
    "caller_kernel.py": "from .callee_kernel import callee\nfrom .kernels import kernel\n"
    "@kernel\ndef caller(x):\n    return callee(x)\n",
}


def test_the_cache_serves_no_old_code_and_stops_no_run(tmp_path):
    """On a copy of the package with two small kernels more, which compile in a moment."""
    shutil.copytree(PACKAGE, tmp_path / "surplusfit", ignore=shutil.ignore_patterns("__pycache__"))
    for name, text in KERNELS.items():
        (tmp_path / "surplusfit" / "models" / name).write_text(text)
    code = "from surplusfit.models.caller_kernel import caller as c; print(c(21), sum(c.stats.cache_hits.values()))"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def answer(**limit):
        done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, **limit)
        assert done.stderr == b""
        return done.stdout.decode().split()

    assert [answer(**capped(resource.RLIMIT_FSIZE, 2000)), answer(), answer()] == [
        ["21", "0"],
        ["21", "0"],
        ["21", "1"],
    ]
    for ending, length in (("nbi", 0), ("nbc", 500)):
        os.truncate(next(tmp_path.rglob(f"*.{ending}")), length)
        assert [answer(), answer()] == [["21", "0"], ["21", "1"]]
    (tmp_path / "surplusfit" / "models" / "callee_kernel.py").write_text(
        KERNELS["callee_kernel.py"].replace("1 *", "2 *")
    )
    assert (answer(), len(list(tmp_path.rglob("*.nbi")))) == (["42", "0"], 1)


def test_every_kernel_lies_in_a_file_that_the_cache_watches():
    users = [path for path in PACKAGE.rglob("*.py") if "kernel\ndef " in path.read_text(encoding="utf-8")]
    assert users and all(path.stem.endswith("_kernel") for path in users)


def test_figures_ignore_the_users_matplotlib_settings(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nbackend: module://missing\nlines.linewidth: 9\n")
    words = ["fit", "arabian_shrimp", "--out"]
    done = run_apart(*words, "odd", cwd=tmp_path, env={**os.environ, "MPLBACKEND": "no such backend"})
    assert (done.returncode, run(*words, tmp_path / "plain").exit_code) == (0, 0)
    assert (tmp_path / "odd" / "fit_index.svg").read_bytes() == (tmp_path / "plain" / "fit_index.svg").read_bytes()


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [("datasets --json >/dev/full", 1, "No space left"), ("fit - <&-", 2, "Standard input is closed")],
)
def test_a_broken_stream_is_one_line(line, status, words):
    done = subprocess.run(f"{' '.join(process())} {line}", shell=True, capture_output=True, text=True, check=False)
    ends_plainly(done, status, words)
    assert len(done.stderr.splitlines()) == 1


def test_only_a_bug_shows_a_traceback_and_says_how_to_report_it():
    code = "from surplusfit.cli import app, datasets; datasets.show = lambda *_: 1 / 0; app.main()"
    done = subprocess.run([sys.executable, "-c", code, "datasets"], capture_output=True, text=True, check=False)
    assert (done.returncode, "ZeroDivisionError" in done.stderr, "Please report it" in done.stderr) == (1, True, True)


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    sizes = []
    monkeypatch.setattr(workers.sys, "platform", "win32")
    monkeypatch.setattr(workers, "_local_pool", lambda size: sizes.append(size) or ThreadPoolExecutor(1))
    assert (len(list(workers.run_all(abs, range(100), None, 64))), sizes) == (100, [61])


def test_checking_a_batchs_options_fits_nothing(place, monkeypatch):
    monkeypatch.setattr("surplusfit.assessment.selection.fitted", lambda *_: pytest.fail("a fit was made"))
    assert run("batch", "all.csv", "--out", "out", *QUICK).exit_code == 0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(MemoryError(), "too little memory"), (subprocess.TimeoutExpired("reader", 60), "took more than 60 s")],
)
def test_a_workbook_is_not_blamed_for_the_machine(tmp_path, monkeypatch, fault, cause):
    def fail(*_, **__):
        raise fault

    path = save_workbook(tmp_path / "a.xls", {"Data": [["year", "catch"], [2001, 5]]})
    monkeypatch.setattr(workbooks.subprocess, "run", fail)
    result = run("read", path)
    assert (result.exit_code, cause in result.stderr, "damaged" in result.stderr) == (1, True, False)


def test_a_fit_loads_only_what_it_needs():
    done = run_apart("fit", "bluefish_simulated", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numba" in loaded
    assert not loaded & {"pandas", "lmfit", "statsmodels", "matplotlib", "scipy.stats"}
    assert not [name for name in loaded if "bayesian" in name or "state_space" in name]


def test_a_run_that_compiles_gives_the_very_digits_of_a_later_one(tmp_path):
    words, cache = ["fit", "iberian_sardine", "--method", "bayesian", "--json"], {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, later = (run_apart(*words, env=os.environ | cache) for _ in range(2))
    assert ("Compiling" in first.stderr, "Compiling" in later.stderr) == (True, False)
    assert json.loads(first.stdout) == json.loads(later.stdout)
