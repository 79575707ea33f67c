"""The precaution that is added to a harvest rule: its formula, its row, and what the reader is told of it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.advice.precautionary import Belief, highest_catch, log_spread, precautionary_catch
from surplusfit.messages import Kind, key_of, kind_of
from surplusfit.models.checks import caution
from tests import stocks

SIZES, SPREADS, CATCHES = st.floats(0.05, 3), st.floats(0.05, 2), st.floats(0, 1000)


def advised(rule_catch, size, spread, last_catch=100.0):
    highest = highest_catch(np.array([120.0, 180]), last_catch)
    return precautionary_catch(
        rule_catch, Belief(size, spread), last_catch=last_catch, highest=highest, trigger=0.5, limit=0.3
    )


def ices_catch(size, at_f_msy):
    return 0.0 if size < 0.3 else at_f_msy * min(1, size / 0.5)


def with_details(fit, evidence, **details):
    return replace(fit, details={**fit.details, **details}, _estimates=replace(fit.estimates, evidence=evidence))


def keys(notes):
    return [key_of(note) for note in notes]


@pytest.fixture(scope="module")
def rested():
    return stocks.contrasted(f=stocks.fishing() * np.repeat([1, 0.3], [22, 8]), observation_error=0.05)


@pytest.fixture(scope="module")
def healthy(rested):
    return sf.BayesianModel(rested).fit()


def fit_at(depletion, catch=(30, 45, 60, 70, 70, 60, 30, 8, 4)):
    """Fit a stock whose B/K at the end is all but given. Its Bmsy is half of K."""
    history = stocks.history(catch, index=[90, 70, 95, 65, 70, 35, 40, 15, 24])
    return sf.BayesianModel(history, curve="schaefer", priors={"depletion": (0.95 * depletion, 1.05 * depletion)}).fit()


def test_the_formula_matches_a_case_worked_by_hand():
    halfway = math.exp(1.96 * 0.2 / 2)
    assert advised(80, 0.3 * halfway, 0.2) == pytest.approx(40)
    assert advised(180, 0.5 * halfway, 0.2) == pytest.approx(140)
    assert advised(180, 2.0, 0.2) == pytest.approx(180)


@pytest.mark.parametrize(("last_catch", "highest"), [(100, 200), (75, 150), (10, 150), (0, 150)])
def test_however_large_the_stock_the_catch_at_most_doubles_or_returns_to_the_mean(last_catch, highest):
    assert advised(5000, 3.0, 0.2, last_catch) == pytest.approx(highest)


@given(catch=CATCHES, size=SIZES, spreads=st.tuples(SPREADS, SPREADS).map(sorted), last=CATCHES)
def test_the_catch_is_within_the_rule_and_falls_as_the_posterior_widens(catch, size, spreads, last):
    narrow, wide = (advised(catch, size, spread, last) for spread in spreads)
    assert 0 <= wide <= narrow + 1e-9
    assert narrow <= catch
    assert size > 0.5 or narrow <= last


@pytest.mark.parametrize("last_catch", [0.0, 100.0, 900.0])
def test_the_catch_has_no_jump_even_where_the_ices_rule_closes(last_catch):
    catches = [advised(ices_catch(size, 400), size, 0.3, last_catch) for size in np.linspace(0.2, 1.2, 5001)]
    assert (catches[0], catches[-1] >= 150) == (0, True)
    assert 0 <= np.diff(catches).min() <= np.diff(catches).max() < 0.5


def test_the_spread_is_that_of_a_lognormal_and_takes_collapsed_draws():
    draws = np.random.default_rng(1).lognormal(2, 0.4, 20_000)
    assert log_spread(draws) == pytest.approx(0.4, rel=0.02)
    assert 0.4 < log_spread(np.append(draws, np.zeros(1000))) < 0.7


def test_the_ices_row_is_the_rule_alone_and_the_grade_changes_nothing(healthy):
    drawn = healthy.posterior
    good, weak = (sf.catch_scenarios(with_details(healthy, grade)) for grade in ("good", "weak"))
    assert good.table.catch["ices"] == pytest.approx((drawn.f_msy * drawn.biomass).quantile(0.35))
    assert list(good.table.catch) == list(weak.table.catch)
    assert (good.advised, good.advice) == ("precautionary", sf.project(healthy, rule="ices").advice)
    assert good.advice == 2 * healthy.history.catch[-1] or good.advice == healthy.history.catch.mean()
    (note,) = (note for note in good.notes if key_of(note) == "management.precautionary")
    assert note.values["catch"].values["value"] == good.table.catch["ices"]


def test_a_safe_stock_gets_the_median_catch_and_is_told_that_the_ices_rule_gives_less():
    fit = fit_at(0.7, catch=(30, 45, 60, 70, 70, 60, 60, 70, 90))
    at_f_msy, result = fit.posterior.f_msy * fit.posterior.biomass, sf.catch_scenarios(fit)
    assert result.table.catch["ices"] < result.advice == pytest.approx(at_f_msy.median())
    assert "management.above_rule" in keys(result.notes)
    own = sf.catch_scenarios(fit, rule=sf.HockeyStick(limit=0.3, percentile=20))
    assert own.advice == pytest.approx(at_f_msy.quantile(0.2))


def test_a_convention_does_not_change_the_advice(healthy):
    strict = replace(healthy, model=replace(healthy.model, overfished_below=1.9))
    assert sf.catch_scenarios(strict).advice == sf.catch_scenarios(healthy).advice


def test_a_rule_of_your_own_keeps_its_row_and_the_limit_on_change_holds(healthy):
    drawn, last = healthy.posterior, healthy.history.catch[-1]
    result = sf.catch_scenarios(healthy, rule=sf.HockeyStick(f_over_f_msy=0.8), max_change=0.1)
    assert result.table.catch["own_rule"] == pytest.approx(0.8 * (drawn.f_msy * drawn.biomass).median())
    assert (result.advised, result.advice) == ("precautionary", pytest.approx(1.1 * last))
    assert "Your rule" in result.summary()


def test_a_long_projection_does_not_ratchet_a_healthy_stock_down(healthy):
    catches = sf.project(healthy, 30, rule="ices").table.catch
    assert catches.min() > 0.5 * healthy.reference_points.msy


@pytest.mark.parametrize("rule", ["ices", "hockey-stick", "f-msy"])
def test_an_overfished_stock_gets_no_rise_even_over_a_large_interim_catch(rule):
    fit = fit_at(0.18)
    for interim in ({}, {"interim_catch": 15}):
        result = sf.catch_scenarios(fit, rule=rule, **interim)
        assert 0 < result.advice <= 4 < result.table.catch["ices"]


def test_an_overfished_stock_that_is_closed_stays_closed():
    result = sf.catch_scenarios(fit_at(0.2, catch=(30, 45, 60, 70, 70, 60, 30, 8, 0)))
    assert (result.advice, keys(result.notes)[0]) == (0, "management.stays_closed")


def test_below_the_limit_the_precaution_closes_what_fishing_at_f_msy_would_not():
    result = sf.catch_scenarios(fit_at(0.1), rule="f-msy")
    assert (result.advice, kind_of(result.notes[0])) == (0, Kind.CLOSURE)
    assert result.table.catch["f_msy"] > 0


def test_the_preset_of_release_0_2_keeps_its_rows_but_does_not_call_them_ices(rested):
    fit = sf.BayesianModel(rested, preset="surplusfit-0.2").fit()
    good, weak = (sf.catch_scenarios(with_details(fit, grade, evidence_strength=0.5)) for grade in ("good", "weak"))
    assert (weak.advised, list(weak.table.index)) == ("ices", list(good.table.index))
    assert weak.advice == pytest.approx(1.2 * max(rested.catch[-1], rested.catch[-3:].mean()))
    assert ("ICES" in good.summary(), "ICES" in weak.summary()) == (True, False)
    assert "the mean of the last 3 catches" in weak.rule


def test_the_jabba_preset_blends_the_two_grades(rested):
    fit = sf.BayesianModel(rested, preset="jabba").fit()
    on_good = (fit.posterior.f_msy * fit.posterior.biomass).quantile(0.35)
    on_weak = 1.2 * max(rested.catch[-1], rested.catch[-3:].mean())
    for grade, strength in (("weak", 0.0), ("weak", 0.499), ("good", 0.501), ("good", 1.0)):
        result = sf.catch_scenarios(with_details(fit, grade, evidence_strength=strength))
        assert result.advice == pytest.approx(on_weak + strength * (on_good - on_weak))
        assert result.table.catch["ices"] == pytest.approx(on_good)
        assert result.advised == ("ices" if strength == 1 else "precautionary")
    stored = replace(with_details(fit, "weak"), details={"evidence": "weak"})
    assert sf.catch_scenarios(stored).advice == pytest.approx(on_weak)


@pytest.mark.parametrize(
    ("absolute", "preset", "is_withheld"), [(True, None, True), (False, None, False), (True, "surplusfit-0.2", False)]
)
def test_reference_points_far_from_an_absolute_biomass_withhold_the_advice(rested, absolute, preset, is_withheld):
    series = {"biomass" if absolute else "index": rested.indices[0].values / stocks.Q}
    fit = sf.BayesianModel(stocks.history(rested.catch, **series), preset=preset).fit()
    assert sf.catch_scenarios(fit).advice > 0
    checks = [*fit.estimates.checks, caution("reference_points_in_range", False, "They are far out.")]
    result = sf.catch_scenarios(replace(fit, _estimates=replace(fit.estimates, checks=checks)))
    assert (result.advice is None, "exploitable" in result.withheld) == (is_withheld, is_withheld)


def test_advice_more_than_three_years_after_the_data_has_a_warning(exact_fit):
    near, far = (sf.catch_scenarios(exact_fit, advice_year=year, replicates=20) for year in (2022, 2023))
    assert "advice_year_near_data" not in set(near.checks.name)
    assert far.checks.set_index("name").loc["advice_year_near_data", ["value", "passed"]].tolist() == [4, False]
    assert "management.long_after_data" in keys(far.notes)
