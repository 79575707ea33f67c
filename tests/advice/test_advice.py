"""The one path from a fit to a catch, and the table of scenarios."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.advice.futures import Futures, Interim
from surplusfit.advice.management import catch_under
from surplusfit.advice.rules import Policy
from surplusfit.messages import Kind, key_of, kind_of
from tests import stocks
from tests.command import run, run_json

SCENARIOS = ["same_catch", "same_f", "f_msy", "no_fishing", "f_down_25", "f_up_25", "hockey_stick", "ices"]
PLAIN = ("--method", "observation", "--curve", "schaefer", "--initial-depletion", 1)


@pytest.fixture(scope="module")
def plain():
    return sf.bootstrap(sf.ObservationErrorModel(stocks.awkward("plain_stock"), initial_depletion=1).fit())


@pytest.fixture(scope="module")
def low():
    fit = sf.ObservationErrorModel(stocks.awkward("depleted_just_above_limit"), initial_depletion=1).fit()
    return sf.bootstrap(fit)


def test_one_catch_is_taken_from_every_replicate(plain):
    result = sf.project(plain.fit, rule="ices", replicates=plain)
    first = result.table.iloc[0]
    assert first.catch == first.catch_lower == first.catch_upper == pytest.approx(result.advice)
    assert (result.advice, first.p_f_below_f_msy) == (pytest.approx(1267, abs=1), pytest.approx(0.65, abs=0.005))
    same_catches = sf.project(plain.fit, catch=result.table.catch, replicates=plain)
    assert same_catches.table.to_numpy() == pytest.approx(result.table.to_numpy())
    assert any("no new data" in line for line in result.assumptions)


def test_the_rule_follows_the_estimate_so_a_stock_above_the_limit_is_not_closed(low):
    drawn, estimate = low.samples, low.fit.status.b_over_b_msy
    assert 0.3 < estimate < 0.35 < (drawn.b_over_b_msy < 0.3).mean()
    advice = sf.project(low.fit, rule="ices", replicates=low).advice
    assert advice == pytest.approx((estimate / 0.5 * drawn.f_msy * drawn.biomass).quantile(0.35))
    assert advice == pytest.approx(249, rel=0.03)


@pytest.mark.parametrize("noise", [0.0, 0.25])
def test_the_chances_for_the_advised_catch_agree_with_a_plain_simulation(low, noise):
    result = sf.catch_scenarios(low.fit, interim_catch=400, process_error=noise, replicates=low)
    random, below, overfishing = np.random.default_rng(5), [], []
    for stock in list(low.samples.itertuples()) * 10:
        biomass = stock.biomass
        for catch in (400, result.advice):
            f = catch / biomass if biomass else np.inf
            biomass += stock.r * biomass * (1 - biomass / stock.K) - catch
            biomass = max(biomass, 0) * random.lognormal(-(noise**2) / 2, noise)
        below.append(biomass < 0.3 * stock.K / 2)
        overfishing.append(f > stock.r / 2)
    row = result.table.loc[result.advised]
    assert result.advice > 0
    assert [row.p_below_limit, row.p_overfishing] == pytest.approx(
        [np.mean(below), np.mean(overfishing)], abs=0.03 if noise else 0.002
    )


def test_the_scenarios_of_an_exact_fit_match_a_case_worked_by_hand(exact_fit):
    biomass, f, last = exact_fit.status.biomass, stocks.fishing()[-1], exact_fit.history.catch[-1]
    table = sf.catch_scenarios(exact_fit, replicates=20).table
    # The index is well above its lowest value and changes slowly, so rb halves the catch, and its cap stops at 0.7.
    rb = 0.7 * exact_fit.history.catch[-3:].mean()
    catches = np.array([last, *biomass * np.array([f, 0.2, 0, 0.75 * f, 1.25 * f, 0.2, 0.2]), rb])
    assert table.index.tolist() == [*SCENARIOS, "rb"]
    assert list(table.catch) == pytest.approx(catches)
    assert list(table.f_over_f_msy) == pytest.approx(catches / biomass / 0.2)
    assert list(table.b_over_b_msy) == pytest.approx((biomass + 0.4 * biomass * (1 - biomass / 1000) - catches) / 500)
    assert list(table.catch_change) == pytest.approx(catches / last - 1)


def test_before_a_later_advice_year_the_last_f_or_the_interim_catch_goes_on(exact_fit):
    by_f = sf.project(exact_fit, 1, rule="f-msy", advice_year=2022, replicates=20)
    assert list(by_f.table.f) == pytest.approx([stocks.fishing()[-1]] * 2 + [0.2])
    assert (by_f.advice_year, by_f.assumptions[0]) == (
        2022,
        "From 2020 to 2021, F is assumed to stay at its level of 2019.",
    )
    by_catch = sf.project(exact_fit, 1, rule="f-msy", advice_year=2022, interim_catch=30, replicates=20)
    assert list(by_catch.table.catch) == pytest.approx([30, 30, 0.2 * by_catch.table.biomass[2022]])


def test_the_cap_limits_each_years_change_but_never_holds_up_a_depleted_stock(plain, low):
    result = sf.project(plain.fit, 2, rule="ices", max_change=0.1, replicates=plain)
    assert list(result.table.catch) == pytest.approx([1014.5 * 1.1, 1014.5 * 1.21])
    cautious = sf.catch_scenarios(plain.fit, rule=sf.HockeyStick(f_over_f_msy=0.1), max_change=0.1, replicates=plain)
    assert (cautious.advised, cautious.table.catch["advice"]) == ("advice", pytest.approx(1014.5 * 0.9))
    depleted = sf.project(low.fit, rule="ices", max_change=0.1, replicates=low)
    assert depleted.advice == sf.project(low.fit, rule="ices", replicates=low).advice
    assert key_of(depleted.notes[0]) == "management.change_limit_below_trigger"


@given(
    sizes=st.tuples(st.floats(0.01, 2.5), st.floats(0.01, 2.5)).map(sorted),
    rule=st.sampled_from(["ices", "hockey-stick", "f-msy", sf.HockeyStick(trigger=1, limit=0.4, percentile=20)]),
    cap=st.none() | st.floats(0.01, 1),
)
def test_advice_never_falls_as_the_estimated_biomass_rises(plain, sizes, rule, cap):
    futures = Futures(plain.fit, 1, Interim(), None, plain, None)
    start, policy, catches = futures.start, Policy.checked(rule, cap), []
    for size in sizes:
        scaled = {name: getattr(start, name) * size for name in ("biomass", "known_biomass", "known_b_over_b_msy")}
        catches.append(catch_under(futures, policy, replace(start, **scaled)))
    assert catches[0] <= catches[1]


@given(catches=st.tuples(st.floats(0, 3000), st.floats(0, 3000)).map(sorted), noise=st.floats(0, 0.4))
def test_risk_never_falls_as_the_catch_rises(low, catches, noise):
    smaller, larger = (sf.project(low.fit, 3, catch=c, process_error=noise, replicates=low).table for c in catches)
    assert (smaller.p_collapse <= larger.p_collapse).all()
    assert (smaller.p_f_below_f_msy >= larger.p_f_below_f_msy).all()
    assert smaller.p_b_above_b_msy.iloc[1] >= larger.p_b_above_b_msy.iloc[1]
    table = sf.catch_scenarios(low.fit, process_error=noise, replicates=low).table.sort_values("catch")
    assert table.p_below_limit.is_monotonic_increasing


def test_a_replicate_that_cannot_yield_the_catch_yields_what_it_holds(exact_fit):
    biomass = exact_fit.status.biomass
    table = sf.project(exact_fit, 2, f=5, replicates=20).table
    assert list(table.catch) == pytest.approx([biomass + 0.4 * biomass * (1 - biomass / 1000), 0])


def test_a_process_error_fit_carries_its_noise_forward():
    fit = sf.ProcessErrorModel(stocks.contrasted(process_error=0.1, f=stocks.fishing(200))).fit()
    table = sf.project(fit, 2, catch=0).table
    assert np.log(table.biomass_upper.iloc[1] / table.biomass_lower.iloc[1]) > 2 * 1.96 * 0.09
    assert any("process error of 0.1" in line for line in sf.project(fit, 2).assumptions)


def test_an_open_interval_gives_a_status_but_no_advice(shrimp):
    result = sf.assess(shrimp, method="observation", state_space=False, level=0.5)
    assert (result.status.overfished, result.advice, result.catch_scenarios) == (False, None, None)
    assert "No catch advice. The intervals of MSY and F/Fmsy are open" in result.summary()
    assert "resilience=" in result.next_steps[0]
    assert sf.catch_scenarios(result.headline).advice is None
    assert sf.assess(shrimp, method="observation", resilience="high", state_space=False).advice > 0


def test_the_collapse_that_is_printed_is_that_of_the_tables_own_catches(shrimp):
    fit = sf.ObservationErrorModel(shrimp, curve="fox", initial_depletion=1).fit()
    table = sf.project(fit, rule="ices").table
    assert table.p_collapse[1988] == sf.project(fit, catch=table.catch).table.p_collapse[1988] > 0.1


def test_a_closure_that_was_stored_as_plain_text_is_known_by_its_kind(low):
    closed = sf.catch_scenarios(low.fit, interim_catch=1000, max_change=0.2, replicates=low)
    stored = replace(closed, notes=tuple(map(str, closed.notes)))
    opened = pickle.loads(pickle.dumps(stored))
    assert opened.notes == closed.notes
    assert [kind_of(note) for note in opened.notes] == [Kind.CLOSURE, Kind.NOTE]


@pytest.mark.parametrize("as_stored", [tuple, lambda notes: tuple(map(str, notes))])
def test_the_assumptions_warn_of_few_replicates_and_do_not_repeat_the_warning_on_the_fit(as_stored):
    fit = sf.ObservationErrorModel(stocks.contrasted(f=stocks.fishing(30)[:7])).fit()
    intervals = sf.bootstrap(fit, 20)
    result = sf.project(fit, 2, replicates=replace(intervals, notes=as_stored(intervals.notes)))
    assert not fit.reliable
    assert result.notes[0] == intervals.notes[0]
    assert result.notes[0] not in result.assumptions
    assert key_of(result.assumptions[-1]) == "refits.too_few_replicates"


def test_every_text_of_the_advice_is_a_message(plain):
    options = {"interim_catch": 900, "max_change": 0.1, "replicates": plain}
    scenarios, projection = sf.catch_scenarios(plain.fit, **options), sf.project(plain.fit, rule="ices", **options)
    texts = [scenarios.rule, scenarios.interim, *scenarios.notes, *scenarios.assumptions]
    texts += [projection.scenario, *projection.notes, *projection.assumptions]
    assert [text for text in texts if key_of(text) is None] == []


def test_no_advice_follows_an_interim_catch_that_would_wipe_out_many_replicates(low):
    closed = sf.catch_scenarios(low.fit, interim_catch=1000, replicates=low)
    assert (closed.advice, kind_of(closed.notes[0])) == (0, Kind.CLOSURE)
    assert "closes the fishery" in closed.notes[0]
    result = sf.catch_scenarios(low.fit, interim_catch=1100, rule=sf.HockeyStick(percentile=5), replicates=low)
    assert (result.advice, "collapsed before 2025" in result.withheld) == (None, True)


def test_assess_project_and_batch_give_the_same_advice(tmp_path):
    words = (stocks.path_of("plain_stock"), *PLAIN, "--rule", "hockey-stick", "--advice-year", 2026)
    words += ("--interim-catch", 1100, "--max-change", 0.5, "--replicates", 200)
    assessed, projected = run_json("assess", *words, "--no-state-space"), run_json("project", *words)
    (row,) = run_json("batch", *words, "--out", tmp_path, "--jobs", 1)["table"]
    assert assessed["advice"] == projected["projection"]["advice"] == row["advice"] > 1100
    assert assessed["catch_scenarios"] == projected["catch_scenarios"]
    assert (assessed["catch_scenarios"]["advised"], row["advice_year"]) == ("hockey_stick", 2026)
    assert "Advice for 2026" in run("assess", *words, "--no-state-space").stdout


def test_advice_far_above_the_catches_of_the_past_is_a_caution():
    rested = stocks.contrasted(f=stocks.fishing() * np.repeat([1, 0.1], [20, 10]), observation_error=0.05)
    result = sf.assess(rested, method="observation", state_space=False, replicates=100)
    checks = result.diagnostics.table.set_index("name")
    assert not checks.passed[["advice_near_last_catch", "advice_within_catches"]].any()
    assert checks.value["advice_near_last_catch"] == pytest.approx(result.advice / rested.catch[-1])
    assert checks.advice["advice_within_catches"] in result.notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"advice_year": 2019}, "advice_year must be a whole number from 2020"),
        ({"advice_year": 2020, "interim_catch": 5}, "no year before advice_year 2020"),
        ({"interim_catch": -1}, "zero or more"),
        ({"max_change": 20}, "a share, such as 0.2"),
        ({"rule": "best"}, "rule must be one of"),
    ],
)
def test_impossible_advice_options_are_refused(good_fit, options, message):
    for advise in (lambda: sf.catch_scenarios(good_fit, **options), lambda: sf.assess(good_fit.history, **options)):
        with pytest.raises(sf.DataError, match=message):
            advise()


def test_scenarios_can_be_saved(plain, tmp_path):
    result = sf.catch_scenarios(plain.fit, replicates=plain)
    assert sf.load(sf.save(result, tmp_path / "scenarios.json")).summary() == result.summary()
