"""How far the status and the advice move when the assumptions change, one at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from .._formatting import capitalised, listed, percent, significant
from .._results import Row
from .._values import USUAL_LEVEL, quantiles
from ..advice.rules import HockeyStick
from ..cores import meanwhile
from ..errors import DataError, MachineError, SurplusfitError
from ..messages.phrases import with_unit
from ..models.estimates import STATES, USUAL_REPLICATES, drawn_quantities
from ..models.fit import Fit, need
from ..reference_points import LABELS
from .comparison import Runs, trajectories_of
from .options import Advising, check_interval_options
from .runs import BASE, Run, Terms, no_run, other_status, run_of
from .variations import Variation, variations_of

_CHANGED = ("msy", *STATES, "advice")
_LEAST_MOVE = 0.01
# The standard error of the advice over that of a mean status. A median's is 1.25, and a percentile under a rule more.
_ERROR_OF_ADVICE = 2.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sensitivity(Runs):
    """``table`` has the base case and then a row a run, with the columns of a :class:`Comparison`.

    It adds the run's ``assumption``, the ``_change`` in MSY, status and advice as a share of the base case's, and
    whether it has an ``other_status``. ``main_for_status`` and ``main_for_advice`` are the assumptions that move
    those most, or None where none does, and ``explanation`` says so in a sentence. Only reliable runs count.
    Changes below ``sampling_error`` may come from the random numbers alone.
    """

    explanation: str
    main_for_status: str | None
    main_for_advice: str | None
    sampling_error: float


def sensitivity(
    fit: Fit,
    *,
    rule: str | HockeyStick = "ices",
    max_change: float | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    replicates: int = USUAL_REPLICATES,
    level: float = USUAL_LEVEL,
    seed: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sensitivity:
    """Refit with one assumption changed at a time, as far as the fit has them.

    The runs leave out each index, take the other curves, move each prior down and up and widen it, fix the first
    depletion lower and higher, drop the first fifth of the years, and let catchability creep. The options are those
    of :func:`catch_scenarios` and :func:`bootstrap`, and ``progress`` is told the name of each run.

    For example, ``plots.sensitivity(sensitivity(fit), quantity="advice")``.
    """
    if not isinstance(fit, Fit):
        raise DataError("sensitivity takes a fit, such as model.fit() or an assessment's headline.")
    advising = Advising(rule=rule, max_change=max_change, interim_catch=interim_catch, advice_year=advice_year)
    advising.check(fit.status.year)
    check_interval_options(replicates, level, seed)
    return sensitivity_on(fit, Terms(advising, replicates, level, seed), progress or (lambda step: None))


def sensitivity_on(fit: Fit, terms: Terms, progress: Callable[[str], None]) -> Sensitivity:
    need(fit, "a sensitivity analysis")
    base, variations = run_of(fit, terms), variations_of(fit)
    # Every run advises on the same year, even if it has lost the latest survey. A posterior is used as it stands.
    terms = terms._replace(advising=replace(terms.advising, advice_year=base.row["advice_year"]))
    if fit.estimates.posterior:
        terms = terms._replace(replicates=USUAL_REPLICATES)
    with meanwhile(partial(_runs, variations[1::2], terms, lambda _: None)) as other_half:
        done = _runs(variations[::2], terms, progress) | other_half()
    runs = {BASE: base, **{variation.run: done[variation.run] for variation in variations}}
    assumptions = {BASE: "", **{variation.run: variation.assumption for variation in variations}}
    rows = [
        {"run": name, "assumption": assumptions[name], **run.row, **_changes(run.row, base.row)}
        for name, run in runs.items()
    ]
    noise = _sampling_error(fit)
    of_status = _furthest(rows, STATES if base.trajectory else ["msy"], noise)
    of_advice, _ = _furthest(rows, ["advice"], noise) or (None, "")
    return Sensitivity(
        _rows=tuple(rows),
        _trajectories=trajectories_of(runs),
        unit=base.unit,
        explanation=_explanation(rows, of_status, of_advice, base.unit),
        main_for_status=of_status[0]["assumption"] if of_status else None,
        main_for_advice=of_advice["assumption"] if of_advice else None,
        sampling_error=noise,
        notes=(*fit.estimates.warning, *_notes(rows, noise)),
    )


def _runs(variations: Sequence[Variation], terms: Terms, progress: Callable[[str], None]) -> dict[str, Run]:
    runs = {}
    for variation in variations:
        progress(f"Sensitivity: {variation.run}")
        try:
            runs[variation.run] = run_of(variation.fit(), terms)
        except MachineError:
            raise
        except SurplusfitError as error:
            runs[variation.run] = no_run(str(error))
    return runs


def _changes(row: Row, base: Row) -> Row:
    changes = {f"{name}_change": row[name] / base[name] - 1 if base[name] else math.nan for name in _CHANGED}
    return {**changes, "other_status": other_status(row, base)}


def _sampling_error(fit: Fit) -> float:
    """Twice the standard error of the difference between two runs, as a share."""
    if (posterior := fit.estimates.posterior) is None:
        return 0.0
    drawn = drawn_quantities(posterior)
    limits = [quantiles(drawn[name], (0.16, 0.84)) for name in STATES]
    spread = max((math.log(high / low) / 2 for low, high in limits if low > 0), default=0.0)
    return 2 * _ERROR_OF_ADVICE * spread * math.sqrt(2 / fit.details["effective_draws"])


def counted(rows: Sequence[Row]) -> list[Row]:
    """The runs, beside the base case, that are to be believed."""
    return [row for row in rows[1:] if row["reliable"] and rows[0]["reliable"]]


def _distance(row: Row, base: Row, quantity: str) -> float:
    """In logs; but advice can be zero, so its distance is a share of the base case's, where there is one."""
    if quantity == "advice":
        return float(abs(row[quantity] - base[quantity]) / (base[quantity] or 1e-9))
    return abs(math.log(row[quantity] / base[quantity])) if min(row[quantity], base[quantity]) > 0 else math.nan


def reach(row: Row, base: Row, quantity: str) -> tuple[float, ...]:
    """To rank runs by. Of those that close the fishery alike, the one that moves the stock more comes first."""
    return tuple(far if (far := _distance(row, base, name)) > 0 else 0.0 for name in (quantity, "b_over_b_msy"))


def _furthest(rows: Sequence[Row], quantities: Sequence[str], noise: float) -> tuple[Row, str] | None:
    moves = [(reach(row, rows[0], name), row, name) for row in counted(rows) for name in quantities]
    clear = [move for move in moves if move[0][0] > max(noise, _LEAST_MOVE)]
    return max(clear, key=lambda move: move[0])[1:] if clear else None


def _explanation(rows: Sequence[Row], of_status: tuple[Row, str] | None, of_advice: Row | None, unit: str) -> str:
    base, sound = rows[0], counted(rows)
    if not base["reliable"]:
        return "The base case is unreliable, so there is no status or advice that could be moved."
    if not sound:
        return f"None of the {len(rows) - 1} other runs is reliable, so the answer rests on these very assumptions."
    subject = "the status" if base["status"] else "MSY"
    first = f"No assumption clearly moves {subject}"
    if of_status:
        row, name = of_status
        moved = f"{LABELS[name]} from {significant(base[name])} to {significant(row[name])}"
        first = f"{capitalised(subject)} moves most with the {row['assumption']} ({moved})"
    if math.isnan(base["advice"]):
        second = "there is no advice to move"
    elif of_advice:
        moved = f"from {significant(base['advice'])} to {with_unit(of_advice['advice'], unit)}"
        if of_advice["evidence"] != base["evidence"]:
            moved += f", as the evidence turns {of_advice['evidence']}"
        second = f"the advice moves most with the {of_advice['assumption']} ({moved})"
        if of_status and of_status[0]["assumption"] == of_advice["assumption"]:
            second = f"so does the advice{'' if of_status[0] is of_advice else ', in another run'} ({moved})"
    elif all(math.isnan(row["advice"]) for row in sound):
        second = "no other run can give advice"
    else:
        second = "no assumption clearly moves the advice"
    if not base["status"]:
        return f"{first}, and {second}."
    other = sum(row["other_status"] for row in sound)
    crossing = f"{other or 'none'} of the {len(sound)} reliable runs cross{'es' * (other < 2)} a threshold of status"
    if len(sound) == 1:
        crossing = f"the one reliable run crosses {'a' if other else 'no'} threshold of status"
    return f"{first}, and {second}; {crossing}."


def _notes(rows: Sequence[Row], noise: float) -> list[str]:
    base, notes = rows[0], []
    by_reason: dict[str, list[str]] = {}
    for row in rows[1:] if base["reliable"] else ():
        if not row["reliable"]:
            by_reason.setdefault(f"Not counted. {row['note']}", []).append(row["run"])
        elif row["year"] != base["year"]:
            by_reason.setdefault(f"The status is that of {row['year']}.", []).append(row["run"])
        elif row["note"] and not base["note"]:
            by_reason.setdefault(f"No advice. {row['note']}", []).append(row["run"])
        elif row["evidence"] != base["evidence"]:
            words = f"The evidence is {row['evidence']}, which itself changes how cautious the advice is."
            by_reason.setdefault(words, []).append(row["run"])
    notes += [f"{listed(runs)}: {reason}" for reason, runs in by_reason.items()]
    if noise:
        notes.append(f"Changes of up to {percent(noise)} may be sampling error. More --draws would narrow that.")
    return notes
