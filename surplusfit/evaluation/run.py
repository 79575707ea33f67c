"""Testing procedures on a user's stock: what is run, on which workers, and what comes of it."""

from __future__ import annotations

import hashlib
import inspect
import itertools
import json
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .._formatting import listed
from .._results import Row, plain, public_fields
from .._values import Array, FrozenMap, choice, generator, keyword
from .._version import __version__
from ..advice.procedures import Procedure
from ..advice.rules import Policy, RuleLike
from ..analysis.uncertainty import bootstrap
from ..assessment.settings import EVIDENCE, Settings
from ..data.history import History, hash_of
from ..datapoor import LifeHistory
from ..errors import DataError, FitError, TooLargeError, attempt, brief
from ..messages import message
from ..models.by_year import survey_by_year
from ..models.fit import Fit, need_a_fit, need_path
from .loop import OTHER_FAULTS, Share
from .operating_models import FromFit, draws_for, history_for_the_loop
from .procedures import FITTING, TRUTH, Knowledge, named_procedure, own_model
from .progress import Progress
from .result import Evaluation, best_of, contenders, score_row, trajectory_rows
from .settings import OF_EVALUATION, OPERATING_MODELS, PROCEDURES, Design
from .sharing import Workers, gathered, shares_of

Procedures: TypeAlias = str | Procedure | Sequence[str | Procedure] | Mapping[str, str | Procedure]

_MOST_YEARS = 5_000_000  # over all runs and procedures. Each takes 40 bytes until the end
_MOST_FITS = 500_000  # about five hours of one core
_KNOWN = ("natural_mortality", "resilience", *EVIDENCE)


def evaluate(
    fit: Fit,
    *,
    procedures: Procedures | None = None,
    operating_model: str = "production",
    years: int = 20,
    runs: int = 100,
    every: int = 2,
    natural_mortality: float | None = None,
    life_history: LifeHistory | None = None,
    survey_biomass: float | Mapping[int, float] | None = None,
    depletion_change: float | None = None,
    rule: RuleLike = "ices",
    max_change: float | None = None,
    overcatch: float = 0.0,
    unseen_creep: float = 0.0,
    index_power: float = 1.0,
    productivity_fall: float = 0.0,
    data_lag: int = 0,
    seed: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> Evaluation:
    """Test procedures for advice in a closed loop, on simulated stocks that the fit allows.

    The procedures know what the fit's own model was given, so you need not give that again. The numbers depend on the
    seed, and not on the processes that do the work.

    Parameters
    ----------
    fit : Fit
        The fit.
    procedures : list or dict, optional
        Names of procedures, or functions ``(history, last_advice)`` that return a catch. ``last_advice`` is None the
        first time. A mapping gives them names of your own. The default is each named procedure that has its inputs.
    operating_model : str, default "production"
        With ``"production"``, each run is one draw of the fit. With ``"age-structured"``, each is a stock with ages, in
        the state of one draw.
    years : int, default 20
        The number of years that are managed.
    runs : int, default 100
        The number of futures that are simulated.
    every : int, default 2
        The number of years from one advice to the next.
    natural_mortality : float, optional
        Natural mortality M, per year.
    life_history : LifeHistory, optional
        Growth and sizes.
    survey_biomass : float or dict, optional
        A survey of the exploitable biomass, for the last year or by year.
    depletion_change : float, optional
        The fall in biomass over the years, as a share of the unfished biomass. A rise is negative.
    rule : str, HockeyStick or dict, default "ices"
        The harvest control rule: ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`.
    max_change : float, optional
        The largest share by which the rule's catch may change in a year.
    overcatch : float, default 0.0
        The share by which the catches exceed the advice.
    unseen_creep : float, default 0.0
        The yearly rise in catchability, as a share, of which the procedures know nothing.
    index_power : float, default 1.0
        The indices follow this power of the biomass.
    productivity_fall : float, default 0.0
        The share by which growth or recruitment falls.
    data_lag : int, default 0
        The number of years by which the data are late.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.
    jobs : int, optional
        The number of local processes. The default is one for each core.
    executor : Executor, optional
        Any ``concurrent.futures.Executor``, in place of local processes.
    progress : callable, optional
        A function that is told of each finished part of the runs.
    resume_in : path, optional
        A folder in which finished runs are kept, so that the same call continues after an interruption. The runs of
        your own functions are made again.

    Returns
    -------
    Evaluation
        The risk, the yield and the other scores of each procedure.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> list(sf.evaluate(fit, procedures=["rb", "truth"], runs=20, jobs=1).table.index)
    ['rb', 'truth']
    """
    need_a_fit(fit, "evaluate")
    if progress is not None and not callable(progress):
        raise DataError(f"progress must be a function, such as print, not {brief(progress)}.")
    Policy.checked(rule, max_change)
    design = Design(
        operating_model=keyword(operating_model),
        years=years,
        runs=runs,
        every=every,
        overcatch=overcatch,
        unseen_creep=unseen_creep,
        index_power=index_power,
        productivity_fall=productivity_fall,
        data_lag=data_lag,
    )
    given = {"natural_mortality": natural_mortality, "life_history": life_history, "survey_biomass": survey_biomass}
    of_model = {name: value for name, value in public_fields(fit.model).items() if name in _KNOWN}
    known: dict[str, Any] = of_model | {name: value for name, value in given.items() if value is not None}
    settings = Settings(**known, depletion_change=depletion_change, rule=rule, max_change=max_change, seed=seed)
    workers = Workers(jobs, executor, progress, None if resume_in is None else Path(resume_in))
    plan = Plan(fit, by_name(procedures), design, settings)
    return plan.evaluation(workers)


def by_name(procedures: Procedures | None) -> dict[str, str | Procedure]:
    """Check the procedures, and give each a name."""
    if procedures is None:
        return {name: name for name in PROCEDURES}
    if isinstance(procedures, Mapping):
        pairs = [(str(name), procedure) for name, procedure in procedures.items()]
    else:
        each = procedures if isinstance(procedures, Sequence) and not isinstance(procedures, str) else [procedures]
        pairs = [(one.lower() if isinstance(one, str) else _name_of(one), one) for one in each]
    named: dict[str, str | Procedure] = {}
    for name, procedure in pairs:
        if name in named and procedure == named[name]:
            continue
        is_taken = name in named or (name in PROCEDURES and not isinstance(procedure, str))
        numbered = (f"{name} {number}" for number in itertools.count(2))
        named[next(free for free in numbered if free not in named) if is_taken else name] = _checked(procedure)
    if not named:
        raise DataError(f"procedures is empty. Give a function, or any of {listed(PROCEDURES)}.")
    return named


def _name_of(function: object) -> str:
    name = str(getattr(function, "__name__", type(function).__name__))
    return "own" if name == "<lambda>" else name


def _checked(procedure: str | Procedure) -> str | Procedure:
    if isinstance(procedure, str):
        return choice("A procedure", procedure.lower(), PROCEDURES)
    try:
        inspect.signature(procedure).bind(None, None)
    except TypeError:
        raise DataError(
            f"A procedure must be a name, or a function of a history and its last advice, not {brief(procedure)}."
        ) from None
    except ValueError:  # some built-in functions do not tell their signature
        pass
    return procedure


def refuse_if_too_large(design: Design, procedures: Mapping[str, str | Procedure]) -> None:
    """Stop before any work, even that of the first fit."""
    choice("operating_model", design.operating_model, OPERATING_MODELS)
    years = design.runs * design.years * len(procedures)
    assessments = len(range(0, design.years, design.every))
    fits = design.runs * assessments * sum(procedure in FITTING for procedure in procedures.values())
    for count, most, what in ((years, _MOST_YEARS, "simulated years"), (fits, _MOST_FITS, "fits")):
        if count > most:
            raise TooLargeError(
                f"This test needs {count:,} {what}, and the limit is {most:,}. Ask for at most "
                f"{design.runs * most // count:,} runs, or for fewer years or procedures."
            )


class Plan:
    """A test that is checked and divided into shares."""

    def __init__(self, fit: Fit, procedures: Mapping[str, str | Procedure], design: Design, settings: Settings) -> None:
        refuse_if_too_large(design, procedures)
        need_path(fit, "a closed-loop test")
        if not fit.reliable:
            raise FitError(f"An unreliable fit cannot stand for the true stock. {fit.estimates.faults[0].advice}")
        self._fit, self._design, self._settings = fit, design, settings
        self._history = history_for_the_loop(fit)
        knowledge = _knowledge(fit, self._history, settings)
        self._left_out = _lacking(procedures, self._history, knowledge)
        self._procedures = {name: one for name, one in procedures.items() if name not in self._left_out}
        if not self._procedures:
            raise DataError(" ".join(["No procedure can be tested.", *_left_out_notes(self._left_out)]))
        draws = draws_for(design.runs, bootstrap(fit, seed=settings.seed).draws, generator(settings.seed))
        self._model = FromFit(self._history, knowledge, draws, design.operating_model == "age-structured")

    def shares(self, *, are_sent: bool = True) -> list[Share]:
        return shares_of(self._procedures, self._model, self._design, self._settings.seed, are_sent=are_sent)

    @property
    def _recorded(self) -> dict[str, Any]:
        of_design = {name: getattr(self._design, name) for name in OF_EVALUATION}
        known = {name: getattr(self._settings, name) for name in (*_KNOWN, "depletion_change", "rule", "max_change")}
        about = {"procedures": [*self._procedures, *self._left_out], "seed": self._settings.seed}
        return {**plain(of_design | known | about), "fit": self._fit.label}

    def evaluation(self, workers: Workers) -> Evaluation:
        """Make the runs that are not finished yet, and score them all."""
        stored = None
        if workers.resume_in is not None:
            of_runs = {name: value for name, value in self._recorded.items() if name != "procedures"}
            content = [__version__, hash_of(self._history), of_runs, self._fit.to_dict()["settings"], self._fit.values]
            stored = Progress(workers.resume_in, hashlib.sha256(json.dumps(plain(content)).encode()).hexdigest())
            stored.drop_others()
        shares = self.shares(are_sent=workers.jobs != 1 or workers.executor is not None)
        return self._scored(*gathered(shares, workers, stored))

    def _scored(self, records: Mapping[str, Array], faults: Mapping[str, Counter[str]]) -> Evaluation:
        was_run = {name: by_run[~np.isnan(by_run[:, 0, 0])] for name, by_run in records.items()}
        matched = max(map(len, was_run.values()))
        if not matched:
            raise FitError(message("evaluation.none_matched"))
        rows = [score_row(name, by_run) for name, by_run in was_run.items()]
        first_year, unmatched = int(self._history.years[-1]) + 1, self._design.runs - matched
        fault_rows: list[Row] = [
            {"procedure": name, "fault": fault, "count": count}
            for name in records
            for fault, count in sorted(faults[name].items(), key=_commonest_first)
        ]
        notes = _left_out_notes(self._left_out)
        if not self._model.has_noise:
            notes.append(message("evaluation.no_noise"))
        if unmatched:
            notes.append(message("evaluation.unmatched", count=unmatched, runs=self._design.runs))
        for name in records:
            if own := [row for row in fault_rows if row["procedure"] == name]:
                count = sum(row["count"] for row in own)
                notes.append(
                    message("evaluation.faults", procedure=name, count=count, fault=own[0]["fault"].rstrip("."))
                )
        yardsticks = [name for name, procedure in self._procedures.items() if procedure == TRUTH]
        return Evaluation(
            _rows=tuple(rows),
            _trajectory_rows=tuple(row for name in was_run for row in trajectory_rows(name, was_run[name], first_year)),
            _fault_rows=tuple(fault_rows),
            notes=tuple(notes),
            name=self._history.name,
            unit=self._history.catch_unit,
            best=best_of(contenders(rows, yardsticks)),
            yardsticks=tuple(yardsticks),
            left_out=FrozenMap(self._left_out),
            unmatched=unmatched,
            settings=FrozenMap(self._recorded),
            data_hash=hash_of(self._fit.model.history),
        )


def _commonest_first(entry: tuple[str, int]) -> tuple[bool, int, str]:
    fault, count = entry
    return fault == OTHER_FAULTS, -count, fault


def _knowledge(fit: Fit, history: History, settings: Settings) -> Knowledge:
    """The default procedure is the fit's own model where that is Bayesian, with all that is known."""
    surveys = survey_by_year(fit.model.history.years, settings.survey_biomass)
    settings = replace(settings, survey_biomass=surveys or None)
    model = own_model(fit.model, history) if fit.estimates.posterior else None
    if model is not None and model.pieces:  # a frozen preset takes no further evidence
        known = {name: getattr(settings, name) for name in _KNOWN if getattr(settings, name) is not None}
        model = replace(model, **known)
    return Knowledge(settings, model)


def _lacking(procedures: Mapping[str, str | Procedure], history: History, knowledge: Knowledge) -> dict[str, str]:
    lacking = {}
    for name, procedure in procedures.items():
        if isinstance(procedure, str) and procedure != TRUTH:
            with attempt() as setting_up:
                named_procedure(procedure, history, knowledge)
            if setting_up.error:
                lacking[name] = setting_up.error.args[0]
    return lacking


def _left_out_notes(left_out: Mapping[str, str]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, reason in left_out.items():
        by_reason.setdefault(reason, []).append(name)
    return [
        message("evaluation.left_out", names=names, count=len(names), reason=why) for why, names in by_reason.items()
    ]
