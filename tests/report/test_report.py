import os
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import surplusfit as sf
from surplusfit._formatting import significant
from surplusfit.report.folder import Folder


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
