"""How far each one-year estimator errs on a known stock (Figures 1 to 3 of Garcia et al. 1989)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._results import Row, TableResult, rows_of
from .._values import any_spelling_of, non_negative, positive_number
from ..errors import DataError
from .one_year import GARCIA_SHAPES, cadima, garcia, garcia_caveat, garcia_curve
from .yield_per_recruit import biomass_per_recruit, f_max

ESTIMATORS = ("cadima", "garcia-schaefer", "garcia-fox")
_GARCIA_CURVES = {"garcia-schaefer": "schaefer", "garcia-fox": "fox"}
# The stocks of the paper's figures.
_RECRUIT_WEIGHT = 1e4  # recruitment times the asymptotic weight, in Figure 1
_GROWTH_RATE = 0.3  # per year, in Figure 1
_MSY = 500.0  # in Figures 2 and 3
_EXTINCT_BELOW = 1e-9  # times Bmsy


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EstimatorBias(TableResult):
    """The result of :func:`estimator_bias`.

    Its ``table`` gives, by F and estimator, the stock's equilibrium biomass and yield, the estimate, and its ratio to
    the true MSY.

    Attributes
    ----------
    msy, f_msy : float
        The true reference points.
    """

    truth: str
    natural_mortality: float
    msy: float
    f_msy: float


def estimator_bias(
    *,
    truth: str = "beverton-holt",
    natural_mortality: float = 0.3,
    k: float | None = None,
    capture_share: float | None = None,
    f: ArrayLike | None = None,
) -> EstimatorBias:
    """Apply each one-year estimator to a known stock at equilibrium, over a range of F.

    The Schaefer and Fox stocks have an MSY of 500 at F = M. The Beverton-Holt stock has R W = 10,000.

    Parameters
    ----------
    truth : str, default "beverton-holt"
        ``"beverton-holt"``, ``"schaefer"`` or ``"fox"``.
    natural_mortality : float, default 0.3
        Natural mortality M, per year.
    k : float, optional
        The growth rate of the Beverton-Holt stock. The default is 0.3.
    capture_share : float, optional
        Its length at first capture, as a share of the asymptotic length. The default is 0.
    f : array_like, optional
        The values of F.

    Returns
    -------
    EstimatorBias
        Each estimate against the true MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.estimator_bias(truth="schaefer").msy)
    500
    """
    natural = positive_number("natural_mortality", natural_mortality)
    rates = np.atleast_1d(natural * np.linspace(0, 3, 31) if f is None else non_negative("f", f))
    truth = any_spelling_of("truth", truth, ("beverton-holt", "schaefer", "fox"))
    if truth == "beverton-holt":
        stock = {
            "natural_mortality": natural,
            "k": _GROWTH_RATE if k is None else k,
            "l_inf": 1.0,
            "l_capture": capture_share or 0.0,
        }
        f_msy = float(f_max(**stock))
        msy = _RECRUIT_WEIGHT * f_msy * float(biomass_per_recruit(f=f_msy, **stock))
        biomass = _RECRUIT_WEIGHT * np.asarray(biomass_per_recruit(f=rates, **stock))
    elif k is not None or capture_share is not None:
        raise DataError("k and capture_share apply to the Beverton-Holt stock only.")
    else:
        msy, f_msy = _MSY, natural
        biomass = np.asarray(garcia_curve(biomass=msy / f_msy, catch=msy, f_msy=f_msy, curve=truth).biomass_at(rates))
    alive = biomass > _EXTINCT_BELOW * msy / f_msy
    rates, biomass = rates[alive], biomass[alive]
    catch, rows = rates * biomass, list[Row]()
    for name in ESTIMATORS:
        if name in _GARCIA_CURVES:
            curve = _GARCIA_CURVES[name]
            estimates = garcia(biomass=biomass, catch=catch, f_msy=natural, curve=curve)
            notes = [garcia_caveat(1.0, rate, natural, GARCIA_SHAPES[curve]) for rate in rates]
        else:
            estimates = cadima(biomass=biomass, catch=catch, natural_mortality=natural)
            notes = [""] * len(rates)
        columns = {"f": rates, "estimator": [name] * len(rates), "biomass": biomass, "yield": catch}
        # An array of objects keeps the notes as messages.
        rows += rows_of({**columns, "msy": estimates, "ratio": estimates / msy, "note": np.array(notes, dtype=object)})
    return EstimatorBias(_rows=tuple(rows), truth=truth, natural_mortality=natural, msy=msy, f_msy=f_msy)
