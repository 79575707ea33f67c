"""The closed loop: what a procedure sees, what is scored, and what happens when something fails."""

import gc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.assessment.settings import Settings
from surplusfit.evaluation.loop import CATCH, HEALTH, RECORD_ROWS, YIELD
from surplusfit.evaluation.matching import matched_stock
from surplusfit.evaluation.operating_models import VariedStocks, history_for_the_loop
from surplusfit.evaluation.procedures import Knowledge, named_procedure, own_model
from surplusfit.evaluation.result import scores_by_run
from surplusfit.evaluation.stocks import ProductionStock, TrueStock
from surplusfit.messages import key_of
from tests import stocks

MODELS = ("production", "age-structured")


@pytest.fixture(scope="module")
def fit(noisy):
    return sf.BayesianModel(noisy).fit()


def evaluate(fit, procedures, **options):
    return sf.evaluate(fit, procedures=procedures, **{"runs": 8, "jobs": 1} | options)


def seen_by_procedure(fit, catch=50.0, **options):
    """The histories that a procedure is given in the first run, with the last advice."""
    seen = []

    def spy(history, last_advice):
        seen.append((history, last_advice))
        return catch(history) if callable(catch) else catch

    evaluate(fit, spy, runs=2, years=6, **options)
    return seen[: len(seen) // 2]


def last_index(seen):
    return seen[-1][0].indices[0].values[-1]


@pytest.mark.parametrize("model", MODELS)
def test_a_procedure_sees_the_past_and_its_own_advice_and_nothing_else(fit, noisy, model):
    seen = seen_by_procedure(fit, operating_model=model)
    assert [(history.years[-1], advice) for history, advice in seen] == [(2019, None), (2021, 50), (2023, 50)]
    history = seen[-1][0]
    assert type(history) is sf.History
    assert list(history.catch) == pytest.approx([*noisy.catch, 50, 50, 50, 50])
    assert list(history.indices[0].values[:30]) == list(noisy.indices[0].values)
    held = [getattr(part, field.name) for part in (history, *history.indices) for field in fields(part)]
    arrays = [value for value in held if isinstance(value, np.ndarray)]
    assert all(len(array) == 34 and array.base is None and not array.flags.writeable for array in arrays)
    assert not any(isinstance(value, TrueStock | sf.Fit) for value in gc.get_referents(*held, history))


def test_later_catches_do_not_change_what_was_seen_before_them(fit):
    steady = seen_by_procedure(fit)
    raised = seen_by_procedure(fit, lambda history: 50.0 if history.years[-1] < 2021 else 150.0)
    assert last_index(steady[:2]) == last_index(raised[:2])
    assert last_index(steady) > last_index(raised)


def test_each_stress_does_what_it_says(fit):
    plain = seen_by_procedure(fit)
    assert seen_by_procedure(fit, overcatch=0.2)[-1][0].catch[-1] == pytest.approx(60)
    assert last_index(seen_by_procedure(fit, unseen_creep=0.1)) == pytest.approx(1.1**4 * last_index(plain))
    assert last_index(seen_by_procedure(fit, productivity_fall=0.5)) < last_index(plain)
    assert [history.years[-1] for history, _ in seen_by_procedure(fit, data_lag=1)] == [2019, 2020, 2022]
    flat, half = (last_index(seen_by_procedure(fit, index_power=power)) for power in (0, 0.5))
    assert half == pytest.approx(np.sqrt(flat * last_index(plain)))


@pytest.mark.parametrize("shape", [1.0, 1.2, 2.0])
def test_with_no_noise_a_production_stock_fished_at_f_msy_settles_at_msy(shape):
    stock = ProductionStock(f_msy=0.2, b_msy=500, shape=shape, biomass=100, shocks=np.zeros(300))
    catches = [stock.fish(year, 0.2 * stock.biomass, 1.0) for year in range(300)]
    assert (catches[-1], stock.health) == pytest.approx((100, 1))


def test_the_scores_are_those_worked_by_hand():
    record = np.zeros((1, RECORD_ROWS, 4))
    record[0, [HEALTH, YIELD, CATCH]] = [0.1, 0.1, 0.29, 0.31], [0.5, 1, 1, 1.5], [10, 20, 20, 30]
    scores = {name: by_run[0] for name, by_run in scores_by_run(record).items()}
    assert scores == pytest.approx(
        {"risk": 0.5, "yield": 1, "catch": 20, "variation": 20 / 60, "closed": 0, "no_answer": 0}
    )


@pytest.mark.parametrize("model", MODELS)
def test_the_verdict_names_the_best_safe_procedure_and_never_the_truth(fit, model):
    fixed = {"none": lambda *_: 0, "light": lambda *_: 20, "heavy": lambda *_: 400}
    result = evaluate(fit, {**fixed, "truth": "truth"}, operating_model=model, runs=20)
    table = result.table
    assert (result.best, table.closed["none"], table.risk["none"]) == ("light", 1, 0)
    assert "light" in result.verdict
    assert table.catch["light"] == pytest.approx(20)
    assert table.risk["heavy"] > 0.5
    assert 0.9 < table["yield"]["truth"] < 1.6
    assert evaluate(fit, {"heavy": fixed["heavy"]}, operating_model=model).best is None


def test_an_age_structured_stock_is_left_by_the_real_catches_at_the_size_of_its_draw(noisy):
    def matched(size, seed):
        return matched_stock(noisy.catch, 0.2, 0.9, size, None, None, 20, np.random.default_rng(seed))

    for seed, size in enumerate((0.4, 0.8, 1.5)):
        stock = matched(size, seed)
        assert stock.biomass / stock.b_msy == pytest.approx(size, rel=0.03)
        assert stock.msy / stock.b_msy == pytest.approx(0.2, rel=0.3)
    assert matched(30, 0) is None


def test_the_default_procedure_advises_what_the_assessment_does(noisy):
    assessment = sf.assess(noisy, method="bayesian", natural_mortality=0.2)
    history = history_for_the_loop(assessment.headline)
    knowledge = Knowledge(Settings(natural_mortality=0.2), own_model(assessment.headline.model, history))
    for known in (knowledge, replace(knowledge, model=None)):
        advice = named_procedure("default", history, known)(history, None)
        assert advice == pytest.approx(assessment.advice, rel=0.1)  # its run of the sampler is shorter


def test_every_named_procedure_runs_or_is_left_out_by_name(fit):
    result = evaluate(fit, None, runs=2, years=2)
    assert list(result.table.index) == ["default", "state-space", "least-squares", "rb", "constant", "truth"]
    assert set(result.left_out) == {"gulland", "cadima", "garcia", "dcac", "rfb", "chr"}
    assert all(name in " ".join(result.notes) for name in result.left_out)
    assert result.failures.empty


def test_the_estimators_of_the_papers_take_the_survey_and_m(fit, noisy):
    flat = stocks.history(noisy.catch, index=np.ones(30))
    knowledge = Knowledge(Settings(natural_mortality=0.2, survey_biomass=1000, depletion_change=0.0))
    advice = {
        name: named_procedure(name, flat, knowledge)(flat, None) for name in ("gulland", "cadima", "garcia", "dcac")
    }
    catch = noisy.catch[-1]
    assert advice == pytest.approx(
        {
            "gulland": 100,
            "cadima": (catch + 200) / 2,
            "garcia": 200 * np.exp(catch / 200 - 1),
            "dcac": noisy.catch.mean(),
        }
    )


def test_lengths_go_on_in_the_benchmark_set_and_fall_under_heavy_fishing():
    start = VariedStocks(has_lengths=True).start(3, 20, np.random.default_rng(1))
    gauge = start.gauges.mean_length
    assert gauge.reading(gauge.expected(0.5)) < gauge.reading(gauge.expected(0.0)) < 1


@pytest.mark.parametrize("nonsense", [-1, float("nan"), float("inf"), "ten", True, [1, 2], ZeroDivisionError("oh")])
def test_a_year_of_nonsense_is_counted_and_named_and_the_last_advice_stands(fit, nonsense):
    def fickle(history, last_advice):
        if history.years[-1] != 2021:
            return 30.0
        if isinstance(nonsense, Exception):
            raise nonsense
        return nonsense

    result = evaluate(fit, fickle)
    assert result.failures[["procedure", "count"]].to_numpy().tolist() == [["fickle", 8]]
    assert (result.table.no_answer["fickle"], result.table.catch["fickle"]) == pytest.approx((0.1, 30))
    assert "fickle" in result.notes[-1]


def test_every_failure_is_counted_and_what_never_answers_is_not_the_best(fit):
    def broken(history, last_advice):
        raise ValueError(history.years[-1])

    result = evaluate(fit, {"broken": broken, "oracle": "truth"})
    assert (result.best, result.failures["count"].sum()) == (None, 80)
    assert key_of(result.verdict) == "evaluation.nothing_to_choose"


def test_creep_is_taken_out_once_and_a_preset_is_kept(noisy):
    history = history_for_the_loop(sf.ObservationErrorModel(noisy, catchability_creep=0.02).fit())
    settings = Settings(model_options={"catchability_creep": 0.02, "dynamics": "continuous"})
    with_creep, without = (named_procedure("default", history, Knowledge(known)) for known in (settings, Settings()))
    assert with_creep(history, None) == without(history, None)
    jabba = sf.BayesianModel(noisy, preset="jabba").fit()
    first_catch = evaluate(jabba, "default", runs=2, years=2).table.catch["default"]
    assert first_catch == pytest.approx(sf.catch_scenarios(jabba).advice, rel=0.1)


def test_the_numbers_depend_on_the_seed_and_not_on_the_workers(fit):
    procedures = {"rb": "rb", "default": "default", "own": lambda history, last: 0.9 * history.catch[-1]}
    options = {"runs": 3, "years": 3, "seed": 4}
    alone = evaluate(fit, procedures, **options).to_dict()
    assert evaluate(fit, procedures, **options, jobs=2).to_dict() == alone
    with ThreadPoolExecutor(1) as executor:
        assert evaluate(fit, procedures, **options, jobs=None, executor=executor).to_dict() == alone
    assert evaluate(fit, "rb", **options | {"seed": 5}).to_dict()["table"][0] != alone["table"][0]


def test_an_interrupted_test_goes_on_where_it_stopped(fit, tmp_path):
    def interrupt(step):
        raise KeyboardInterrupt

    whole = evaluate(fit, ["rb", "constant"])
    with pytest.raises(KeyboardInterrupt):
        evaluate(fit, ["rb", "constant"], resume_in=tmp_path, progress=interrupt)
    (kept,) = tmp_path.glob("*/*.json")
    written = kept.stat().st_mtime_ns
    assert evaluate(fit, ["rb", "constant"], resume_in=tmp_path).to_dict() == whole.to_dict()
    assert kept.stat().st_mtime_ns == written
    kept.write_text("{")
    assert evaluate(fit, ["rb", "constant"], resume_in=tmp_path).to_dict() == whole.to_dict()
    stressed = evaluate(fit, "rb", resume_in=tmp_path, overcatch=0.5)
    assert stressed.table.catch["rb"] > whole.table.catch["rb"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"procedures": "default", "runs": 100_000}, "at most 50,000 runs"),
        ({"procedures": "rb", "runs": 100_000, "years": 100}, "simulated years"),
        ({"procedures": "rbb"}, "rbb"),
        ({"procedures": lambda history: 1}, "a function of a history and its last advice"),
        ({"procedures": []}, "empty"),
        ({"procedures": "rfb"}, "rfb was left out"),
        ({"procedures": "rb", "runs": 1}, "runs"),
        ({"procedures": "rb", "overcatch": 20}, "a share"),
        ({"procedures": "rb", "operating_model": "real"}, "age-structured"),
    ],
)
def test_what_cannot_be_run_is_refused_at_once(fit, options, words):
    with pytest.raises(sf.SurplusfitError, match=words):
        evaluate(fit, **options)


def test_a_least_squares_fit_can_stand_for_the_truth_and_the_result_is_kept_whole(good_fit, tmp_path):
    result = evaluate(good_fit, ["truth", "rb"])
    sf.save(result, tmp_path / "loop.sf")
    assert sf.load(tmp_path / "loop.sf").to_dict() == result.to_dict()
    assert result.to_dict()["best"] == "rb"
    assert len(result.trajectories) == 40


def test_the_name_of_a_procedure_stays_text_in_the_page(good_fit, tmp_path):
    result = evaluate(good_fit, {"<script>$x^$": lambda *_: 10}, years=4)
    sf.write_report(result, tmp_path)
    page = (tmp_path / "evaluation.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script>$" not in page
