import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import surplusfit as sf
from surplusfit.assessment.variations import variations_of
from surplusfit.models.priors import PriorChange
from tests import stocks
from tests.command import run, run_json
from tests.models.state_space.test_features import simulated


@pytest.fixture(scope="module")
def two():
    return stocks.contrasted(q={"survey": 1, "trawl": 3}, observation_error=0.1)


def numbers(fit):
    return [fit.reference_points.msy, fit.status.b_over_b_msy, fit.status.f_over_f_msy]


def row_numbers(result, name):
    return result.table.loc[name, ["msy", "b_over_b_msy", "f_over_f_msy"]].tolist()


def test_each_run_is_the_fit_that_an_analyst_would_make_by_hand(two):
    prior, model = sf.Prior(median=0.4, cv=0.3), sf.ObservationErrorModel
    options = {"priors": {"r": prior}, "initial_depletion": 0.9, "weights": {"trawl": 2}}
    result, sd = sf.sensitivity(model(two, **options).fit(), replicates=100), math.sqrt(math.log(1.09))

    def under(history=two, **changes):
        return model(history, **options | changes).fit()

    by_hand = {
        "Base case": under(),
        "Without survey": under(replace(two, indices=two.indices[1:])),
        "Without trawl": under(replace(two, indices=two.indices[:1]), weights="equal"),
        "Fox curve": under(curve="fox", priors={"f_msy": sf.Prior(median=0.2, cv=0.3)}),
        "Pella-Tomlinson curve": under(curve="pella-tomlinson", priors={"f_msy": sf.Prior(median=0.2, cv=0.3)}),
        "Prior on r lower": under(priors={"r": sf.Prior(median=0.4 / math.exp(sd), cv=0.3)}),
        "Prior on r higher": under(priors={"r": sf.Prior(median=0.4 * math.exp(sd), cv=0.3)}),
        "Prior on r wider": under(priors={"r": sf.Prior(median=0.4, cv=math.sqrt(1.09**4 - 1))}),
        "First depletion 0.6": under(initial_depletion=0.6),
        "First depletion 1": under(initial_depletion=1),
        "First depletion estimated": under(initial_depletion=None),
        "Without the years before 1996": under(two.between(1996), initial_depletion=None),
        "Creep of 2% a year": under(catchability_creep=0.02),
    }
    assert list(result.table.index) == list(by_hand)
    for name, fit in by_hand.items():
        assert row_numbers(result, name) == pytest.approx(numbers(fit), rel=1e-5)
        assert result.table.advice[name] == pytest.approx(sf.catch_scenarios(fit, replicates=100).advice, rel=1e-3)


def test_the_sentence_and_the_tornado_name_an_index_that_misleads(two):
    survey, trawl = two.indices
    history = replace(two, indices=(survey, replace(trawl, values=trawl.values * 0.95 ** np.arange(30))))
    result = sf.sensitivity(sf.ObservationErrorModel(history, initial_depletion=0.9).fit(), replicates=100)
    assert result.main_for_status in ("index survey", "index trawl")
    assert f"The status is most sensitive to the {result.main_for_status} (" in result.explanation
    sound = result.table[result.table.reliable]
    assert result.main_for_advice == sound.assumption[sound.advice_change.abs().idxmax()]
    labels = sf.plots.sensitivity(result, quantity="advice").get_yticklabels()
    assert labels[0].get_text() == f"The {result.main_for_advice}"
    own = Figure().add_subplot()
    assert sf.plots.sensitivity(result, own) is own is sf.plots.compare(result, own)


def test_a_series_keeps_its_own_creep_and_its_own_prior_when_another_is_left_out(two):
    model = sf.BayesianModel(two, catchability_creep=0.01, priors={"sigma_survey": (0.05, 0.2)}, draws=50)
    runs = {variation.run: variation.fit for variation in variations_of(model.fit())}
    alone = runs["Without trawl"]().model
    assert (alone.catchability_creep, list(alone.priors)) == (None, ["sigma"])
    assert runs["Without survey"]().model.catchability_creep == {"trawl": 0.01}
    assert runs["Creep doubled"]().model.catchability_creep == {"trawl": 0.02}
    assert "No creep" in runs


@pytest.mark.parametrize("options", [{"resilience": "medium", "natural_mortality": 0.3}, {"preset": "jabba"}])
def test_every_default_prior_is_moved_and_pulls_its_quantity_along(shrimp, options):
    fit = sf.BayesianModel(shrimp, **options).fit()
    assert sum(variation.run.startswith("Prior on") for variation in variations_of(fit)) == 3 * len(fit.priors)
    for name in fit.priors.keys() - {"sigma"} if "preset" in options else fit.priors:
        column = {"initial_b_over_b_msy": "B0", "initial_depletion": "B0", "recent_f_over_f_msy": "f_over_f_msy"}.get(
            name, name.partition("_from_")[0]
        )
        low, high = (fit.model.fit_with_prior(fit.priors, PriorChange(name, side)).posterior for side in (-1, 1))
        low, high = ((own[column] / (own.K if column == "B0" else 1)).median() for own in (low, high))
        assert low < high, name


def test_a_moved_prior_gives_the_posterior_of_the_same_prior_given_by_hand(shrimp):
    fit = sf.BayesianModel(shrimp, priors={"K": sf.Prior(median=30_000, cv=2)}).fit()
    moved = fit.model.fit_with_prior(fit.priors, PriorChange("K", 1))
    assert numbers(moved) == pytest.approx(
        numbers(sf.BayesianModel(shrimp, priors={"K": sf.Prior(median=60_000, cv=2)}).fit()), rel=0.05
    )


@pytest.mark.parametrize("name", ["arabian_shrimp", "iberian_sardine"])  # the second is near the limit
def test_the_sampling_error_holds_what_another_seed_does(name):
    fits = [sf.BayesianModel(sf.load_dataset(name), seed=seed).fit() for seed in range(12)]
    logs = np.log([[*numbers(fit), sf.catch_scenarios(fit).advice] for fit in fits])
    assert 1 < sf.sensitivity(fits[0]).sampling_error / (2 * math.sqrt(2) * logs.std(axis=0).max()) < 4


def test_a_state_space_fit_keeps_its_features_and_loses_a_regime_that_the_early_years_held():
    model = sf.StateSpaceModel(simulated(), steps_per_year=2, regime_starts=[1994, 2008], resilience="medium")
    runs = {variation.run: variation.fit for variation in variations_of(model.fit())}
    assert runs["Without the years before 1996"]().model.regime_starts == (2008,)
    assert runs["Prior on r higher"]().priors["r"].median > model.fit().priors["r"].median
    assert not [name for name in runs if "initial_f" in name]


def test_with_no_status_the_sentence_is_of_msy_and_with_no_reliable_base_it_claims_nothing(shrimp):
    result = sf.sensitivity(sf.EquilibriumModel(shrimp).fit())
    furthest = result.table.assumption[result.table.msy_change.abs().idxmax()]
    assert result.explanation.startswith(f"MSY is most sensitive to the {furthest} (")
    assert result.explanation.endswith("There is no advice to test.")
    doubtful = sf.ObservationErrorModel(shrimp, curve="pella-tomlinson").fit()
    result = sf.sensitivity(doubtful, replicates=50)
    assert (doubtful.reliable, result.main_for_status, result.main_for_advice) == (False, None, None)
    assert "base case is unreliable" in result.summary()
    with pytest.raises(sf.DataError, match="takes a fit"):
        sf.sensitivity(shrimp)


@settings(max_examples=4)
@given(st.integers(0, 50), st.sampled_from([1e-3, 1e3]))
def test_the_changes_do_not_depend_on_the_unit_of_the_catch(seed, unit):
    history = stocks.contrasted(observation_error=0.05, seed=seed)
    first, second = (
        sf.sensitivity(sf.ObservationErrorModel(own).fit(), replicates=30).table
        for own in (history, replace(history, catch=history.catch * unit))
    )
    sound = first.reliable
    assert second.b_over_b_msy_change[sound].tolist() == pytest.approx(
        first.b_over_b_msy_change[sound].tolist(), abs=1e-3
    )


def test_assess_has_the_runs_under_its_own_advice_settings_and_they_are_saved(tmp_path, noisy):
    options = {"method": "observation", "rule": "f-msy", "interim_catch": 60, "replicates": 50, "state_space": False}
    result = sf.assess(noisy, sensitivity=True, **options)
    table = result.sensitivity.table
    assert (table.advice["Base case"], set(table.advice_year.dropna())) == (result.advice, {2021})
    assert sf.load(sf.save(result, tmp_path / "saved.json")).sensitivity.to_dict() == result.sensitivity.to_dict()
    assert sf.assess(noisy, **options).sensitivity is None


def test_the_flag_prints_the_sentence_or_says_that_it_had_no_effect():
    words = ("assess", "arabian_shrimp", "--sensitivity", "--method", "observation", "--no-state-space")
    assert run_json(*words)["sensitivity"]["explanation"] in " ".join(run(*words).stdout.split())
    assert "sensitivity had no effect" in run("assess", "widow_rockfish", "--sensitivity").stdout


def test_advice_that_a_cap_holds_still_is_not_passed_off_as_robust(good_fit):
    assert "a limit on its change sets it" in " ".join(
        sf.sensitivity(good_fit, max_change=0.01, replicates=30).summary().split()
    )
