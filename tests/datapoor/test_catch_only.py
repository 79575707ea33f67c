import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit import datapoor as dp
from surplusfit.datapoor.catch_history import catch_level
from tests import reference

WIDOW = sf.load_dataset("widow_rockfish").catch
LINGCOD = {"r": (0.015, 0.1), "carrying_capacity": (4333, 433_300), "initial_depletion": 0.8, "spread": "uniform"}
LINGCOD |= {"final_depletion": (0.01, 0.25), "natural_mortality": 0.18}
COWCOD = {"natural_mortality": math.exp(-2.9), "f_msy_over_m": math.exp(-0.223), "final_depletion": 0.4}
COWCOD |= {"natural_mortality_cv": math.sqrt(math.expm1(0.4**2)), "f_msy_over_m_cv": math.sqrt(math.expm1(0.2**2))}
COWCOD |= {"age_at_maturity": 11, "carrying_capacity": (100, 15_000)}
ENDS = {"2.5%": "lower", "50%": "estimate", "97.5%": "upper"}


@reference.needed
def test_catch_msy_keeps_and_rejects_the_draws_that_fishmethods_does():
    for draw in reference.answers("catch_only")["catch_msy"]["single_draw_checks"]:
        one = {**LINGCOD, "catches": reference.series("lingcod").catch, "r": draw["r"], "carrying_capacity": draw["K"]}
        found = dp.catch_msy(**one | {"final_depletion": (0.01, 1)}, draws=1).table.estimate
        expected = [draw[name] for name in ("final_depletion", "MSY", "OFL")]
        assert list(found[["final_depletion", "msy", "ofl"]]) == pytest.approx(expected, rel=1e-6)
        if not draw["accepted"]:
            with pytest.raises(sf.DataError, match="Only 0 of"):
                dp.catch_msy(**one, draws=1)


@reference.needed
def test_catch_msy_of_lingcod_is_within_monte_carlo_error():
    expected = reference.answers("catch_only")["catch_msy"]["own_run_3_million_draws"]
    result = dp.catch_msy(catches=reference.series("lingcod").catch, **LINGCOD, draws=600_000)
    assert result.kept / result.draws == pytest.approx(expected["acceptance_rate"], rel=0.05)
    for name, errors in expected["sd_between_runs_of_30000"].items():
        for share, end in ENDS.items():
            error = errors[share] * math.sqrt(1 / 20 + 1 / 100)
            assert result.table.loc[name.lower(), end] == pytest.approx(expected[name][share], abs=4 * error)


@reference.needed
def test_db_sra_finds_the_k_that_fishmethods_does():
    held = dict.fromkeys(("natural_mortality_cv", "f_msy_over_m_cv", "b_msy_over_k_sd", "final_depletion_sd"), 0)
    for draw in reference.answers("catch_only")["dbsra"]["single_draw_checks"]:
        own = {"natural_mortality": draw["M"], "f_msy_over_m": draw["Fmsy_over_M"], "b_msy_over_k": draw["Bmsy_over_K"]}
        options = COWCOD | held | own | {"final_depletion": draw["depletion"]}
        found = dp.db_sra(catches=reference.series("cowcod").catch, **options, draws=1).table.estimate
        assert [found["K"], found["msy"]] == pytest.approx([draw["K"], draw["MSY"]], rel=1e-6)
        # The peer's own OFL misses its drawn depletion by a little.
        assert found["ofl"] == pytest.approx(draw["MSY"] / draw["Bmsy_over_K"] * draw["depletion"], rel=1e-6)


@reference.needed
def test_db_sra_of_cowcod_is_within_monte_carlo_error():
    expected = reference.answers("catch_only")["dbsra"]["own_replay_of_the_same_draws"]
    result = dp.db_sra(catches=reference.series("cowcod").catch, **COWCOD)
    assert result.kept == pytest.approx(expected["accepted"], abs=4 * math.sqrt(2 * 10_000 * 0.94 * 0.06))
    for name in ("MSY", "OFL"):
        for share, quantile in ((0.025, "2.5%"), (0.5, "50%"), (0.975, "97.5%")):
            below = np.mean(result.samples[name.lower()] < expected[name][quantile])
            assert below == pytest.approx(share, abs=4 * math.sqrt(2 * share * (1 - share) / result.kept))


@pytest.mark.parametrize("method", [dp.catch_msy, dp.db_sra])
@given(unit=st.floats(1e-6, 1e9))
def test_msy_is_in_the_unit_of_the_catches(method, unit):
    options = {"natural_mortality": 0.15, "draws": 300}
    assert method(catches=unit * WIDOW, **options).msy == pytest.approx(unit * method(catches=WIDOW, **options).msy)


@given(r=st.floats(0.1, 0.9), seed=st.integers(0, 99))
def test_a_schaefer_stock_with_known_ends_lies_inside_the_interval(r, seed):
    f = r / 2 * np.random.default_rng(seed).uniform(0.8, 1.2, 30) * np.linspace(0.2, 1.5, 30)
    history = sf.simulate(r=r, K=1000, f=np.append(f, 0))
    end = history.indices[0].values[-1] / history.indices[0].values[0]
    found = dp.catch_msy(catches=history.catch[:-1], r=(r / 1.5, r * 1.5), initial_depletion=1, final_depletion=end)
    assert found.table.lower["msy"] < 250 * r < found.table.upper["msy"]


def test_too_few_survivors_give_more_draws_and_then_an_error():
    more = dp.catch_msy(catches=WIDOW, draws=200)
    assert (more.draws > 200, more.kept >= 100, "Too few of 200" in more.notes[1]) == (True, True, True)
    with pytest.raises(sf.DataError, match=r"Only 0 of [\d,]+ stocks.*Widen the priors"):
        dp.catch_msy(catches=WIDOW, carrying_capacity=(1, 2))
    with pytest.raises(sf.DataError, match="Only 0 of"):
        dp.db_sra(catches=WIDOW, natural_mortality=0.1, carrying_capacity=(1, 2), draws=200)


def test_memory_does_not_grow_with_the_rejected_draws():
    def peak(draws):
        tracemalloc.start()
        dp.catch_msy(catches=WIDOW, final_depletion=(0.2, 0.205), draws=draws)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(1_000_000) < 1.5 * peak(100_000)


def test_priors_follow_from_the_catches_the_resilience_and_m_and_are_printed():
    falling, level = (
        dp.catch_msy(catches=WIDOW, resilience="low"),
        dp.catch_msy(catches=[1, 1, 1, 5, 9, 9, 9], natural_mortality=0.1),
    )
    assert (falling.inputs["r"], falling.inputs["final_depletion"]) == ((0.05, 0.5), (0.01, 0.4))
    assert (level.inputs["r"], level.inputs["initial_depletion"]) == (pytest.approx((0.06, 0.4)), (0.8, 1))
    said = " ".join(falling.summary().split())
    assert all(words in said for words in (*falling.priors.values(), "give no status"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": (0.5, 0.1)}, "from low to high"),
        ({"r": (0.1, 0.2), "resilience": "low"}, "one or the other"),
        ({"final_depletion": (0.5, 2)}, "at most 1"),
        ({"spread": "normal"}, "log-uniform"),
        ({"catches": [1, 2, 3]}, "at least 5"),
        ({"catches": [1, 2, np.nan, 4, 5, 6]}, "number 3"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(sf.DataError, match=message):
        dp.catch_msy(**{"catches": WIDOW, **options})


@pytest.mark.parametrize(
    ("catches", "expected"),
    [
        ([1, 2, 3, 5, 10, 11, 9, 10, 11, 9], ("plateau", 10, 6)),
        ([2, 10, 12, 11, 9, 8, 4, 2, 1], ("fallen", 10, 5)),
        ([1, 2, 3, 4, 5, 6, 7, 8, 9, 10], ("neither", 8, 5)),
    ],
)
def test_the_course_of_the_catches(catches, expected):
    assert catch_level(np.array(catches, float)) == expected
