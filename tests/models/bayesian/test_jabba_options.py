"""Gamma and beta priors, shared parameters, and priors that are off."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import surplusfit as sf
from surplusfit.assessment.record import python_call
from surplusfit.models.bayesian.fitting import quick_draws
from surplusfit.models.bayesian.sampler import Goal
from tests import reference, stocks

ONE = stocks.contrasted(observation_error=0.1, seed=4)
VALUES, EARLY = ONE.indices[0].values, ONE.years < 2003
SPLIT = replace(
    ONE, indices=(sf.Index("early", np.where(EARLY, VALUES, np.nan)), sf.Index("late", np.where(EARLY, np.nan, VALUES)))
)
SHARES = [0.1, 0.5, 0.9]


def jabba(history=ONE, **options):
    return sf.BayesianModel(history, preset="jabba", **options)


def without_data(model):
    """The priors alone: the catches are so small that they rule nothing out."""
    return quick_draws(model.setup.prior, np.random.default_rng(1), Goal(4, 2000, 1.01, 3000, 16)).values


def test_gamma_and_beta_priors_are_the_distributions_that_they_name():
    priors = {"initial_depletion": {"alpha": 6, "beta": 2}, "sigma_biomass": {"shape": 5, "rate": 0.02}}
    drawn = without_data(jabba(priors=priors, fixed={"K": 1e7, "r": 1.0}))
    random = np.random.default_rng(2)
    sigmas = random.gamma(5, 1 / 0.02, 200_000) ** -0.5
    starts = random.beta(6, 2, len(sigmas)) * np.exp(sigmas * random.standard_normal(len(sigmas)))
    assert np.quantile(drawn["sigma_biomass"], SHARES) == pytest.approx(np.quantile(sigmas, SHARES), rel=0.04)
    assert np.quantile(drawn["B0"] / 1e7, SHARES) == pytest.approx(np.quantile(starts, SHARES), rel=0.03)


def test_a_beta_prior_may_be_given_by_its_mean_and_cv_as_in_jabba():
    prior = jabba(priors={"initial_depletion": {"beta_mean": 0.8, "cv": 0.1}}).priors["initial_depletion"]
    distribution = stats.beta(prior.alpha, prior.beta)
    assert (distribution.mean(), distribution.std()) == pytest.approx((0.8, 0.08))


def test_jabbas_own_gamma_priors_change_nothing():
    priors = {"sigma_biomass": {"shape": 4, "rate": 0.01}, "sigma": {"shape": 0.001, "rate": 0.001}}
    assert dict(jabba(priors=priors).fit().values) == pytest.approx(dict(jabba().fit().values), rel=1e-6)


def test_two_halves_of_an_index_that_share_q_and_sigma_are_the_whole():
    shared = {"early": "survey", "late": "survey"}
    whole = jabba(draws=1500).fit()
    halves = jabba(SPLIT, shared_q=shared, shared_sigma={"late": "early"}, draws=1500).fit()
    assert np.allclose(halves.posterior.q_early, halves.posterior.q_late, rtol=1e-9)
    assert halves.posterior.sigma_early.equals(halves.posterior.sigma_late)
    names = {"msy": "msy", "K": "K", "q_late": "q", "sigma_late": "sigma"}
    assert [halves.values[name] for name in names] == pytest.approx([whole.values[n] for n in names.values()], rel=0.04)
    assert jabba(SPLIT, shared_q=shared, fixed={"q_early": 0.002}, draws=50).fit().values["q_late"] == 0.002
    assert halves.model.refit(SPLIT.between(last=2002)).model.shared_q is None


def test_an_assessment_with_them_is_stored_and_repeated(tmp_path):
    priors = {"initial_depletion": {"beta_mean": 0.8, "cv": 0.1}, "sigma_early": {"shape": 2, "rate": 0.02}, "r": None}
    model = jabba(SPLIT, priors=priors, shared_q={"late": "early"}, draws=100)
    assessment = sf.assess(model, state_space=False, replicates=50)
    assert "beta(" in assessment.summary()
    for copy in (sf.load(sf.save(model, tmp_path / "model.json")), pickle.loads(pickle.dumps(model))):
        assert (copy.priors, copy.shared_q) == (model.priors, model.shared_q)
    again = eval(python_call(assessment), {"surplusfit": sf, "history": SPLIT})
    assert again.status == assessment.status


@pytest.mark.parametrize("preset", [None, "jabba", "surplusfit-0.2"])
def test_every_default_prior_can_be_switched_off(preset):
    model = sf.BayesianModel(ONE, preset=preset)
    for name in model.setup.beliefs.printed:
        setup = replace(model, priors={name: None}).setup
        assert "switched off" in setup.beliefs.printed[name].in_words()
        changed = setup.posterior.problem, model.setup.posterior.problem
        tables = ("priors", "priors_by_kind", "kinds", "anchors")
        assert not all(np.array_equal(*(getattr(one, table) for one in changed), equal_nan=True) for table in tables)


def test_a_prior_that_is_off_no_longer_pulls_the_estimate():
    history = stocks.contrasted(r=0.9, f=stocks.fishing(f_msy=0.45), observation_error=0.25, seed=1)
    usual, free = (jabba(history, priors=priors).fit().values["r"] for priors in (None, {"r": None}))
    assert usual < free == pytest.approx(0.9, rel=0.15)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"priors": {"K": {"shape": 1, "rate": 1}}}, "precision of a sigma"),
        ({"priors": {"r": {"alpha": 1, "beta": 1}}}, "for initial_depletion"),
        ({"priors": {"initial_depletion": {"beta_mean": 0.9, "cv": 0.5}}}, "CV below 0.333"),
        ({"priors": {"sigma_late": {"shape": 1, "rate": 1}}, "preset": None}, 'preset "jabba"'),
        ({"priors": {"msy": None}}, "no default prior on msy"),
        ({"shared_q": {"late": "early"}, "preset": None}, 'preset "jabba"'),
        ({"shared_q": {"late": "trawl"}}, "no other index"),
        ({"shared_q": {"middle": "early"}}, "names middle"),
        ({"shared_q": {"late": "early"}, "fixed": {"q_late": 1}}, "shared with q_early"),
        ({"fixed": {"sigma_late": 0}, "index_error_floor": 0}, "no sigma to estimate"),
    ],
)
def test_what_cannot_be_meant_is_refused(options, cause):
    with pytest.raises(sf.DataError, match=cause):
        sf.BayesianModel(SPLIT, **{"preset": "jabba"} | options)


@reference.needed
def test_the_deep_seven_run_can_be_set_up_and_its_intervals_hold_the_accepted_values():
    priors = {"r": {"median": 0.096, "log_sd": 0.66}, "K": {"median": 9.1385, "cv": 1}}
    priors |= {"initial_depletion": {"median": 0.75, "cv": 0.5}, "m": {"median": 0.805, "log_sd": 0.2}}
    priors |= {"sigma_biomass": {"shape": 0.001, "rate": 0.001}, "sigma_frs": {"shape": 0.2, "rate": 0.1}}
    history = sf.read_history(reference.official("deep_seven.csv"))
    fit = jabba(history, curve="pella-tomlinson", priors=priors, fixed={"sigma_bfish": 0}, catch_error=0.13).fit()
    table = sf.bootstrap(fit).table
    published = pd.read_csv(reference.official("published.csv")).query("case == 'deep_seven'").set_index("quantity")
    assert published.value.between(table.lower[published.index], table.upper[published.index]).all()
