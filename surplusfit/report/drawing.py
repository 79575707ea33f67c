"""Figures as files. The command draws them in its own style, and on two cores where it can."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import matplotlib as mpl
from matplotlib.axes import Axes

from ..cores import meanwhile
from .plots.canvas import axes, rendered, temporary_settings

Drawings: TypeAlias = Mapping[str, Callable[[], Axes]]
_WORTH_A_PROCESS = 6  # figures


class Drawn(NamedTuple):
    files: dict[str, bytes]
    titles: dict[str, str]


class _Picture(NamedTuple):
    title: str
    png: bytes
    svg: bytes


def sized(size: tuple[float, float], plot: Callable[..., Axes], result: object, **options: str) -> Callable[[], Axes]:
    """Give a drawing with this width of figure and height of plot, in inches."""
    return lambda: plot(result, axes(None, *size), **options)


def figure_files(drawings: Drawings) -> Drawn:
    """Draw each figure as a PNG file and an SVG file."""
    names = list(drawings)
    with meanwhile(partial(_pictures, drawings, names[1::2]), len(names) >= _WORTH_A_PROCESS) as other_half:
        pictures = _pictures(drawings, names[::2]) | other_half()
    files = {}
    for name in names:
        files[f"{name}.png"] = pictures[name].png
        files[f"{name}.svg"] = pictures[name].svg
    return Drawn(files, {name: pictures[name].title for name in names})


def _pictures(drawings: Drawings, names: Sequence[str]) -> dict[str, _Picture]:
    pictures = {}
    with temporary_settings():
        mpl.rcdefaults()  # a user's matplotlibrc could ask for LaTeX, or make one report differ from the next
        for name in names:
            ax = drawings[name]()
            pictures[name] = _Picture(ax.get_title("left"), rendered(ax, "png"), rendered(ax, "svg"))
    return pictures
