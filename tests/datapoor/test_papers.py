"""The papers' own figures, with the errata that docs/explanation/papers.md lists."""

import numpy as np
import pytest

import surplusfit as sf
from surplusfit import datapoor as dp

SARDINE = {"l_inf": 30, "k": 0.4, "l_capture": 9}
GROUPER = {"l_inf": 130, "k": 0.12, "l_capture": 30}
SHRIMP = {"l_inf": 15, "k": 1.0, "l_capture": 7}


def test_garcia_figure_1():
    result = dp.estimator_bias(f=[0.3])
    assert (result.f_msy, result.msy) == pytest.approx((0.2073, 526.2), rel=2e-4)
    assert [*result.table["yield"], *result.table.msy] == pytest.approx([500] * 6)
    assert dp.beddington_cooke_factors(natural_mortality=0.3, k=0.3, age_at_recruitment=0).c1 / 0.3 == pytest.approx(
        0.2105, abs=5e-5
    )


@pytest.mark.parametrize(("truth", "unbiased_at"), [("schaefer", [0, 0.3]), ("fox", [0.3])])
def test_garcia_figures_2_and_3(truth, unbiased_at):
    table = dp.estimator_bias(truth=truth).table
    assert table[table.estimator == f"garcia-{truth}"].msy.to_numpy() == pytest.approx(500)
    cadima = table[table.estimator == "cadima"]
    assert list(cadima.f[np.isclose(cadima.msy, 500)]) == pytest.approx(unbiased_at)


def test_caddy_and_csirke_table_2():
    point = dp.maximum_biological_production(
        r=np.array([1, 3, 1, 3]), carrying_capacity=100, natural_mortality=np.array([0.1, 0.1, 1, 1])
    )
    printed = {
        "z_mbp": [0.55, 1.55, 1, 2],
        "f_mbp": [0.45, 1.45, 0, 1],
        "yield_mbp": [24.75, 74.91, 0, 66.7],
        "b_mbp": [55, 51.7, 100, 66.7],
        "mbp": [30.25, 80.1, 100, 133.4],
    }
    for name, values in printed.items():
        assert getattr(point, name) == pytest.approx(values, abs=0.1)


def test_caddy_and_csirkes_formulas_for_a_fished_stock():
    # K = 100, r = 1 and q = 0.1, so U = 10 - 10 F.
    fished = {"catch_rate": 7, "slope": 10, "total_mortality": 0.5, "natural_mortality": 0.2}
    assert (dp.f_msy_from_catch_rate(**fished), dp.msy_from_catch_rate(virgin_biomass=100, **fished)) == pytest.approx(
        (0.5, 25)
    )
    assert dp.maximum_biological_production(
        r=1, carrying_capacity=100, natural_mortality=0.2, catchability=0.1
    ).catch_rate_mbp == pytest.approx(0.5 * (10 + 0.2 * 10))


@pytest.mark.parametrize(
    ("f", "schaefer", "fox"),
    [
        (
            [0.58, 0.88, 1.79, 0.62, 1.04, 4.30, 0.37, 0.56, 1.37],
            [32, 46, 92, 34, 55, 217, 21, 31, 71],
            [25, 36, 70, 27, 42, 162, 18, 25, 54],
        ),
        (
            [0.21, 0.06, 0.71, 0.56, 0.10, 1.21, 1.06, 0.60],
            [14, 18, 38, 31, 10, 63, 56, 33],
            [12, 12, 30, 25, 10, 48, 43, 26],
        ),
        ([1.40, 0.71, 0.10, 0.14, 0.31, 0.47, 0.61], [73, 38, 10, 11, 18, 26, 33], [55, 30, 10, 11, 16, 21, 26]),
    ],
    ids=["table 2", "table 3", "table 4"],
)
def test_die_and_caddys_yields_follow_from_their_printed_f(f, schaefer, fox):
    for curve, hundreds in (("schaefer", schaefer), ("fox", fox)):
        assert dp.garcia(biomass=10_000, catch=1000, f_msy=np.array(f), curve=curve) == pytest.approx(
            100 * np.array(hundreds), abs=70
        )


def test_paulys_mortality_for_the_three_examples():
    stocks = sf.load_dataset("life_history_examples")
    low, middle, high = dp.pauly_range(l_inf=stocks.l_inf, k=stocks.k, temperature=stocks.temperature)
    assert middle == pytest.approx([0.877, 0.265, 1.938], abs=5e-4)
    assert (low[0], high[0]) == pytest.approx((0.58, 1.79), abs=0.01)


def test_the_sardines_f_max_and_f01():
    natural = np.array([0.58, 0.88, 1.79])
    assert dp.f_max(natural_mortality=natural, **SARDINE) == pytest.approx([0.620, 1.029, 4.193], abs=5e-4)
    assert dp.f01(natural_mortality=natural, **SARDINE) == pytest.approx([0.365, 0.556, 1.364], abs=5e-4)


def test_the_limits_on_mortality_and_size():
    limits = [dp.z_limit(l_maturity=size, **stock) for stock, size in ((SARDINE, 12), (GROUPER, 50), (SHRIMP, 9))]
    assert limits == pytest.approx([2.4, 0.48, 3.0])
    assert dp.least_capture_length(l_inf=130, k=0.12, l_maturity=50, natural_mortality=0.53) == pytest.approx(
        31.9, abs=0.05
    )
    assert dp.least_capture_length(l_inf=15, k=1, l_maturity=9, natural_mortality=3.97) == pytest.approx(
        7.49, abs=0.005
    )
    assert dp.z_limit(l_maturity=8, **SARDINE) == np.inf
    assert dp.total_mortality_from_length(mean_length=12, **SARDINE) == pytest.approx(2.4)


def test_the_shrimps_sustainable_yield_uses_f01_then_the_cap_then_nothing():
    found = dp.sustainable_yield(
        biomass=10_000, catch=1000, natural_mortality=np.array([1.28, 1.94, 3.97]), l_maturity=9, **SHRIMP
    )
    f = np.array([1.095, 1.06, np.nan])
    assert found == pytest.approx((1e4 * f) ** 2 / (2e4 * f - 1000), rel=1e-3, nan_ok=True)


def test_widow_rockfish():
    catches = sf.load_dataset("widow_rockfish").catch
    result = dp.dcac_analysis(catches=catches, natural_mortality=0.15, depletion_change=0.6, first_year=1981)
    printed = [1.0, 2.2, 3.2, 3.5, 3.8, 4.0, 4.3, 4.5, 4.8, 5.0, 5.0, 5.0, 5.1, 5.1, 5.2, 5.2, 5.3, 5.2, 5.2, 5.2]
    assert list(result.table.dcac) == pytest.approx(printed, abs=0.1)
    assert [result.estimate, result.table.dcac[2000]] == pytest.approx([5.175] * 2)
    assert dp.dcac(catches=catches, natural_mortality=0.125, depletion_change=0.75) == pytest.approx(4.14)


def test_beddington_and_cookes_factors_match_a_sum_over_ages():
    ages = np.linspace(0, 80, 80_001)
    weight, rates = (1 - np.exp(-0.2 * ages)) ** 3, np.linspace(0.2, 0.8, 200)[:, None]
    virgin = weight * np.exp(-0.4 * ages)
    msy = np.max(rates[:, 0] * np.sum((virgin * np.exp(-rates * (ages - 2)))[:, ages >= 2], axis=1))
    factors = dp.beddington_cooke_factors(natural_mortality=0.4, k=0.2, age_at_recruitment=2)
    assert factors == pytest.approx((msy / virgin.sum(), msy / virgin[ages >= 2].sum()), rel=1e-3)
