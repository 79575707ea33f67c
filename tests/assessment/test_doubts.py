"""The verdict says in its first lines where a posterior's status should not be taken as it is stated."""

import pytest

import surplusfit as sf
from surplusfit.advice.scenarios import high_risk_warning
from tests import reference, stocks

QUICK = {"state_space": False}


@reference.needed
def test_good_evidence_with_very_wide_intervals_is_not_called_plainly_good():
    result = sf.assess(reference.european_stocks()["had-faro"], model_options={"preset": "surplusfit-0.2"}, **QUICK)
    assert (result.evidence, "interval_width" in stocks.failed(result.headline)) == ("good", True)
    assert "the intervals are still very wide" in result.verdict
    assert "The evidence on the status is good" not in " ".join(result.summary().split())


def test_a_status_that_the_index_has_not_moved_is_said_to_come_from_the_priors():
    informative = stocks.contrasted(observation_error=0.05, seed=1)
    old_noise = stocks.history([100] * 15, index=[1, 4, 0.3, 3, 0.2, 1.5, *[0] * 9])
    assert "mostly from the priors" not in sf.assess(informative, **QUICK).verdict
    assert "mostly from the priors" in sf.assess(old_noise, **QUICK).verdict


@reference.needed
@pytest.mark.parametrize("name", ["cod-arct", "her-47d3"])
def test_spawning_biomass_that_is_given_as_biomass_puts_the_status_and_the_advice_in_doubt(name):
    history = sf.read_history(reference.real_file("cmsy_Stocks_Catch_EU_1.csv"), stock=name, biomass="bt")
    result = sf.assess(history, **QUICK)
    assert "This status may be wrong" in result.verdict
    assert (result.advice, "exploitable biomass" in result.withheld) == (None, True)


@pytest.mark.parametrize(("risk", "words"), [(0.0505, "5.1% (above 5%)"), (0.054, "5.4% (above 5%)"), (0.07, "7% (")])
def test_a_risk_is_never_rounded_down_to_the_accepted_one(risk, words):
    assert words in high_risk_warning({"p_below_limit": risk, "catch": 10.0}, 0.3)
