"""The default priors are those that are printed, a biologist could state them, and they do not hide a collapse."""

import numpy as np
import pytest
from scipy import stats

import surplusfit as sf
from surplusfit.models.bayesian import learnt
from surplusfit.models.bayesian.catch_features import centre_of, features_of
from surplusfit.models.fit import status_chances
from tests import assessed, reference, stocks
from tests.models.bayesian.weighting import SHARES, log_likelihood, log_paths, weighted_quantiles

QUICK = {"state_space": False}


def test_the_posterior_is_that_of_weighted_draws_from_the_stated_priors():
    catch, index = np.array([30.0, 60, 90, 80, 50, 0]), np.array([10, 9.5, 7, 6, 4.5, 5])
    random, count = np.random.default_rng(2), 1_000_000
    lines, features = learnt.coefficients(), features_of(catch)

    def prior(name):
        return centre_of(lines[name], features), lines[name]["spread"]

    names = ("f_msy", "m", "sigma_biomass", "autocorrelation", "initial_b_over_b_msy")
    f_msy, m, usual_noise, odds, start = (random.lognormal(*prior(name), count) for name in names)
    msy = 62 * np.exp(prior("msy")[0] + prior("msy")[1] * random.standard_t(4, count))  # 62 is the top five-year mean
    turnover = f_msy * (0.2 + 62 / msy)
    noise, carried = usual_noise * np.sqrt(turnover / 0.25), odds / (1 + odds)
    logs = log_paths(catch, start, f_msy, msy, m, noise, carried, random)
    with np.errstate(all="ignore"):
        recent = np.log(catch[2:5].mean() / msy) - logs[:, 2:5].mean(axis=1)
        above_k = np.maximum(np.log(start * m ** (-1 / (m - 1))), 0)
        weights = log_likelihood(np.log(index) - logs[:, :-1], np.full(count, 0.4))
        weights += stats.t.logpdf(recent, 4, *prior("recent_f_over_f_msy")) + stats.norm.logpdf(above_k, 0, 0.1)
        weights += stats.norm.logpdf(np.maximum(np.log(noise / 0.4), 0), 0, 0.1)
        weights += recent + np.log(f_msy)  # a uniform prior on the harvest rate, in its log
        # An M of 0.3 gives an instantaneous Fmsy of 0.261, and so a Z of 0.561.
        weights += stats.norm.logpdf(np.log(f_msy / (0.261 / (1 + 0.6 * 0.561))), *prior("f_msy_over_m"))
    alive, last = np.isfinite(weights + logs[:, -1]), np.exp(logs[:, -1])
    history = stocks.history(catch, index=index)  # its sigma is wide, so that a few draws do not take all the weight
    posterior = sf.BayesianModel(history, natural_mortality=0.3, fixed={"sigma": 0.4}, draws=8000).fit().posterior
    for name, values in {"msy": msy, "f_msy": f_msy, "m": m, "sigma_biomass": noise, "b_over_b_msy": last}.items():
        exact = weighted_quantiles(values[alive], weights[alive])
        assert list(posterior[name].quantile(SHARES)) == pytest.approx(exact, rel=0.05), name


def test_each_learnt_prior_is_centred_where_a_biologist_would_put_it():
    medians = {name: np.exp(line["centre"]) for name, line in learnt.coefficients().items()}
    b_msy_over_k = medians["m"] ** (-1 / (medians["m"] - 1))
    assert 0.1 < medians["f_msy"] < 0.3
    assert 0.3 < b_msy_over_k < 0.5
    assert 0.05 < medians["sigma_biomass"] < 0.22
    assert 0.7 < medians["f_msy_over_m"] < 1.4  # as a factor on the published ratio
    assert 0.5 < medians["recent_f_over_f_msy"] < 2.0


def test_a_stock_whose_index_falls_by_nine_tenths_is_overfished_and_starts_at_k_or_below():
    result = sf.assess(stocks.awkward("collapse"), **QUICK)
    drawn = result.headline.posterior
    assert (result.uncertainty.probability_overfished > 0.9, result.advice) == (True, 0)
    assert (drawn.B0 / drawn.K).quantile(0.99) < 1.3


def test_nine_in_ten_collapsed_stocks_are_called_overfished():
    assert sum(sf.BayesianModel(stock.history).fit().status.overfished for stock in assessed.collapsed(10)) >= 9


def test_the_interval_of_f_over_f_msy_holds_the_truth_for_most_lightly_fished_stocks():
    light = assessed.scenario_stocks("Lightly fished", 10)
    limits = np.array([assessed.limits_of(sf.BayesianModel(stock.history).fit()) for stock in light])
    assert assessed.scores(limits, light)["coverage"][assessed.QUANTITIES.index("f_over_f_msy")] >= 0.8


def test_the_interval_of_f_msy_holds_the_truth_for_a_stock_with_contrast_and_much_noise():
    lower, upper = (
        sf.BayesianModel(stocks.awkward("slow_growth"), draws=2000).fit().posterior.f_msy.quantile([0.025, 0.975])
    )
    assert lower < 0.3 < upper


def test_the_seed_hardly_moves_the_advice_of_a_stock_whose_grade_is_borderline():
    fits = [sf.BayesianModel(stocks.awkward("seed_cliff"), seed=seed).fit() for seed in range(1, 9)]
    advice = [sf.catch_scenarios(fit).advice for fit in fits]
    # The sampling error is about 4% here, where the rule is steep. A jump with the grade would double the advice.
    assert np.std(advice) < 0.07 * np.median(advice)


@reference.needed
@pytest.mark.parametrize("name", ["cod-scow", "whg-scow"])
def test_the_collapsed_stocks_west_of_scotland_are_overfished(name):
    fit = sf.BayesianModel(reference.european_stocks()[name]).fit()
    assert status_chances(fit.model, fit.estimates.posterior)[0] > 0.75


def test_todays_priors_have_a_name_that_changes_nothing(shrimp):
    named, default = sf.BayesianModel(shrimp, preset="surplusfit-0.3").fit(), sf.BayesianModel(shrimp).fit()
    assert named.posterior.equals(default.posterior)
