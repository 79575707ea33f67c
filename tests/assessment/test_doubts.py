"""The verdict says in its first lines where a posterior's status should not be taken as it is stated."""

from dataclasses import replace

import pytest

import surplusfit as sf
from surplusfit.advice.scenarios import high_risk_warning
from tests import reference, stocks

QUICK = {"state_space": False}


@reference.needed
def test_good_evidence_with_very_wide_intervals_is_not_called_plainly_good():
    result = sf.assess(reference.european_stocks()["cod-347d"], **QUICK)
    assert (result.evidence, "interval_width" in stocks.failed(result.headline)) == ("good", True)
    assert "the intervals are still very wide" in result.verdict
    assert "The evidence on the status is good" not in " ".join(result.summary().split())


def test_a_status_that_the_index_has_not_moved_is_said_to_come_from_the_priors():
    result = sf.assess(stocks.contrasted(observation_error=0.05, seed=1), **QUICK)
    rows = tuple({**row, "gain": 0.0, "shift": 0.0} for row in result.headline.details["prior_and_posterior"])
    unmoved = replace(result.headline, details={**result.headline.details, "prior_and_posterior": rows})
    assert "mostly from the priors" not in result.verdict
    assert "mostly from the priors" in replace(result, headline=unmoved).verdict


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
