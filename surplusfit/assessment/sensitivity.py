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
from ..errors import DataError, attempt, words_of
from ..limits import USUAL_LEVEL
from ..messages import message
from ..models.estimates import STATES, drawn_quantities
from ..models.fit import Fit, need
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
    """``table`` has the base case and then a row a run, with the columns of a :class:`Comparison`.

    It adds the run's ``assumption``, the ``_change`` in MSY, status and advice as a share of the base case's, and
    whether it has an ``other_status``. ``main_for_status`` and ``main_for_advice`` are the assumptions that move
    those most, or None where none does, and ``explanation`` says so in words. Only reliable runs count.
    Changes in the advice below ``sampling_error`` may come from the random numbers alone.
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
    """Refit with one assumption changed at a time, as far as the fit has them.

    The runs leave out each index, take the other curves, move each prior down and up and widen it, fix the initial
    depletion lower and higher, drop the first fifth of the years, and let catchability creep. The options are those
    of :func:`catch_scenarios` and :func:`bootstrap`, and ``progress`` is told the name of each run.

    For example, ``plots.sensitivity(sensitivity(fit), quantity="advice")``.
    """
    if not isinstance(fit, Fit):
        raise DataError("sensitivity takes a fit, such as model.fit() or an assessment's headline.")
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
