"""``surplusfit estimate``"""

from typing import Annotated

from ..assessment.declaration import Topic
from ..assessment.settings import on_topic
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import Flags
from .options import Json, Out, option

_INTERVALS = "Intervals"
_FLAGS = Flags(
    "natural_mortality",
    *on_topic(Topic.LIFE_HISTORY),
    "level",
    "seed",
    help={"natural_mortality": "Natural mortality M, per year."},
)


def estimate(
    settings: Annotated[Flat, _FLAGS],
    biomass: Annotated[
        float | None, option("The year's mean biomass, of the sizes that are caught.", metavar="B")
    ] = None,
    catch: Annotated[float | None, option("That year's catch, in the same unit; 0 if unfished.", metavar="Y")] = None,
    virgin_biomass: Annotated[float | None, option("The unfished biomass.", metavar="Bv")] = None,
    total_mortality: Annotated[float | None, option("Total mortality Z, per year.", metavar="Z")] = None,
    f_msy: Annotated[float | None, option("Fmsy, if you have an estimate of it.", metavar="F")] = None,
    r: Annotated[
        float | None, option("The intrinsic growth rate: adds FMBP as a proxy for Fmsy.", "--r", metavar="RATE")
    ] = None,
    x: Annotated[float | None, option("Gulland's factor (0.5).", "--x", metavar="FACTOR")] = None,
    shape: Annotated[float | None, option("Adds a Pella-Tomlinson curve of this shape.", metavar="M")] = None,
    out: Out = None,
    as_json: Json = False,
    mean_length: Annotated[
        float | None, option("Mean length of the catch.", panel="Life history", metavar="CM")
    ] = None,
    biomass_cv: Annotated[float | None, option("The CV of the biomass.", panel=_INTERVALS, metavar="CV")] = None,
    catch_cv: Annotated[float | None, option("The CV of the catch.", panel=_INTERVALS, metavar="CV")] = None,
    natural_mortality_cv: Annotated[float | None, option("The CV of M.", panel=_INTERVALS, metavar="CV")] = None,
) -> None:
    """MSY from one year's biomass and catch, by every estimator that applies."""
    from ..jobs import data_poor

    inputs = {
        "biomass": biomass,
        "catch": catch,
        "virgin_biomass": virgin_biomass,
        "total_mortality": total_mortality,
        "f_msy": f_msy,
        "r": r,
        "x": x,
        "shape": shape,
        "mean_length": mean_length,
        "biomass_cv": biomass_cv,
        "catch_cv": catch_cv,
        "natural_mortality_cv": natural_mortality_cv,
    }
    show(data_poor.estimate(given(inputs) | settings, out, Console()), as_json)
