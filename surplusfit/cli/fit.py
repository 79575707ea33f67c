"""``surplusfit fit``"""

from typing import Annotated

from ..assessment.declaration import Topic
from ..assessment.settings import FLAT_EVIDENCE, on_topic
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import PANELS, Flags
from .options import Data, Json, Out, option

_MODEL, _INTERVALS = PANELS[Topic.MODEL], PANELS[Topic.INTERVALS]
_FLAGS = Flags(
    *on_topic(Topic.DATA, Topic.MODEL, Topic.INTERVALS),
    *FLAT_EVIDENCE,
    help={
        "natural_mortality": "M, per year: adds the point of maximum biological production, and a Bayesian prior.",
        "replicates": "Add intervals from this many replicates.",
    },
)


def fit(
    data: Data,
    settings: Annotated[Flat, _FLAGS],
    diagnose: Annotated[bool, option("Add the retrospective, the hindcast and every check.", "--diagnose")] = False,
    out: Out = None,
    as_json: Json = False,
    estimator: Annotated[
        str | None,
        option("Process error: walters-hilborn, schnute or clarke-yoshimoto-pooley.", panel=_MODEL, metavar="NAME"),
    ] = None,
    effort_window: Annotated[
        int | None, option("Equilibrium: average effort over this many years.", panel=_MODEL, metavar="N")
    ] = None,
    response: Annotated[
        str | None, option("Total mortality: yield or catch-rate.", panel=_MODEL, metavar="KIND")
    ] = None,
    profile: Annotated[
        list[str] | None,
        option(
            "Add the likelihood profile, or the marginal posterior, of msy, r, K or depletion.",
            panel=_INTERVALS,
            metavar="NAME",
        ),
    ] = None,
) -> None:
    """Fit one model: observation error and Schaefer, unless told otherwise. DATA may be an ASPIC file."""
    from ..jobs import fit as job

    own = given({"estimator": estimator, "effort_window": effort_window, "response": response})
    output = job.fit(data, settings, out, Console(), of_regressions=own, profiles=profile or (), diagnose=diagnose)
    show(output, as_json)
