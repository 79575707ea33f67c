"""``surplusfit dcac``"""

from typing import Annotated

from ..assessment.settings import OF_READING
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import Flags
from .options import Data, Json, Out, option

_INTERVALS = "Intervals"


def dcac(
    data: Data,
    reading: Annotated[Flat, Flags(*OF_READING, "stock")],
    intervals: Annotated[Flat, Flags("level", "seed")],
    natural_mortality: Annotated[float, option("Natural mortality M, per year.", metavar="M")],
    depletion_change: Annotated[
        float, option("The fall in biomass over the years, as a share of the unfished.", metavar="D")
    ],
    f_msy_over_m: Annotated[float | None, option("Fmsy over M (0.5).", metavar="X")] = None,
    b_msy_over_k: Annotated[float | None, option("Bmsy over the unfished biomass (0.4).", metavar="X")] = None,
    b_over_b_msy: Annotated[float | None, option("Today's B/Bmsy: below 1, it reduces the yield.", metavar="X")] = None,
    out: Out = None,
    as_json: Json = False,
    natural_mortality_cv: Annotated[float | None, option("The CV of M (0.5).", panel=_INTERVALS, metavar="CV")] = None,
    f_msy_over_m_cv: Annotated[
        float | None, option("The CV of Fmsy over M (0.25).", panel=_INTERVALS, metavar="CV")
    ] = None,
    depletion_change_sd: Annotated[
        float | None, option("The SD of the fall in biomass (0.1).", panel=_INTERVALS, metavar="SD")
    ] = None,
    b_msy_over_k_sd: Annotated[
        float | None, option("The SD of Bmsy over K (0.05).", panel=_INTERVALS, metavar="SD")
    ] = None,
    draws: Annotated[int | None, option("How many draws (10000).", panel=_INTERVALS, metavar="N")] = None,
) -> None:
    """Depletion-corrected average catch: a sustainable yield from catches alone."""
    from ..jobs import data_poor

    values = {
        "natural_mortality": natural_mortality,
        "depletion_change": depletion_change,
        "f_msy_over_m": f_msy_over_m,
        "b_msy_over_k": b_msy_over_k,
        "b_over_b_msy": b_over_b_msy,
        "natural_mortality_cv": natural_mortality_cv,
        "draws": draws,
        "f_msy_over_m_cv": f_msy_over_m_cv,
        "depletion_change_sd": depletion_change_sd,
        "b_msy_over_k_sd": b_msy_over_k_sd,
    }
    show(data_poor.dcac(data, reading, given(values) | intervals, out, Console()), as_json)
