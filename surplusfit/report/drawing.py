"""Figures as files. The command draws them in its own style, and on two cores where it can."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import matplotlib as mpl
from matplotlib.axes import Axes

from ..cores import meanwhile
from .plots.canvas import rendered

Drawings: TypeAlias = Mapping[str, Callable[[], Axes]]
_Drawn: TypeAlias = dict[str, tuple[str, bytes, bytes]]  # by name: the title, the PNG and the SVG
_WORTH_A_PROCESS = 6  # figures


class Figures(NamedTuple):
    files: dict[str, bytes]
    titles: dict[str, str]


def figure_files(drawings: Drawings) -> Figures:
    names = list(drawings)
    with meanwhile(partial(_drawn, drawings, names[1::2]), len(names) >= _WORTH_A_PROCESS) as other_half:
        done = _drawn(drawings, names[::2]) | other_half()
    files = {
        f"{name}.{kind}": data for name in names for kind, data in zip(("png", "svg"), done[name][1:], strict=True)
    }
    return Figures(files, {name: done[name][0] for name in names})


def _drawn(drawings: Drawings, names: Sequence[str]) -> _Drawn:
    """A user's matplotlibrc could ask for LaTeX, or make one report differ from the next."""
    done = {}
    with mpl.rc_context():
        mpl.rcdefaults()
        for name in names:
            ax = drawings[name]()
            done[name] = ax.get_title("left"), rendered(ax, "png"), rendered(ax, "svg")
    return done
