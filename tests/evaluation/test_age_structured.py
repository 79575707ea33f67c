"""The age-structured stock has the reference points that a separate derivation gives, and its pasts are as named."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surplusfit.evaluation.age_structured import AgeStructuredStock
from surplusfit.evaluation.varied_stocks import PASTS, random_life_history, simulated_past

STOCK = AgeStructuredStock(natural_mortality=0.3, k=0.2, age_at_maturity=3.5, age_at_selection=3.0, steepness=0.75)


def test_the_reference_points_are_the_check_values():
    best, unfished = STOCK.at_msy, STOCK.equilibrium(0)
    found = [
        best.f,
        best.catch,
        best.catch / best.biomass,
        best.spawners / unfished.spawners,
        best.biomass / unfished.biomass,
    ]
    assert found == pytest.approx([0.3175, 0.05264, 0.2398, 0.2902, 0.3156], rel=1e-3)


@given(st.integers(0, 10**6))
def test_with_no_noise_fishing_at_f_msy_settles_at_msy(seed):
    stock = random_life_history(np.random.default_rng(seed))
    numbers = stock.numbers_at(0)
    for _ in range(8 * len(stock.ages)):
        numbers = stock.next_year(numbers, stock.at_msy.f)
    assert stock.catch(numbers, stock.at_msy.f) == pytest.approx(stock.at_msy.catch, rel=1e-3)


def test_a_catch_is_taken_exactly_up_to_five_times_f_msy():
    numbers = STOCK.numbers_at(0)
    assert STOCK.catch(numbers, STOCK.f_for_catch(numbers, 0.1)) == pytest.approx(0.1)
    assert (STOCK.f_for_catch(numbers, 0), STOCK.f_for_catch(numbers, 100)) == (0, 5 * STOCK.at_msy.f)


def test_each_past_leaves_the_stock_where_its_name_says():
    def final_status(past):
        pasts = [simulated_past(past, np.random.default_rng(seed)) for seed in range(20)]
        assert all(15 <= np.isfinite(own.history.indices[0].values).sum() <= 30 for own in pasts)
        return np.median([own.biomass[-1] / own.stock.at_msy.biomass for own in pasts])

    one_way, recovering, long_overfished, lightly_fished = map(final_status, PASTS)
    assert long_overfished < 0.5
    assert long_overfished < one_way < recovering < 1.5 < lightly_fished
