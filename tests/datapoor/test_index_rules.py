"""ICES's rules for an index, against Western Channel plaice as worked in the R package cat3advice."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.datapoor import chr as chr_rule
from surplusfit.datapoor import rb, rfb
from tests import stocks

INDEX = [1.3323659, 1.1327596, 0.8407277, 0.5996326, 1.0284297]
PLAICE = {"previous_advice": 1742, "index": INDEX, "trigger": 0.3924721}
LENGTHS = {"mean_length": 319.1974, "l_capture": 264, "l_inf": 585, "k": 0.1}


@pytest.mark.parametrize(
    ("rule", "own", "uncapped"), [(rfb, LENGTHS, 1134), (rb, {}, 643), (chr_rule, {"harvest_rate": 2212}, 1137)]
)
def test_the_plaice_values(rule, own, uncapped):
    assert round(rule(**PLAICE, **own, capped=False)) == uncapped
    assert rule(**PLAICE, **own) == pytest.approx(1219.4)


def test_below_the_trigger_the_advice_falls_with_the_index_and_is_not_held():
    assert rb(**PLAICE | {"trigger": 2 * INDEX[-1]}) == pytest.approx(1742 * 0.738718 * 0.5 * 0.5, rel=1e-6)


def test_the_multiplier_of_rfb_goes_by_growth():
    slow, faster = (rfb(**PLAICE, **LENGTHS | {"k": k}, capped=False) for k in (0.19, 0.2))
    assert faster / slow == pytest.approx(0.9 / 0.95)
    with pytest.raises(sf.DataError, match="use chr"):
        rfb(**PLAICE, **LENGTHS | {"k": 0.4})


@given(index=st.lists(st.floats(0.1, 10), min_size=5, max_size=9), unit=st.floats(1e-3, 1e3))
def test_the_unit_of_the_index_does_not_matter(index, unit):
    scaled = rb(previous_advice=100, index=np.multiply(index, unit), capped=False)
    assert scaled == pytest.approx(rb(previous_advice=100, index=index, capped=False))


@pytest.mark.parametrize("index", [INDEX[:4], [*INDEX, 0], [*INDEX, np.inf]])
def test_an_index_that_cannot_give_a_trend_is_refused(index):
    with pytest.raises(sf.DataError, match="at least 5 values"):
        rb(previous_advice=100, index=index)


def test_the_rules_that_have_their_inputs_are_catch_scenarios(noisy):
    index, recent = noisy.indices[0].values, noisy.catch[-3:].mean()
    history = stocks.history(noisy.catch, index=index, mean_length=np.linspace(360, 319.1974, 30))
    fit = sf.ObservationErrorModel(history).fit()
    life = sf.LifeHistory(l_inf=585, k=0.1, l_capture=264)
    alone, catches = (sf.catch_scenarios(fit, life_history=known, replicates=20).table.catch for known in (None, life))
    assert list(catches.index) == [*alone.index[:-1], "rfb", "rb", "chr"]
    assert catches["rb"] == alone["rb"] == pytest.approx(rb(previous_advice=recent, index=index))
    assert catches["rfb"] == pytest.approx(rfb(previous_advice=recent, index=index, **LENGTHS))
    rate = np.mean((noisy.catch / index)[history.mean_length > 0.75 * 264 + 0.25 * 585])
    assert catches["chr"] == pytest.approx(chr_rule(previous_advice=recent, index=index, harvest_rate=rate))


def test_with_no_accepted_model_the_next_steps_give_the_rule():
    flat = stocks.history(np.full(12, 100.0), index=5 + 0.01 * np.cos(np.arange(12)))
    result = sf.assess(flat, method="observation", state_space=False)
    (of_rule,) = result.next_steps[-1].values["catches"]
    assert (result.advice, of_rule.values["rule"], of_rule.values["catch"].values["value"]) == (
        None,
        "rb",
        pytest.approx(100 * 0.5 / 1.4, rel=0.01),
    )
