"""The data sets that come with the package."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, overload

from .._values import choice
from ..data.history import History
from ..messages.message import declared_text, message
from .reader import read_history

if TYPE_CHECKING:
    import pandas as pd


class Dataset(NamedTuple):
    kind: str
    description: str
    source: str


_MANUAL = "as printed in Cadima 2003"
DATASETS = {
    "arabian_shrimp": Dataset("history", "Catch and effort, 1969-1978", f"Sparre and Venema 1992, {_MANUAL}"),
    "rose_shrimp": Dataset("history", "Catch and catch rate, 1983-1994", f"Mattos Silva 1995, {_MANUAL}"),
    "iberian_sardine": Dataset("history", "Catch and absolute biomass, 1977-1996", f"ICES 1998, {_MANUAL}"),
    "widow_rockfish": Dataset("history", "Catch only, 1981-2000", "An early description of the method of MacCall 2009"),
    "bluefish_simulated": Dataset(
        "history", "Simulated catch and two indices, 1974-2001", "Simulated with surplusfit.simulate"
    ),
    "f_msy_caddy_csirke": Dataset("table", "Fmsy against M for 11 stocks", "Caddy and Csirke 1983, Table III"),
    "f_msy_die_caddy": Dataset("table", "Fmsy against M for 6 stocks", "Die and Caddy, Table 1"),
    "life_history_examples": Dataset("table", "A hypothetical sardine, grouper and shrimp", "Die and Caddy"),
}


def dataset_path(name: str) -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel holds the folder inside the package; a checkout has it beside the package.
    folder = package / "datasets" if (package / "datasets").is_dir() else package.parent / "datasets"
    return folder / f"{choice('The data set', name, DATASETS)}.csv"


@overload
def load_dataset(name: Literal["f_msy_caddy_csirke", "f_msy_die_caddy", "life_history_examples"]) -> pd.DataFrame: ...
@overload
def load_dataset(name: str) -> History: ...
def load_dataset(name: str) -> History | pd.DataFrame:
    """Load one of the data sets that come with the package.

    Parameters
    ----------
    name : str
        Its name. The command ``surplusfit datasets`` lists them.

    Returns
    -------
    History or pandas.DataFrame
        A stock, or a table from a paper.

    Examples
    --------
    >>> import surplusfit as sf
    >>> len(sf.load_dataset("arabian_shrimp"))
    10
    """
    path = dataset_path(name)
    if DATASETS[name].kind == "table":
        import pandas as pd

        return pd.read_csv(path)
    return replace(
        read_history(path), notes=(message("input_files.source", source=declared_text(DATASETS[name].source)),)
    )
