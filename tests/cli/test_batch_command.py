import contextlib
import html
import json
import re
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from tests import stocks
from tests.command import process, run, run_apart, run_json

QUICK = ["--replicates", 100, "--natural-mortality", 0.2]


def long_table(path, names):
    frames = [
        stocks.contrasted(observation_error=0.08, seed=seed).to_frame().assign(stock=name)
        for seed, name in enumerate(names)
    ]
    pd.concat(frames).to_csv(path, index=False)
    return path


def written_at(out):
    return {json.loads(path.read_text())["name"]: path.stat().st_mtime_ns for path in out.glob("stocks/*/results.json")}


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.long
def test_only_stocks_whose_data_or_settings_changed_are_redone(tmp_path):
    data, out = long_table(tmp_path / "all.csv", ["../a", "=1+1", "<script>", "d"]), tmp_path / "out"
    with open(data, "a") as file:
        file.write("1,5,1,broken\n3,5,1,broken\n")
    assert run_apart("batch", data, "--out", out, *QUICK).returncode == 0
    summary, before = pd.read_csv(out / "summary.csv").set_index("stock"), written_at(out)
    assert summary.outcome.to_dict() == {
        "../a": "assessed",
        "<script>": "assessed",
        "'=1+1": "assessed",
        "broken": "failed",
        "d": "assessed",
    }
    assert "year 2 is missing" in summary.reason["broken"]
    assert "<script" not in (out / "overview.html").read_text()

    data.write_text(data.read_text().replace("\n1990,3", "\n1990,4", 1))
    (tmp_path / "settings.csv").write_text("Stock;M;r_low;r_high;last year\nd;0,3;0,2;0,8;2018\n")
    assert run_apart("batch", data, "--out", out, "--settings", tmp_path / "settings.csv", *QUICK).returncode == 0
    assert {name for name, time in written_at(out).items() if time != before[name]} == {"../a", "d"}
    again = pd.read_csv(out / "summary.csv").set_index("stock")
    assert (again.natural_mortality["d"], again.last_year["d"]) == (0.3, 2018)
    assert again.loc["<script>"].equals(summary.loc["<script>"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["all.csv", "out", "settings.csv"]


@pytest.mark.long
def test_a_killed_run_resumes_and_ends_as_an_unbroken_one(tmp_path):
    data, out = long_table(tmp_path / "all.csv", "abcdefgh"), tmp_path / "out"
    with subprocess.Popen(
        process("batch", data, "--out", out, "--jobs", 1, *QUICK), stderr=subprocess.DEVNULL
    ) as running:
        wait_for(lambda: len(list(out.glob("stocks/*/results.json"))) >= 3)
        running.send_signal(signal.SIGKILL)
    before = written_at(out)
    assert not (out / "summary.csv").exists()
    for folder in (out, tmp_path / "unbroken"):
        assert run_apart("batch", data, "--out", folder, "--jobs", 2, *QUICK).returncode == 0
    assert sum(written_at(out)[name] == time for name, time in before.items()) >= 2
    for name in ("summary.csv", "comparison.csv"):
        assert (out / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()


@pytest.mark.long
def test_a_folder_of_files_with_full_reports(tmp_path):
    (tmp_path / "in").mkdir()
    stocks.contrasted(observation_error=0.08).to_frame().to_excel(tmp_path / "in" / "hake.xlsx", index=False)
    (tmp_path / "in" / "junk.csv").write_text("nothing")
    assert (
        run_apart("batch", tmp_path / "in", "--out", tmp_path / "out", "--reports", "--state-space", *QUICK).returncode
        == 0
    )
    (report,) = (tmp_path / "out").glob("stocks/hake-*/report.html")
    assert "<td>state-space</td>" in report.read_text()
    assert f'href="stocks/{report.parent.name}/report.html"' in (tmp_path / "out" / "overview.html").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stock,colour\na,red\n", "is no setting"),
        ("stock,M\na,x\n", 'row 2: "x"'),
        ("stock,r_low\na,0.1\n", "both r_low and r_high"),
    ],
)
def test_a_faulty_settings_table_is_refused(tmp_path, text, message):
    (tmp_path / "settings.csv").write_text(text)
    result = run("batch", "arabian_shrimp", "--out", tmp_path / "out", "--settings", tmp_path / "settings.csv")
    assert (result.exit_code, message in result.stderr) == (2, True)


@contextlib.contextmanager
def cluster(place, worker_code="", workers=1):
    """A scheduler's process and a client of it, on the loopback address."""
    distributed = pytest.importorskip("distributed")
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "s.json",
    ]
    (place / "preload.py").write_text(worker_code)
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--preload", "preload.py"]
    members = [
        subprocess.Popen([sys.executable, "-m", "dask", *role, *common], cwd=place, stderr=subprocess.DEVNULL)
        for role in [["scheduler", "--port", "0"], *[worker] * workers]
    ]
    try:
        with distributed.Client(scheduler_file=str(place / "s.json"), timeout=120) as client:
            client.wait_for_workers(workers, timeout=120)
            yield members[0], client
    finally:
        for member in members:
            member.kill()
            member.wait()


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_summary_and_the_same_closed_loop(tmp_path):
    data = long_table(tmp_path / "all.csv", "abcdef")
    loop = ["evaluate", data, "--stock", "a", "--procedures", "rb", "--runs", 130, "--years", 4]
    with cluster(tmp_path, workers=2) as (_, client):
        done = run_apart("batch", data, "--out", tmp_path / "cluster", "--scheduler", client.scheduler.address, *QUICK)
        assert done.returncode == 0, done.stderr
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
        assert (
            run_json(*loop, "--scheduler", client.scheduler.address)["table"] == run_json(*loop, "--jobs", 1)["table"]
        )
    assert run_apart("batch", data, "--out", tmp_path / "local", *QUICK).returncode == 0
    assert (tmp_path / "cluster" / "summary.csv").read_bytes() == (tmp_path / "local" / "summary.csv").read_bytes()


def test_the_overview_names_its_points_shows_warnings_and_links_to_pages(tmp_path):
    frames = [stocks.contrasted(observation_error=0.2, seed=n).to_frame().assign(stock=f"<b>{n}") for n in range(3)]
    pd.concat(frames).to_csv(tmp_path / "stocks.csv", index=False)
    rows = run_json("batch", tmp_path / "stocks.csv", "--out", tmp_path / "out", "--jobs", 1, "--draws", 60)["table"]
    overview = (tmp_path / "out" / "overview.html").read_text(encoding="utf-8")
    figure = (tmp_path / "out" / "kobe_of_stocks.svg").read_text(encoding="utf-8")
    links = re.findall(r'href="(stocks/[^"]+)"', overview)
    assert any(row["warnings"] for row in rows)
    for row, link in zip(rows, links, strict=True):
        name, page = html.escape(row["stock"]), (tmp_path / "out" / link).read_text(encoding="utf-8")
        assert name in figure
        assert html.escape(row["warnings"]) in overview
        assert (f"<h1>{name}" in page, "Catch scenarios" in page, "<b>0" in page) == (True, True, False)
