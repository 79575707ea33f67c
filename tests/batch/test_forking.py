"""Nothing forks while other threads run, and work goes on without a fork."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

import surplusfit as sf
from surplusfit import cores
from surplusfit.batch import run as batch_run
from surplusfit.cli import console
from tests import stocks

CATCHES_ONLY = {name: stocks.history(range(1, 9)) for name in "ab"}


@contextmanager
def another_thread():
    stop = threading.Event()
    thread = threading.Thread(target=stop.wait)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def refuse_forks(monkeypatch):
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("the process forked"))


def test_work_for_a_second_core_is_done_here_while_a_thread_runs(monkeypatch):
    refuse_forks(monkeypatch)
    monkeypatch.setattr(cores, "command_process", {os.getpid()})
    with another_thread(), cores.meanwhile(os.getpid) as result:
        assert result() == os.getpid()


def test_a_batch_spawns_its_workers_where_the_system_cannot_fork(monkeypatch):
    expected = sf.assess_many(CATCHES_ONLY, jobs=1).to_dict()
    refuse_forks(monkeypatch)
    monkeypatch.setattr(cores, "FORKS", False)
    assert sf.assess_many(CATCHES_ONLY, jobs=1).to_dict() == expected


def test_a_script_with_a_thread_and_no_guard_runs_a_batch_once_and_never_forks(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, threading, time, surplusfit as sf\n"
        "print('started')\n"
        "os.register_at_fork(before=lambda: print('forked'))\n"
        "threading.Thread(target=time.sleep, args=(600,), daemon=True).start()\n"
        "class OwnRule(sf.HockeyStick): pass\n"
        "print(sf.assess_many([sf.load_dataset('widow_rockfish')], jobs=1, rule=OwnRule()).table.outcome[0])\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["started", "catch only"]


def test_a_bug_in_a_worker_is_called_a_bug_and_keeps_its_traceback(monkeypatch):
    def broken_assessment(history, **options):
        return {}["x"]

    monkeypatch.setattr(batch_run, "assess", broken_assessment)
    with pytest.warns(sf.SurplusfitWarning, match="(?s)a bug in surplusfit.*Traceback.*in broken_assessment"):
        batch = sf.assess_many(CATCHES_ONLY, jobs=1)
    assert list(batch.table.outcome) == ["failed", "failed"]


def test_a_bad_shared_option_stops_a_batch_before_any_work(noisy):
    with pytest.raises(sf.DataError, match="level must be between 0 and 1"):
        sf.assess_many({"a": noisy, "b": noisy}, level=95, progress=pytest.fail)


@pytest.mark.parametrize(
    ("platform", "expected"),
    [("win32", 'surplusfit assess "my stock.csv"'), ("linux", "surplusfit assess 'my stock.csv'")],
)
def test_the_printed_command_has_the_quotes_of_its_system(platform, expected, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["surplusfit", "assess", "my stock.csv"])
    monkeypatch.setattr(sys, "platform", platform)
    assert console.command_line() == expected
