"""What a report shares with others: matplotlib's settings, the process's threads, its folder, and Excel."""

import codecs
import contextlib
import io
import logging
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import filelock
import matplotlib as mpl
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.report import lock
from surplusfit.report.drawing import figure_files
from surplusfit.report.folder import Folder
from surplusfit.report.formats import csv_bytes, csv_files


def global_settings():
    return mpl.rcParams["font.size"], list(warnings.filters), logging.getLogger("matplotlib.font_manager").level


def test_figures_drawn_in_overlapping_threads_leave_the_callers_settings_alone(shrimp, monkeypatch):
    """Without a lock, the second drawing saves the first one's settings, and restores them last."""
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))

    def first():
        first_began.set()
        second_began.wait(0.5)  # with a lock, the second cannot begin
        return sf.plots.catches(shrimp)

    def second():
        second_began.set()
        first_ended.wait(0.5)  # with a lock, the first may be waiting for its turn again
        return sf.plots.catches(shrimp)

    figure_files({"imports": lambda: sf.plots.catches(shrimp)})
    monkeypatch.setitem(mpl.rcParams, "font.size", 22)
    filters = list(warnings.filters)
    with ThreadPoolExecutor(2) as threads:
        earlier = threads.submit(figure_files, {"catch": first})
        first_began.wait(60)
        later = threads.submit(figure_files, {"catch": second})
        earlier.result()
        first_ended.set()
    assert global_settings() == (22, filters, logging.NOTSET)
    assert earlier.result() == later.result()


FORKING = """
import os, sys, threading, time
from surplusfit import cores
from surplusfit.report import terminal

terminal._PATIENCE = float(sys.argv[1])
cores.command_process.add(os.getpid())
cores.usable_cores = lambda: 2
at_fork = []
os.register_at_fork(before=lambda: at_fork.append(threading.active_count()))


def in_child():
    with cores.ready_to_fork():
        pass
    return os.getpid(), threading.active_count()


with terminal.working() as step:
    time.sleep(0.3)
    before = threading.active_count()
    with cores.meanwhile(in_child) as result:
        child, threads_in_child = result()
    after = threading.active_count()
    step("after the fork")
    time.sleep(0.3)
print(before, at_fork, child != os.getpid(), threads_in_child, after, threading.active_count(), cores.pauses)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")
@pytest.mark.parametrize(("patience", "bar_appears"), [(0, True), (60, False)])
def test_the_progress_bar_has_no_thread_at_a_fork_and_goes_on_afterwards(patience, bar_appears):
    reader, writer = os.openpty()
    command = [sys.executable, "-c", FORKING, str(patience)]
    environment = {**os.environ, "TERM": "xterm"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=writer, env=environment, timeout=50, check=False)
    os.write(writer, b"end")
    shown = os.read(reader, 1 << 16).decode(errors="replace")
    os.close(reader)
    os.close(writer)
    assert done.stdout.decode() == "2 [1] True 1 2 1 []\n", shown
    assert ("after the fork" in shown) == bar_appears


@pytest.fixture(params=["folder", "file"])
def either_lock(request, monkeypatch):
    """Windows locks a file. Like filelock's lock there, its soft lock removes the file when it is released."""
    monkeypatch.setattr(lock, "_PATIENCE", 0.1)
    if request.param == "file" and os.name != "nt":
        monkeypatch.setattr(lock, "_CAN_OPEN_FOLDERS", False)
        monkeypatch.setattr(filelock, "FileLock", filelock.SoftFileLock)


@pytest.mark.usefixtures("either_lock")
def test_a_lock_keeps_another_run_out_and_leaves_no_file(tmp_path):
    with Folder(tmp_path, "batch").held(), pytest.raises(sf.MachineError, match="Another run of surplusfit"):
        Folder(tmp_path, "fit").write({"a": b"1"})
    assert list(tmp_path.iterdir()) == []
    Folder(tmp_path, "fit").write({"a": b"1"})
    assert sorted(path.name for path in tmp_path.iterdir()) == [".surplusfit-fit.json", "a"]


@pytest.mark.usefixtures("either_lock")
def test_a_failed_run_leaves_no_new_folder(tmp_path):
    with contextlib.suppress(KeyboardInterrupt), Folder(tmp_path / "out", "batch").held():
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no flock")
def test_a_disk_without_locks_is_written_all_the_same(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("fcntl.flock", flock)
    Folder(tmp_path, "fit").write({"a": b"1"})
    assert (tmp_path / "a").read_bytes() == b"1"


def test_filelock_is_loaded_only_when_a_folder_is_locked():
    code = "import sys, surplusfit.report.folder; sys.exit('filelock' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_csv_file_has_a_byte_order_mark_only_if_excel_needs_one():
    files = csv_files({"plain": [{"stock": "hake"}], "accented": [{"stock": "camarón"}]})
    assert files == {"plain.csv": b"stock\nhake\n", "accented.csv": b"\xef\xbb\xbfstock\ncamar\xc3\xb3n\n"}
    assert pd.read_csv(io.BytesIO(files["accented.csv"])).stock[0] == "camarón"
    assert not csv_bytes([{"stock": "camarón"}]).startswith(codecs.BOM_UTF8)
