"""The sampler draws from the posterior that the manual describes."""

import warnings
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import surplusfit as sf
from surplusfit.models.bayesian import lanes_kernel, learnt, sampler, two_kinds
from surplusfit.models.bayesian.convergence import r_hat_and_effective
from tests import assessed, calibration, reference, stocks
from tests.models.bayesian.weighting import SHARES, log_likelihood, log_paths, weighted_quantiles


@pytest.fixture(scope="module")
def arviz(tmp_path_factory):
    """Importing ArviZ writes to the user's cache, where two workers can collide. So each gets a cache of its own."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        warnings.simplefilter("ignore")
        import arviz
    return arviz


@numba.njit
def exp_and_log(x):
    return lanes_kernel.exp(x), lanes_kernel.log(np.exp(x))


@given(st.floats(-690, 690))
def test_the_lanes_exp_and_log_are_right_to_eleven_figures(x):
    assert exp_and_log(x) == (pytest.approx(np.exp(x), rel=1e-11, abs=0), pytest.approx(x, rel=1e-11, abs=1e-12))


def test_it_agrees_with_weighting_draws_from_the_prior():
    random = np.random.default_rng(1)
    drawn, paths = calibration.from_prior(600_000, random)
    history = calibration.observed(np.median(paths, axis=0), 0.17, random)
    # With every third value alone, the weights are even enough for their own error to be small.
    sparse = np.where(np.arange(20) % 3 == 1, history.indices[0].values, np.nan)
    history = replace(history, indices=(replace(history.indices[0], values=sparse),))
    errors = np.log(sparse[calibration.FIRST_SEEN :: 3]) - calibration.seen_logs(paths)[:, ::3]
    posterior = sf.BayesianModel(history, draws=5000, **calibration.OPTIONS).fit().posterior
    for name in ("r", "K", "m", "sigma", "sigma_biomass", "msy", "biomass", "f"):
        exact = weighted_quantiles(drawn[name], log_likelihood(errors, drawn["sigma"]))
        assert list(posterior[name].quantile(SHARES)) == pytest.approx(exact, rel=0.03), name


def test_the_default_priors_are_those_that_the_coefficients_describe():
    catch, index = np.array([30.0, 60, 90, 80, 50, 0]), np.array([10, 9.5, 7, 6, 4.5, 5])
    random, count = np.random.default_rng(2), 1_000_000
    lines, features = two_kinds.coefficients(), two_kinds.features_of(catch, "low")
    erratic = random.random(count) < lines["erratic"]["share"]

    def centre(name):
        return sum(slope * features[key] for key, slope in lines[name].items() if key != "spread")

    def by_kind(name):
        both = [
            random.normal(centre(f"{kind} {name}"), lines[f"{kind} {name}"]["spread"], count)
            for kind in two_kinds.KINDS
        ]
        return np.exp(np.where(erratic, both[1], both[0]))

    f_msy, m, noise, odds, start = map(
        by_kind, ("f_msy", "m", "sigma_biomass", "autocorrelation", "initial_b_over_b_msy")
    )
    msy = 62 * np.exp(centre("msy") + lines["msy"]["spread"] * random.standard_t(4, count))
    sigma, carried = np.exp(random.normal(*learnt.INDEX_SIGMA, count)), odds / (1 + odds)
    logs = log_paths(catch, start, f_msy, msy, m, noise, carried, random)
    with np.errstate(all="ignore"):
        recent = np.log(catch[2:5].mean() / msy) - logs[:, 2:5].mean(axis=1)
        weights = log_likelihood(np.log(index) - logs[:, :-1], sigma)
        weights += stats.t.logpdf(recent, 4, centre("recent_f_over_f_msy"), lines["recent_f_over_f_msy"]["spread"])
        weights += stats.norm.logpdf(np.log(f_msy), centre("resilience"), lines["resilience"]["spread"])
    alive, last = np.isfinite(weights + logs[:, -1]), np.exp(logs[:, -1])
    posterior = (
        sf.BayesianModel(stocks.history(catch, index=index), resilience="low", draws=8000, preset="surplusfit-0.2")
        .fit()
        .posterior
    )
    for name, values in {"msy": msy, "f_msy": f_msy, "m": m, "sigma_biomass": noise, "b_over_b_msy": last}.items():
        exact = weighted_quantiles(values[alive], weights[alive])
        assert list(posterior[name].quantile(SHARES)) == pytest.approx(exact, rel=0.05), name


def test_chains_do_not_stick_where_heavy_catches_came_long_before_the_index():
    steps = []
    for stock in assessed.collapsed(6):
        history, late = stock.history, np.arange(len(stock.history)) > len(stock.history) - 12
        fit = sf.BayesianModel(stocks.history(history.catch, index=np.where(late, history.indices[0].values, 0))).fit()
        steps.append(fit.details["steps_between_draws"])
    assert max(steps) <= 32


@pytest.mark.long
def test_simulation_based_calibration_passes():
    assert min(calibration.p_values(150).values()) > 0.005


@pytest.mark.parametrize(("carried", "apart", "length"), [(0, 0, 500), (0.9, 0, 500), (0.6, 0.7, 301), (-0.4, 0, 100)])
def test_r_hat_and_effective_draws_are_arvizs(arviz, carried, apart, length):
    noise = np.random.default_rng(length).standard_normal((4, length))
    chains = np.exp(signal.lfilter([1], [1, -carried], noise) + apart * np.arange(4)[:, None]).round(1)
    assert r_hat_and_effective(chains) == pytest.approx((arviz.rhat(chains), arviz.ess(chains)), rel=1e-6)


def test_a_fit_reports_the_worst_of_its_main_quantities_as_arviz_sees_them(arviz, noisy):
    fit = sf.BayesianModel(noisy).fit()
    chains = [fit.posterior[name].to_numpy().reshape(4, -1) for name in ("msy", "f_msy", "K", "b_over_b_msy")]
    assert max(map(arviz.rhat, map(np.log, chains))) <= fit.details["r_hat"] + 1e-9 < 1.01
    assert min(map(arviz.ess, chains)) >= fit.details["effective_draws"] - 1e-6 > 400


def test_a_run_lengthens_itself_and_says_when_it_has_not_converged(monkeypatch):
    many = stocks.contrasted(q=dict.fromkeys("abcdefgh", 1.0), observation_error=0.2)
    fit = sf.BayesianModel(many, draws=100).fit()
    assert (fit.details["steps_between_draws"] > 1, fit.reliable) == (True, True)
    monkeypatch.setattr("surplusfit.models.bayesian.sampler._MOST_WORK", 1)
    assert "convergence" in stocks.failed(sf.BayesianModel(many, draws=20).fit())


def test_a_run_that_fails_states_the_limit_at_which_it_stopped(monkeypatch, noisy):
    monkeypatch.setattr(sampler, "diagnostics", lambda chains: (np.full(len(chains), 2.0), np.ones(len(chains))))
    fit = sf.BayesianModel(noisy, draws=20).fit()
    assert fit.details["steps_between_draws"] == 256
    assert "its limit, which for these data is a thinning interval of 256" in fit.estimates.faults[0].advice


def test_the_search_for_the_posterior_has_a_limit(monkeypatch, noisy):
    monkeypatch.setattr(sampler, "_MOST_RISES", 2)
    with pytest.raises(sf.FitError, match="within its limit of 2 stages"):
        sf.BayesianModel(noisy).fit()


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
@pytest.mark.parametrize("preset", [None, "surplusfit-0.2", "jabba"])
def test_chains_that_stick_go_on_until_they_converge(preset, seed):
    history = sf.read_history(Path(__file__).parent / "data" / "chains_that_stick.csv")
    fit = sf.BayesianModel(history, preset=preset, seed=seed).fit()
    assert fit.details["r_hat"] <= 1.01
    assert fit.details["effective_draws"] >= 400
    if preset == "surplusfit-0.2":  # runs of 40,000 draws in that release gave 22.4% and 22.6%
        assert np.mean(fit.posterior.b_over_b_msy < 0.5) == pytest.approx(0.225, abs=0.05)


def test_a_fresh_cloud_leaves_the_posterior_as_it_is(monkeypatch, noisy):
    plain = sf.BayesianModel(noisy, draws=2000).fit().posterior
    monkeypatch.setattr(sampler, "_RENEWALS", {2: 4})
    monkeypatch.setattr(sampler, "_is_enough", lambda run, goal: run.thin > 1)
    renewed = sf.BayesianModel(noisy, draws=2000, seed=1).fit().posterior
    for name in ("msy", "f_msy", "b_over_b_msy"):
        assert list(renewed[name].quantile(SHARES)) == pytest.approx(list(plain[name].quantile(SHARES)), rel=0.05)


def test_many_indices_need_few_more_proposals_and_find_their_own_errors(monkeypatch):
    proposals, walk = [], sampler.walk

    def counted(walkers, problem, moves, keep, thin, random):
        proposals.append(len(walkers.thetas) * moves.tries * keep * thin)
        return walk(walkers, problem, moves, keep, thin, random)

    monkeypatch.setattr(sampler, "walk", counted)
    errors = np.tile([0.1, 0.4], 10)
    histories = [stocks.contrasted(observation_error=error, seed=n) for n, error in enumerate(errors)]
    indices = tuple(replace(history.indices[0], name=f"s{n}") for n, history in enumerate(histories))
    fit = sf.BayesianModel(replace(histories[0], indices=indices), preset="surplusfit-0.2").fit()
    found = np.array([fit.values[name] for name in fit.model.outline.names_of("sigma")])
    assert [found[::2].mean(), found[1::2].mean()] == pytest.approx([0.1, 0.4], rel=0.15)
    assert fit.details["r_hat"] <= 1.01
    assert sum(proposals) < 250_000


def test_the_first_guess_covers_both_sides_of_conflicting_indices():
    trend, random = np.linspace(-1, 1, 30), np.random.default_rng(0)
    slopes = {"a": 1, "b": 1, "c": -1, "d": -1}
    columns = {name: np.exp(slope * trend + 0.05 * random.standard_normal(30)) for name, slope in slopes.items()}
    indices = tuple(sf.Index(name, values) for name, values in columns.items())
    history = sf.History(years=np.arange(30), catch=np.full(30, 10.0), indices=indices)
    centres = sf.BayesianModel(history).setup.posterior.guess.centres
    sigma_of_a, sigma_of_d = centres[:, -7], centres[:, -1]
    assert (sigma_of_a - sigma_of_d).min() < -1 < 1 < (sigma_of_a - sigma_of_d).max()


def jabba_model(case):
    settings, history = case["settings"], reference.series(case["series"])
    if case["case"] == "albacore_default":
        return sf.BayesianModel(history, preset="jabba", draws=5000)
    names = {"r": "r_prior", "K": "K_prior", "initial_depletion": "psi_prior"}
    priors = {name: settings[key] for name, key in names.items()}
    return sf.BayesianModel(
        history,
        preset="jabba",
        shape=settings["shape_m"],
        priors={
            name: sf.Prior(median=p["median"], cv=np.sqrt(np.expm1(p["sdlog"] ** 2))) for name, p in priors.items()
        },
        catch_error=settings["catch_sdlog"],
        index_error_floor=settings["fixed_obsE"],
        early_process_error=settings["proc_dev_all"],
        draws=15_000,
    )


@reference.cases("bayesian")
def test_the_preset_gives_jabbas_posterior(arviz, case):
    fit = jabba_model(case).fit()
    drawn, years = fit.posterior, fit.trajectory
    names = {"r": "r", "K": "K", "MSY": "msy", "process_sd": "sigma_biomass", "Bmsy": "b_msy", "Fmsy": "f_msy"}
    names |= {"F_Fmsy_final": "f_over_f_msy", "B_Bmsy_next_year": "b_over_b_msy"}
    errors = case["relative_error_of_median"]
    for theirs, ours in names.items():
        expected, draws = case["posterior"][theirs], drawn[ours].to_numpy().reshape(4, -1)
        own_error = arviz.mcse(draws, method="median") / expected["median"]
        error = np.hypot(errors.get({"Bmsy": "K", "Fmsy": "r"}.get(theirs, theirs), 0), own_error)
        assert fit.posterior[ours].median() == pytest.approx(expected["median"], rel=max(4 * error, 0.02)), theirs
        assert list(drawn[ours].quantile([0.025, 0.975])) == pytest.approx(
            [expected["lo"], expected["hi"]], rel=0.06
        ), theirs
    for theirs, ours in (("B_Bmsy", "b_over_b_msy"), ("F_Fmsy", "f_over_f_msy")):
        expected = case["by_year"][theirs]
        # The first years rest on the initial depletion, whose Monte Carlo error is JABBA's largest.
        for span, error in ((slice(3), errors["psi"]), (slice(3, None), errors[f"{theirs}_final"])):
            assert list(years[ours])[span] == pytest.approx(expected["median"][span], rel=max(4 * error, 0.02))
        # In swordfish it has under 100 effective draws, too few for limits. Those are derived below.
        sound = slice(0 if case["effective_draws"]["psi"] > 400 else 3, None)
        for own, end in (("lower", "lo"), ("upper", "hi")):
            assert list(years[f"{ours}_{own}"])[sound] == pytest.approx(expected[end][sound], rel=0.06)
    if not case["settings"]["proc_dev_all"]:
        # Forty years before any index, the first biomass has its prior, cut at the wall of 1.3 K.
        prior = stats.lognorm(case["settings"]["psi_prior"]["sdlog"])
        first = prior.ppf(np.array([0.025, 0.5]) * prior.cdf(1.3)) / case["settings"]["Bmsy_over_K"]
        assert [years.b_over_b_msy_lower.iloc[0], years.b_over_b_msy.iloc[0]] == pytest.approx(first, rel=0.02)
