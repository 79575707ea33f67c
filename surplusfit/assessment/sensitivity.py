"""How far the status and the advice move when the assumptions change, one at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from .._results import Row
from .._values import FrozenMap, quantiles
from ..advice.precautionary import steepness
from ..advice.rules import Policy, RuleLike
from ..cores import meanwhile
from ..errors import attempt, words_of
from ..limits import USUAL_LEVEL
from ..messages import message
from ..models.estimates import STATES, drawn_quantities
from ..models.fit import Fit, need, need_a_fit
from ..models.outline import Caution
from .comparison import Runs, trajectories_of
from .influence import explanation, largest_move, notes_on_runs
from .options import advice_options, check_together
from .runs import BASE, Run, RunRow, has_other_status, no_run, run_of
from .settings import Settings
from .variations import Variation, variations_of

_CHANGED = ("msy", *STATES, "advice")
# The standard errors of a median, and of a percentile under a harvest rule, over that of a mean.
_ERROR_OF_MEDIAN, _ERROR_OF_ADVICE = 1.25, 2.0
_ONE_SD_EITHER_SIDE = (0.16, 0.84)  # as quantiles


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sensitivity(Runs):
    """The result of :func:`sensitivity`.

    Its ``table`` has the base case and then a row for each run, with the columns of a :class:`Comparison`. It adds the
    run's ``assumption``, the ``_change`` in MSY, status and advice as a share of the base case's, and whether the run
    has an ``other_status``. Only reliable runs count.

    Attributes
    ----------
    main_for_status, main_for_advice : str or None
        The assumptions that move those most, if any does.
    explanation : str
        The same in words.
    sampling_error : float
        A smaller change in the advice may come from the random numbers alone.
    """

    explanation: str
    main_for_status: str | None
    main_for_advice: str | None
    sampling_error: float
    _labels: Mapping[str, str] = field(default_factory=FrozenMap)

    def label_of(self, assumption: str) -> str:
        """Give an assumption's name for a table or a figure that people read."""
        return self._labels.get(assumption) or message("sensitivity.label", assumption=assumption)


def sensitivity(
    fit: Fit,
    *,
    rule: RuleLike = "ices",
    max_change: float | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    replicates: int | None = None,
    level: float = USUAL_LEVEL,
    seed: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sensitivity:
    """Fit the model again with one assumption changed at a time.

    As far as the fit has them, the runs leave out each index, take the other curves, move and widen each prior, fix the
    initial depletion lower and higher, drop the first fifth of the years, and let catchability creep.

    Parameters
    ----------
    fit : Fit
        The fit.
    rule : str, HockeyStick or dict, default "ices"
        The harvest control rule: ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`.
    max_change : float, optional
        The largest share by which the rule's catch may change in a year.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    replicates : int, optional
        The number of replicates of each run. The default is 1000, or all the draws of a posterior.
    level : float, default 0.95
        The level of the intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.
    progress : callable, optional
        A function that is told the name of each run.

    Returns
    -------
    Sensitivity
        Each run, and the assumptions that matter most.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> "Fox curve" in sf.sensitivity(fit, replicates=100).table.index
    True
    """
    need_a_fit(fit, "sensitivity")
    settings = Settings(
        rule=rule,
        max_change=max_change,
        interim_catch=interim_catch,
        advice_year=advice_year,
        replicates=replicates,
        level=level,
        seed=seed,
    )
    check_together(settings, fit.status.year)
    return sensitivity_on(fit, settings, progress or (lambda step: None))


def sensitivity_on(fit: Fit, settings: Settings, progress: Callable[[str], None]) -> Sensitivity:
    need(fit, "a sensitivity analysis")
    base, variations = run_of(fit, settings), variations_of(fit)
    of_others = Settings(
        # Every run advises on the same year, even if it has lost the latest survey.
        **{**advice_options(settings), "advice_year": base.row["advice_year"]},
        replicates=None if fit.estimates.posterior else settings.replicates,  # a posterior is used as it stands
        level=settings.level,
        seed=settings.seed,
    )
    with meanwhile(partial(_runs, variations[1::2], of_others, lambda _: None)) as other_half:
        done = _runs(variations[::2], of_others, progress) | other_half()
    runs = {BASE: base, **{variation.run: done[variation.run] for variation in variations}}
    assumptions = {BASE: "", **{variation.run: variation.assumption for variation in variations}}
    rows = [
        {"run": name, "assumption": assumptions[name], **run.row, **_changes(run.row, base.row)}
        for name, run in runs.items()
    ]
    error_of_mean = _sampling_error_of_mean(fit)
    noise = _ERROR_OF_ADVICE * error_of_mean
    slope = _steepness_of_precaution(fit, Policy.checked(settings.rule, None))
    noise_of_advice = max(noise, min(slope * _ERROR_OF_MEDIAN * error_of_mean, 1.0))
    of_status = largest_move(rows, STATES if base.trajectory else ["msy"], noise)
    of_advice = largest_move(rows, ["advice"], noise_of_advice)
    in_words = {variation.assumption: variation.in_words for variation in variations}
    return Sensitivity(
        _rows=tuple(rows),
        _trajectories=trajectories_of(runs),
        unit=base.unit,
        explanation=explanation(rows, of_status, of_advice, in_words, base.unit),
        main_for_status=of_status.row["assumption"] if of_status else None,
        main_for_advice=of_advice.row["assumption"] if of_advice else None,
        sampling_error=noise_of_advice,
        _labels=FrozenMap({variation.assumption: variation.label for variation in variations}),
        notes=(*fit.estimates.warning, *notes_on_runs(rows, noise, noise_of_advice)),
    )


def _runs(variations: Sequence[Variation], settings: Settings, progress: Callable[[str], None]) -> dict[str, Run]:
    runs = {}
    for variation in variations:
        progress(message("steps.sensitivity_run", run=variation.run))
        with attempt() as refit:
            runs[variation.run] = run_of(variation.fit(), settings)
        if refit.error:
            runs[variation.run] = no_run(words_of(refit.error))
    return runs


def _changes(row: RunRow, base: RunRow) -> Row:
    changes = {f"{name}_change": _relative_change(row, base, name) for name in _CHANGED}
    return {**changes, "other_status": has_other_status(row, base)}


def _relative_change(row: Row, base: Row, name: str) -> float:
    return float(row[name] / base[name] - 1) if base[name] else math.nan


def _sampling_error_of_mean(fit: Fit) -> float:
    """Give twice the standard error of the difference between the mean status of two runs, as a share."""
    posterior = fit.estimates.posterior
    if posterior is None:
        return 0.0
    drawn = drawn_quantities(posterior)
    limits = [quantiles(drawn[name], _ONE_SD_EITHER_SIDE) for name in STATES]
    log_sd = max((math.log(high / low) / 2 for low, high in limits if low > 0), default=0.0)
    return 2 * log_sd * math.sqrt(2 / fit.details["effective_draws"])


def _steepness_of_precaution(fit: Fit, policy: Policy) -> float:
    """Give how steeply precautionary advice follows the median B/Bmsy, in logs, or zero for other advice."""
    b_over_b_msy, limit = fit.status.b_over_b_msy or 0.0, policy.precautionary_limit
    if fit.model.outline.caution is not Caution.BY_UNCERTAINTY or b_over_b_msy <= limit:
        return 0.0
    return steepness(b_over_b_msy, trigger=policy.rule.trigger, limit=limit)
