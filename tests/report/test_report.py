import csv
import json
import os
import shutil
import sys
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import surplusfit as sf
from surplusfit._formatting import significant
from surplusfit.report.folder import Folder
from surplusfit.report.formats import file_name
from tests import stocks

HOSTILE = ["<script>alert(1)</script>", "=1+1", "$x_", "[bold]", "../a", "マアジ", "_$\\frac$\x1b[2J"]


@pytest.fixture(scope="module")
def folders(tmp_path_factory, assessment):
    seven = stocks.contrasted(q={name: n + 1 for n, name in enumerate(HOSTILE)}, observation_error=0.15)
    assessments = {
        "one": assessment,
        "seven": sf.assess(
            replace(seven, name=HOSTILE[0], catch_unit="$t$"), natural_mortality=0.2, replicates=100, state_space=False
        ),
        "unreliable": sf.assess(stocks.history(range(5, 20), index=np.ones(15)), state_space=False),
        "catches": sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.15, depletion_change=0.6),
    }
    return {name: sf.write_report(made, tmp_path_factory.mktemp(name)).parent for name, made in assessments.items()}


def test_the_report_opens_with_the_verdict_and_comes_with_its_data(folders, assessment):
    page = (folders["one"] / "report.html").read_text(encoding="utf-8")
    order = [
        assessment.verdict,
        significant(assessment.reference_points.msy),
        "Advice for 2020",
        "The data as read",
        "side by side",
        "cross-check",
        "Retrospective",
        "Projection",
        "The checks",
        "surplusfit.assess(",
        f"surplusfit {sf.__version__}",
    ]
    places = [page.index(text, page.index("<body>")) for text in order]
    assert places == sorted(places)
    results = json.loads((folders["one"] / "results.json").read_text())
    assert (results["format_version"], results["headline"]["reference_points"]["msy"]) == (
        1,
        assessment.reference_points.msy,
    )
    names = {path.name for path in folders["one"].iterdir()}
    assert {
        "index_fit.png",
        "production_curve.png",
        "kobe.svg",
        "cross_check.png",
        "cross_check.csv",
        "trajectory.csv",
        "methods.csv",
    } <= names


@pytest.mark.parametrize("name", ["unreliable", "catches"])
def test_without_a_reliable_fit_the_report_claims_no_status(folders, name):
    page = (folders[name] / "report.html").read_text(encoding="utf-8")
    assert "no status and no advice" in page
    assert "What to try next" in page
    assert "verfished" not in page
    assert not (folders[name] / "kobe.png").exists()


def test_users_text_stays_text(folders):
    folder = folders["seven"]
    assert "<script" not in (folder / "report.html").read_text(encoding="utf-8")
    labels = {element.text for element in ET.parse(folder / "indices.svg").iter() if element.tag.endswith("text")}
    assert set(HOSTILE[:6]) <= labels
    with open(folder / "residuals.csv", encoding="utf-8") as file:
        series = {row["series"] for row in csv.DictReader(file)}
    assert {"'=1+1", "マアジ", "../a"} <= series
    assert not any("\x1b" in name for name in series)
    names = [file_name(name) for name in [*HOSTILE, "..", "CON", "con", ""]]
    assert len({name.lower() for name in names}) == len(names)
    assert all(name.replace("-", "").replace("_", "").isalnum() for name in names)


def test_pages_load_in_a_browser_with_no_error_no_request_and_no_overflow(folders):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=quiet).new_page()
        troubles = []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda happened: troubles.append(happened))
        page.on("request", lambda request: request.url.startswith(("data:", "file:")) or troubles.append(request.url))
        for folder in folders.values():
            for width in (1280, 360):
                page.set_viewport_size({"width": width, "height": 800})
                page.goto((folder / "report.html").as_uri())
                assert page.evaluate("document.documentElement.scrollWidth") == width
                assert page.evaluate(
                    "document.images.length > 0 && [...document.images].every(image => image.naturalWidth > 0)"
                )
        assert troubles == []


def test_plots_take_an_axes_stay_inside_their_figure_and_leave_pyplot_alone(good_fit, assessment, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)  # importing it now fails
    life = sf.LifeHistory(l_inf=30, k=0.4, temperature=22, l_capture=9, l_maturity=12)
    estimate = sf.datapoor.estimate(biomass=1e7, catch=1e6, life_history=life)
    plots = {
        sf.plots.yield_curves: estimate,
        sf.plots.yield_per_recruit: estimate,
        sf.plots.estimator_bias: sf.datapoor.estimator_bias(),
        sf.plots.profile: sf.profile(good_fit),
        sf.plots.kobe: good_fit,
        sf.plots.trace: assessment.headline,
        sf.plots.prior_posterior: assessment.headline,
        sf.plots.causes: sf.cross_check(good_fit, natural_mortality=0.8, life_history=life),
        lambda fit, ax=None: sf.plots.biological_production(fit, ax, natural_mortality=0.1): good_fit,
    }
    for plot, result in plots.items():
        own = Figure().add_subplot()
        assert plot(result, own) is own
        figure = plot(result).figure
        drawn, whole = figure.get_tightbbox(), figure.bbox_inches
        assert whole.contains(*drawn.min)
        assert whole.contains(*drawn.max)


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir() if not file.name.startswith(".")}


def test_a_folder_replaces_its_own_files_and_no_others(tmp_path):
    folder = Folder(tmp_path, "test")
    (tmp_path / "mine.txt").write_text("mine")
    folder.write({"a": b"1", "stale": b"1", "edited": b"1"})
    (tmp_path / "edited").write_text("by hand")
    folder.write({"a": b"2"})
    assert contents(tmp_path) == {"mine.txt": b"mine", "a": b"2", "edited": b"by hand"}
    for name in ("mine.txt", "edited"):
        with pytest.raises(sf.DataError, match="not written by surplusfit"):
            folder.write({"a": b"3", name: b"3"})
    assert contents(tmp_path) == {"mine.txt": b"mine", "a": b"2", "edited": b"by hand"}


@pytest.mark.parametrize(("function", "calls"), [("fsync", 2), ("replace", 0), ("replace", 2)])
def test_an_interrupted_write_leaves_whole_files_and_can_be_repeated(tmp_path, monkeypatch, function, calls):
    folder = Folder(tmp_path, "test")
    folder.write({"a": b"old", "b": b"old"}, about="first")
    real, count = getattr(os, function), iter(range(99))

    def interrupted(*arguments):
        if next(count) == calls:
            raise KeyboardInterrupt
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(os, function, interrupted)
        with pytest.raises(KeyboardInterrupt):
            folder.write({"a": b"new", "b": b"new"}, about="second")
    assert set(contents(tmp_path).values()) <= {b"old", b"new"}
    assert (folder.finished() == "first") == (contents(tmp_path) == {"a": b"old", "b": b"old"})
    folder.write({"a": b"last"})
    assert sorted(path.name for path in tmp_path.iterdir()) == [".surplusfit-test.json", "a"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (4540.6, "4,541"),
        (1234567, "1,235,000"),
        (0.99996, "1.00"),
        (999.7, "1,000"),
        (0.012345, "0.0123"),
        (np.nan, "-"),
    ],
)
def test_significant_figures(value, text):
    assert significant(value) == text
