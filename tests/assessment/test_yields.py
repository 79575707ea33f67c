"""Data-rich beside data-poor in an assessment."""

from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit import datapoor as dp
from surplusfit.analysis.track_record import every_record
from tests import stocks
from tests.benchmarks import track_record
from tests.command import run_json

WIDOW = sf.load_dataset("widow_rockfish")


def test_catches_alone_get_a_yield_and_no_status(tmp_path):
    result = sf.assess(WIDOW, resilience="low", priors={"depletion": (0.2, 0.4), "m": (1, 2)})
    assert (result.status, result.advice, result.evidence) == (None, None, "none")
    assert (result.catch_msy.inputs["r"], result.catch_msy.inputs["final_depletion"]) == (
        (0.05, 0.5),
        pytest.approx((0.2, 0.4)),
    )
    assert list(result.msy_by_method.index) == ["catch-msy", "db-sra"]
    assert [note for note in result.notes if "no effect" in note] == [
        "With no index there is no fit, so the prior on m had no effect."
    ]
    assert sf.load(sf.save(result, tmp_path / "a.json")).to_dict() == result.to_dict()


def test_each_stock_of_a_batch_has_a_yield_or_a_reason(noisy):
    gap = replace(WIDOW, catch=np.where(WIDOW.years == 1990, np.nan, WIDOW.catch))
    histories = {"a": noisy, "b": WIDOW, "c": gap, "d": stocks.history([5, 6, 7])}
    table = sf.assess_many(histories, jobs=1).table
    assert list(table.yield_method[:3]) == ["bayesian", "catch-msy", "catch-msy"]
    assert (table.yield_lower[:3] < table.yield_estimate[:3]).all() and (
        table.yield_estimate[:3] < table.yield_upper[:3]
    ).all()
    assert "at least 5 are needed" in table.reason[3]


def test_the_cross_check_has_the_catch_only_methods_and_the_record_that_fits(assessment):
    compared = assessment.cross_check
    last = compared.table[compared.table.year == assessment.status.year].set_index("estimator")
    assert list(last.msy[["catch-msy", "db-sra"]]) == [assessment.catch_msy.msy, assessment.db_sra.msy]
    assert 0.5 < assessment.status.f_over_f_msy < 1
    assert set(compared.records.f_over_f_msy) == {"0.5 to 1"}
    assert set(compared.records.index) == {
        "gulland",
        "cadima",
        "garcia-schaefer",
        "garcia-fox",
        "dcac",
        "catch-msy",
        "db-sra",
    }


def test_the_manual_has_the_records_that_the_package_shows():
    assert track_record.as_table(every_record()) in track_record.MANUAL.read_text(encoding="utf-8")


def test_die_and_caddys_yield_spans_their_three_levels_of_m(exact_fit):
    sizes = {"l_inf": 30, "k": 0.4, "l_capture": 9, "l_maturity": 12}
    table = sf.cross_check(exact_fit, life_history=sf.LifeHistory(**sizes, temperature=22)).table
    found, year = table[table.year == table.year.max()].set_index("estimator").msy, exact_fit.trajectory.iloc[-1]
    for suffix, natural in zip(
        (", low M", "", ", high M"), dp.pauly_range(l_inf=30, k=0.4, temperature=22), strict=True
    ):
        expected = dp.sustainable_yield(biomass=year.biomass, catch=year.catch, natural_mortality=natural, **sizes)
        assert found[f"die-caddy-schaefer{suffix}"] == pytest.approx(expected)


def test_the_further_points_of_a_known_schaefer_stock():
    history = stocks.contrasted(observation_error=0.01)
    result = sf.assess(
        history, method="observation", curve="schaefer", natural_mortality=0.1, state_space=False, area=50
    )
    points = result.further_points
    expected = {"f01": 0.18, "effort_two_thirds": 0.4 / 3 / stocks.Q, "f_mbp": 0.15, "b_mbp": 625, "yield_mbp": 93.75}
    assert dict(points.estimate[list(expected)]) == pytest.approx(expected, rel=0.03)
    assert ((points.lower < points.estimate) & (points.estimate < points.upper)).all()
    assert result.to_dict()["msy_checks"][-1]["ratio"] == pytest.approx(100 / 50, rel=0.01)


def test_the_figure_of_all_methods_has_each_ones_msy_and_the_recent_catch(assessment):
    ax, table = sf.plots.msy_by_method(assessment), assessment.msy_by_method
    points = [line.get_xdata()[0] for line in ax.lines if line.get_marker() in "Dos^"]
    assert points == list(table.msy)
    assert {"bayesian", "observation", "equilibrium", "cadima", "catch-msy"} <= set(table.index)
    assert ax.lines[-1].get_xdata()[0] == pytest.approx(assessment.history.catch[-3:].mean())


def test_the_lectures_figures_join_the_years(shrimp, good_fit):
    fit = sf.EquilibriumModel(shrimp).fit()
    line, years = sf.plots.catch_rate_on_effort(fit).lines[:2]
    assert line.get_ydata() == pytest.approx(np.polyval(np.polyfit(*years.get_data(), 1), line.get_xdata()))
    assert list(years.get_xdata()) == pytest.approx(list(shrimp.effort))
    assert max(sf.plots.yield_on_effort(fit).lines[0].get_ydata()) == pytest.approx(fit.reference_points.msy, rel=1e-3)
    with pytest.raises(sf.FitError, match="EquilibriumModel"):
        sf.plots.yield_on_effort(good_fit)


def test_the_command_gives_what_the_functions_do(tmp_path):
    found = run_json("catch-only", "widow_rockfish", "--natural-mortality", 0.15, "--r", "0.1:0.3", "--out", tmp_path)
    assert found["catch_msy"]["table"][0]["estimate"] == dp.catch_msy(catches=WIDOW.catch, r=(0.1, 0.3)).msy
    assert found["db_sra"]["table"][0]["estimate"] == dp.db_sra(catches=WIDOW.catch, natural_mortality=0.15).msy
    assert len(list(tmp_path.glob("*.png"))) == 6
