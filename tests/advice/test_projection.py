import numpy as np
import pytest

import surplusfit as sf
from tests import stocks


@pytest.fixture(scope="module")
def depleted():
    """Exact data from r = 0.4 and K = 1000, with a last catch that leaves just 200."""
    opening = stocks.contrasted(q=1).indices[0].values[-1]
    catch = [*stocks.contrasted().catch[:-1], opening + 0.4 * opening * (1 - opening / 1000) - 200]
    return sf.ObservationErrorModel(stocks.contrasted(f=None, catch=catch)).fit()


def test_a_catch_projection_matches_a_case_worked_by_hand(depleted):
    # 200 + 0.4 * 200 * 0.8 - 30 = 234;  234 + 0.4 * 234 * 0.766 - 50 = 255.6976
    table = sf.project(depleted, catch=[30, 50, 0], replicates=20).table
    assert table.index.tolist() == [2020, 2021, 2022]
    assert list(table.biomass) == pytest.approx([200, 234, 255.6976])
    assert list(table.f_over_f_msy) == pytest.approx([0.75, 50 / 234 / 0.2, 0])
    assert list(table.p_f_below_f_msy) == [1, 0, 1]


def test_f_effort_and_an_interim_year_follow_the_same_arithmetic(depleted):
    for scenario in ({"f": 0.1}, {"effort": 0.1 / stocks.Q}):
        table = sf.project(depleted, 2, interim_catch=30, replicates=20, **scenario).table
        assert list(table.catch) == pytest.approx([30, 23.4, 0.1 * (234 + 71.6976 - 23.4)])


def test_the_rebuilding_year_is_the_first_to_open_above_b_msy(depleted):
    # Unfished: 200, 264, 341.7, 431.7, 529.8
    assert sf.project(depleted, catch=0, replicates=20).rebuilding_year == 2024
    assert sf.project(depleted, catch=63, replicates=20).rebuilding_year is None


def test_the_ices_rule_falls_with_biomass_and_closes_below_its_limit(depleted, good_fit):
    # B/Bmsy is 0.4, so F is 0.8 Fmsy = 0.16.
    assert sf.project(depleted, rule="ices", replicates=20).advice == pytest.approx(32)
    assert sf.project(depleted, rule=sf.HockeyStick(limit=0.45), replicates=20).advice == 0
    replicates = sf.bootstrap(good_fit, 300)
    at_f_msy = replicates.samples.f_msy * replicates.samples.biomass
    assert sf.project(good_fit, rule="ices", replicates=replicates).advice == pytest.approx(at_f_msy.quantile(0.35))


def test_a_collapsed_replicate_stays_collapsed(depleted):
    table = sf.project(depleted, catch=[150, 200, 0, 0], replicates=20).table
    assert list(table.p_collapse) == [0, 1, 1, 1]
    assert list(table.biomass) == pytest.approx([200, 114, 0, 0])
    assert list(table.p_f_below_f_msy) == [0, 0, 0, 0]


def test_continuous_projections_follow_the_logistic():
    fit = sf.ObservationErrorModel(stocks.contrasted(dynamics="continuous"), dynamics="continuous").fit()
    start, rate, level = fit.status.biomass, 0.4 - 0.15, 1000 * (1 - 0.15 / 0.4)
    expected = level / (1 + (level / start - 1) * np.exp(-rate * np.arange(4)))
    by_f = sf.project(fit, 4, f=0.15, replicates=20).table
    assert list(by_f.biomass) == pytest.approx(expected)
    assert list(sf.project(fit, catch=by_f.catch, replicates=20).table.biomass) == pytest.approx(expected)


def test_process_noise_has_the_stated_size(depleted):
    result = sf.project(depleted, 2, catch=0, process_error=0.2, replicates=5000)
    assert np.log(result.table.biomass_upper[2021] / result.table.biomass_lower[2021]) == pytest.approx(
        2 * 1.96 * 0.2, rel=0.05
    )
    assert any("process error of 0.20" in line for line in result.assumptions)


def test_the_largest_rebuilding_catch_just_meets_its_target(depleted, good_fit):
    assert sf.rebuilding_limit(depleted, year=2023, replicates=20).largest is None
    replicates = sf.bootstrap(good_fit, 300)
    for control in ("catch", "f"):
        largest = sf.rebuilding_limit(
            good_fit, year=2028, probability=0.8, control=control, replicates=replicates
        ).largest
        chances = [
            sf.project(good_fit, replicates=replicates, **{control: largest * more}).table.p_b_above_b_msy[2028]
            for more in (1, 1.001)
        ]
        assert chances[0] >= 0.8 > chances[1]


def test_the_kobe_matrix_holds_the_projections_probabilities(good_fit):
    matrix = sf.kobe_matrix(good_fit, 5, catches=[50, 120], replicates=200).table
    alone = sf.project(good_fit, 5, catch=120, replicates=200).table
    assert matrix[matrix.catch == 120].p_both.tolist() == alone.p_both.tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"catch": 1, "f": 1}, "only one"),
        ({"catch": -1}, "zero or more"),
        ({"catch": [1, 2], "years": 3}, "2 values for 3"),
        ({"rule": "x"}, "ices"),
        ({"years": 0}, "whole number"),
    ],
)
def test_impossible_scenarios_are_refused(good_fit, options, message):
    with pytest.raises(sf.DataError, match=message):
        sf.project(good_fit, replicates=20, **options)


def test_replicates_of_another_fit_are_refused(good_fit, depleted):
    with pytest.raises(sf.DataError, match="another fit"):
        sf.project(good_fit, replicates=sf.bootstrap(depleted, 20))
