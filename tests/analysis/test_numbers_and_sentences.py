"""A table and the sentences beside it say the same."""

import re

import pytest

import surplusfit as sf
from tests import stocks


def words(result):
    return " ".join(result.summary().split())


def line_of(result, start):
    return next(line for line in result.summary().splitlines() if line.startswith(start))


@pytest.fixture(scope="module")
def shrimp():
    return sf.load_dataset("arabian_shrimp")


def test_an_interval_that_failed_replicates_leave_open_is_marked(shrimp):
    intervals = sf.bootstrap(sf.ProcessErrorModel(shrimp).fit())
    assert intervals.failed > 25
    assert [line_of(intervals, name).count("*") for name in ("MSY", "F/Fmsy")] == [2, 2]
    assert "open at an end marked *" in words(intervals)


def test_a_closed_interval_has_no_mark():
    fit = sf.ProcessErrorModel(stocks.contrasted(process_error=0.01, seed=1)).fit()
    assert "*" not in sf.bootstrap(fit).summary()


def test_a_bootstrap_gives_the_share_of_replicates_with_a_point_of_collapse():
    history = stocks.contrasted(curve="pella-tomlinson", shape=1.3, observation_error=0.1, seed=1)
    intervals = sf.bootstrap(sf.ObservationErrorModel(history, curve="pella-tomlinson").fit(), 100)
    share = (intervals.samples.m > 1).mean()
    assert f"Only {share:.0%} of the replicates have m above 1" in words(intervals)


def test_the_cross_check_names_the_estimators_of_its_range(shrimp):
    result = sf.cross_check(sf.ObservationErrorModel(shrimp).fit(), natural_mortality=1)
    names, low, high = re.search(r"\((.+)\) give (\S+) to (\S+) times", result.explanation).groups()
    assert names.split(", ") == ["garcia-schaefer", "garcia-fox", "cadima"]
    ratios = [row["ratio"] for row in result.rows if row["year"] == 1978 and row["estimator"] in names]
    assert (float(low), float(high)) == pytest.approx((min(ratios), max(ratios)), abs=0.005)


@pytest.fixture(scope="module")
def classical(shrimp):
    models = {"Old": sf.EquilibriumModel, "Regression": sf.ProcessErrorModel, "Dynamic": sf.ObservationErrorModel}
    return sf.compare({name: model(shrimp).fit() for name, model in models.items()})


def test_a_comparison_marks_the_methods_that_are_only_to_compare(classical):
    assert "to compare" in line_of(classical, "Old")
    assert "to compare" in line_of(classical, "Regression")
    assert "imprecise" in line_of(classical, "Dynamic")
    assert "overestimates MSY" in words(classical)
    assert "regressions are imprecise" in words(classical)


def test_a_comparison_shows_each_reference_point_that_a_fit_has_with_its_interval(classical):
    _, table = classical.summary().split("Their reference points\n")
    heading, *rows = table.splitlines()
    assert heading.split() == ["Run", "MSY", "(t)", "Bmsy", "(t)", "Fmsy"]
    assert [row.count("(") for row in rows] == [1, 3, 3]
