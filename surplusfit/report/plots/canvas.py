"""What all plots share: a figure without pyplot, colours that colour-blind readers can tell apart, plain text."""

from __future__ import annotations

import io
import itertools
import logging
import warnings
from collections.abc import Iterator
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..._formatting import printable
from ..._values import Keywords

# The palette of Okabe and Ito.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW = "#E69F00", "#56B4E9", "#F0E442"
INK, GREY = "#222222", "#888888"
_LEGEND_ENTRIES = 12
_WIDTH, _PLOT_HEIGHT = 5.6, 2.8  # inches


class _ShownAxes(Axes):
    """Axes that a notebook displays as their figure."""

    plot_height = _PLOT_HEIGHT

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def styles() -> Iterator[Keywords]:
    colours = itertools.cycle((BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK))
    return ({"color": colour, "marker": marker} for colour, marker in zip(colours, itertools.cycle("os^Dv<>P")))


def literal(text: str, longest: int = 40) -> str:
    """Users' text, shortened, that matplotlib will take neither for mathematics nor for a hidden label."""
    text = printable(text).replace("\ufffe", " ").replace("\uffff", " ")
    text = (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def axes(ax: Axes | None, width: float = _WIDTH, height: float = _PLOT_HEIGHT) -> Axes:
    """Those given, or new ones: of a figure so wide and a plot so high, in inches."""
    if ax is not None:
        return ax
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("none")
    new = figure.add_subplot(axes_class=_ShownAxes)
    assert isinstance(new, _ShownAxes)
    new.plot_height = height
    new.spines[["top", "right"]].set_visible(False)
    return new


def _tick(value: float, _: object) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def finish(ax: Axes, title: str, x: str, y: str, *, legend_columns: int = 3, from_zero: bool = True) -> Axes:
    """Label a plot, with its legend below it."""
    heading = ax.set_title(literal(title, 60), loc="left", fontsize=11, y=1.0)
    ax.set_xlabel(literal(x, 60))
    ax.set_ylabel(literal(y, min(36, int(12 * getattr(ax, "plot_height", _PLOT_HEIGHT)) + 7)))
    for axis, label in ((ax.xaxis, x), (ax.yaxis, y)):
        if label == "Year":
            axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}"))
        elif label:
            low, high = sorted(axis.get_view_interval())
            if axis.get_scale() == "log":
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
                axis.set_minor_formatter(NullFormatter())
            else:
                axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_tick))
    ax.minorticks_off()
    if from_zero:
        ax.set_ylim(0, ax.get_ylim()[1] * (1.04 if ax.get_autoscaley_on() else 1))
    handles, labels = ax.get_legend_handles_labels()
    del handles[_LEGEND_ENTRIES:], labels[_LEGEND_ENTRIES:]
    texts = [ax.xaxis.label, ax.yaxis.label, heading, *ax.texts, *([] if y else ax.get_yticklabels())]
    options: Keywords = {"frameon": False, "fontsize": 9, "columnspacing": 1.2}
    if isinstance(ax, _ShownAxes) and isinstance(figure := ax.figure, Figure):
        letters = 10.8 * figure.get_figwidth()  # that a line of the legend holds
        columns = max(1, min(legend_columns, int(letters / max(map(len, labels), default=1))))
        if len(handles) > 1:
            texts += figure.legend(handles, labels, loc="lower center", ncols=columns, **options).get_texts()
        _place(ax, figure, -(-len(labels) // columns) if len(handles) > 1 else 0)
    elif len(handles) > 1:
        texts += ax.legend(handles, labels, **options).get_texts()
    for text in texts:
        if fallbacks := {font for letter in text.get_text() if ord(letter) > 0x52F and (font := _font_with(letter))}:
            text.set_fontfamily(["DejaVu Sans", *sorted(fallbacks)])
    return ax


def _place(ax: _ShownAxes, figure: Figure, legend_rows: int) -> None:
    """Margins in inches, from the labels' lengths. A layout engine would double a report's drawing time."""
    ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.yaxis.get_majorticklocs()))
    left = 0.088 * max(map(len, ticks), default=0) + (0.45 if ax.get_ylabel() else 0.15)
    bottom = 0.55 + (0.1 + 0.21 * legend_rows if legend_rows else 0)
    width, height = figure.get_figwidth(), bottom + ax.plot_height + 0.35
    figure.set_figheight(height)
    ax.set_position((left / width, bottom / height, (width - left - 0.4) / width, ax.plot_height / height))


@cache
def _font_with(letter: str) -> str | None:
    """An installed font that has a letter of another script."""
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.name != "DejaVu Sans"):
        try:
            has_letter = font_manager.get_font(entry.fname).get_char_index(ord(letter))
            if has_letter and not entry.name.startswith("Last Resort"):
                return entry.name
        except (OSError, RuntimeError):
            continue
    return None


def rendered(ax: Axes, kind: str) -> bytes:
    """The figure as SVG or PNG, the same bytes on every run. SVG keeps its text as text."""
    figure, file = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with warnings.catch_warnings(), mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "surplusfit"}):
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        options: Keywords = (
            {"metadata": {"Date": None}} if kind == "svg" else {"dpi": 150, "pil_kwargs": {"compress_level": 3}}
        )
        figure.savefig(file, format=kind, **options)
    return file.getvalue()
