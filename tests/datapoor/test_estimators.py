import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit import datapoor as dp
from surplusfit.messages import key_of

SARDINE = sf.LifeHistory(l_inf=30, k=0.4, temperature=22, l_capture=9, l_maturity=12)
YEAR = {"biomass": 1000, "catch": 100}
SIZES = {"l_inf": 30, "k": 0.4, "l_capture": 9}
CALLS = [
    (dp.gulland, {"natural_mortality": 0.2, "virgin_biomass": 1000, "x": 0.4}),
    (dp.cadima, {**YEAR, "natural_mortality": 0.2}),
    (dp.cadima, {"biomass": 1000, "total_mortality": 0.3}),
    (dp.garcia, {**YEAR, "f_msy": 0.2}),
    (dp.pauly_mortality, {"l_inf": 30, "k": 0.4, "temperature": 22}),
    (dp.f_max, {**SIZES, "natural_mortality": 0.5}),
    (dp.f01, {**SIZES, "natural_mortality": 0.5}),
    (dp.yield_per_recruit, {**SIZES, "natural_mortality": 0.5, "f": 0.3}),
    (dp.f_limit, {**SIZES, "natural_mortality": 0.5, "l_maturity": 12}),
    (dp.total_mortality_from_length, {**SIZES, "mean_length": 14}),
    (dp.sustainable_yield, {**YEAR, **SIZES, "natural_mortality": 0.5, "l_maturity": 12}),
    (dp.beddington_cooke, {"virgin_biomass": 1000, "natural_mortality": 0.3, "k": 0.3, "age_at_recruitment": 1}),
]


@pytest.mark.parametrize(("function", "good"), CALLS)
def test_a_bad_number_raises_alone_and_is_nan_in_an_array(function, good):
    for name, value in good.items():
        may_be_zero = name in ("catch", "f", "l_capture", "age_at_recruitment")
        for bad in (-1, math.inf, math.nan, *([] if may_be_zero else [0])):
            with pytest.raises(sf.DataError, match=name):
                function(**good | {name: bad})
            found = function(**good | {name: np.array([value, bad])})
            assert found == pytest.approx([function(**good), math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (dp.garcia, {**YEAR, "f_msy": 0.05}, "no meaning"),
        (dp.garcia, {**YEAR, "f_msy": 1e-9, "curve": "fox"}, "three times"),
        (dp.garcia, {**YEAR, "f_msy": 0.2, "curve": "pella-tomlinson"}, "needs a shape"),
        (dp.f01, {**SIZES, "l_capture": 31, "natural_mortality": 0.5}, "must be below l_inf"),
        (dp.f_max, {**SIZES, "l_capture": 22, "natural_mortality": 1.5}, "no finite Fmax"),
        (dp.f_limit, {**SIZES, "l_maturity": 12, "natural_mortality": 2.5}, "M is above Z"),
        (dp.total_mortality_from_length, {**SIZES, "mean_length": 8}, "above l_capture"),
        (dp.dcac, {"catches": [1, 2], "natural_mortality": 0.1, "depletion_change": -0.5}, "cannot have risen"),
        (dp.dcac, {"catches": [1, -2], "natural_mortality": 0.1, "depletion_change": 0.5}, "Catch number 2"),
        (dp.dcac, {"catches": [1, 2], "natural_mortality": 0.1, "depletion_change": 60}, "-1 to 1"),
        (dp.estimate, {"biomass": 10, "natural_mortality": 0.2}, "catch is needed"),
        (dp.estimate, YEAR, "M is needed"),
        (dp.estimate, {**YEAR, "natural_mortality": 0.5, "total_mortality": 0.3}, "F negative"),
        (dp.estimate, {**YEAR, "natural_mortality": 0.5, "x": 0.3}, "no effect"),
        (sf.LifeHistory, {"l_inf": 30, "temperature": 20}, "both l_inf= and k="),
    ],
)
def test_inconsistent_inputs_are_explained(function, arguments, message):
    with pytest.raises(sf.DataError, match=message):
        function(**arguments)


def test_there_is_a_warning_near_the_schaefer_singularity():
    with pytest.warns(sf.SurplusfitWarning, match="Prefer the Fox"):
        assert dp.garcia(**YEAR, f_msy=0.06) == pytest.approx(180)


@given(shape=st.floats(0.3, 5), pressure=st.floats(0, 0.9))
def test_the_implied_curve_passes_through_the_year_and_peaks_at_msy(shape, pressure):
    curve = dp.garcia_curve(biomass=1000, catch=300 * pressure, f_msy=0.3, curve="pella-tomlinson", shape=shape)
    assert curve.biomass_at(0.3 * pressure) == pytest.approx(1000)
    assert curve.yield_at(0.3) == pytest.approx(curve.msy) == curve.yield_at(np.linspace(0, 0.6, 21)).max()


@pytest.mark.parametrize(("shape", "curve"), [(2 + 1e-9, "schaefer"), (1 + 1e-9, "fox")])
def test_the_any_shape_estimator_contains_the_other_two(shape, curve):
    assert dp.garcia(**YEAR, f_msy=0.2, curve="pella-tomlinson", shape=shape) == pytest.approx(
        dp.garcia(**YEAR, f_msy=0.2, curve=curve)
    )


@pytest.mark.parametrize("shape", [0.6, 1, 3])
def test_maximum_biological_production_is_the_maximum_on_any_curve(shape):
    stock = {"r": 0.8, "carrying_capacity": 100, "natural_mortality": 0.3, "curve": "pella-tomlinson", "shape": shape}
    searched = dp.biological_production(biomass=np.linspace(0, 100, 10_001), **stock).max()
    assert dp.maximum_biological_production(**stock).mbp == pytest.approx(searched)


def test_a_fit_gives_its_point_of_maximum_biological_production(exact_fit):
    point = exact_fit.biological_production(natural_mortality=0.2)
    assert (point.f_mbp, point.b_mbp, point.yield_mbp, point.catch_rate_mbp) == pytest.approx((0.1, 750, 75, 1.5))


def test_the_sardines_conservative_range_is_die_and_caddys_with_the_corrected_f():
    result = dp.estimate(biomass=10_000, catch=1000, life_history=SARDINE)
    assert result.conservative_range == pytest.approx((1800, 3300), abs=100)
    assert result.staged_target == pytest.approx(
        (result.conservative_range[0] / 2, result.conservative_range[0] * 2 / 3)
    )
    assert set(result.table.m_level) == {"low", "middle", "high"}


def test_an_undefined_cell_gives_its_reason_and_no_range_is_made_up():
    result = dp.estimate(**YEAR, natural_mortality=0.02)
    row = result.table.set_index("estimator").loc["garcia-schaefer"]
    assert math.isnan(row.msy)
    assert "no meaning" in row.note
    assert result.conservative_range is result.staged_target is None


def test_the_monte_carlo_matches_lognormal_theory():
    spread = math.sqrt(math.log(1.25))
    table = dp.estimate(
        **YEAR, natural_mortality=0.1, virgin_biomass=2000, natural_mortality_cv=0.5, draws=100_000
    ).table.set_index("estimator")
    assert table.upper["gulland"] == pytest.approx(100 * math.exp(1.96 * spread), rel=0.01)
    assert table.undefined_share["garcia-schaefer"] == pytest.approx(NormalDist().cdf(math.log(0.5) / spread), rel=0.05)


def test_the_warning_lights():
    small = sf.LifeHistory(**SIZES, l_maturity=12, mean_length=11)
    assert [light["lit"] for light in dp.estimate(**YEAR, natural_mortality=0.8, life_history=small).lights] == [
        True
    ] * 3
    assert [light["lit"] for light in dp.estimate(**YEAR, life_history=SARDINE).lights] == [False] * 2


def test_dcac_without_depletion_is_the_mean_and_a_low_biomass_reduces_it():
    stock = {"catches": [4, 8, 6], "natural_mortality": 0.3}
    assert dp.dcac(**stock, depletion_change=np.array([0, -0.06])) == pytest.approx([6, 9])
    assert dp.dcac(**stock, depletion_change=0, b_over_b_msy=np.array([0.5, 1.4])) == pytest.approx([3, 6])
    assert "M is above 0.2" in dp.dcac_analysis(**stock, depletion_change=0.3).summary()


def test_the_dcac_interval_follows_the_spread_of_m():
    stock = {"catches": [10] * 20, "depletion_change": 0.6}
    only_m = {"f_msy_over_m_cv": 0, "depletion_change_sd": 0, "b_msy_over_k_sd": 0, "draws": 100_000}
    result = dp.dcac_analysis(**stock, natural_mortality=0.1, **only_m)
    ends = 0.1 * np.exp(np.array([-1.96, 1.96]) * math.sqrt(math.log(1.25)))
    assert (result.lower, result.upper) == pytest.approx(200 / (20 + 3 / ends), rel=0.01)


def test_notes_and_priors_are_messages_and_name_no_flag_in_python():
    catches = sf.load_dataset("widow_rockfish").catch
    year = dp.estimate(biomass=1000, catch=190, f_msy=0.1)
    texts = [year.conservative_basis, *year.notes, *year.further_inputs]
    texts += [row["note"] for result in (year, dp.estimator_bias()) for row in result.rows if row["note"]]
    texts += dp.dcac_analysis(catches=catches, natural_mortality=0.25, depletion_change=0.8).notes
    for method in (dp.catch_msy, dp.db_sra):
        result = method(catches=catches, resilience="low", draws=200)
        texts += [*result.notes, *result.priors.values()]
    assert [text for text in texts if key_of(text) is None or "--" in text] == []
