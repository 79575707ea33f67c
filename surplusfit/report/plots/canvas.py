"""What all plots share: a figure without pyplot, colours that colour-blind readers can tell apart, plain text."""

from __future__ import annotations

import io
import itertools
import logging
import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..._formatting import printable
from ..._values import Keywords
from ...messages.languages import ENGLISH
from ...messages.message import message, retold

# The palette of Okabe and Ito.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW = "#E69F00", "#56B4E9", "#F0E442"
INK, GREY = "#222222", "#888888"
_LEGEND_ENTRIES = 12
_WIDTH, _PLOT_HEIGHT = 5.6, 2.8  # inches
_SMALL_BELOW = 4.0  # inches: a narrower figure has fewer ticks and tighter margins
_LEGEND_LETTERS_PER_INCH = 10.8
_LAST_CYRILLIC = 0x52F  # matplotlib's own font has the letters up to here
_SETTINGS_LOCK = threading.RLock()
_language = ContextVar("language", default=ENGLISH)


class _ShownAxes(Axes):
    """Axes that a notebook displays as their figure."""

    plot_height = _PLOT_HEIGHT
    is_small = False

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


@contextmanager
def temporary_settings() -> Iterator[None]:
    """Undo afterwards any change to matplotlib's settings and to the warning filters.

    Both are global, so threads take turns. If two overlapped, the later one would restore the other's changes.
    """
    with _SETTINGS_LOCK, warnings.catch_warnings(), mpl.rc_context():
        yield


@contextmanager
def labelled_in(language: str) -> Iterator[None]:
    """Label in this language the plots that this thread makes meanwhile, as far as their words are translated."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def worded(text: str) -> str:
    """Give a message in the plot's language. A legend's labels need this, since matplotlib keeps only their text."""
    return retold(text, _language.get())


def styles() -> Iterator[Keywords]:
    """Give a colour and a marker for each series in turn."""
    colours = itertools.cycle((BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK))
    return ({"color": colour, "marker": marker} for colour, marker in zip(colours, itertools.cycle("os^Dv<>P")))


def literal(text: str, longest: int = 40) -> str:
    """Shorten users' text, and escape it so that matplotlib takes it neither for mathematics nor for a hidden label."""
    text = printable(text).replace("\ufffe", " ").replace("\uffff", " ")
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    text = re.sub(r"(?<!\\)\$", r"\\$", text)
    return f" {text}" if text.startswith("_") else text


def axes(ax: Axes | None, width: float = _WIDTH, height: float = _PLOT_HEIGHT) -> Axes:
    """Give ``ax``, or else new axes. ``width`` is that of the figure and ``height`` that of the plot, in inches."""
    if ax is not None:
        return ax
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("none")
    new = figure.add_subplot(axes_class=_ShownAxes)
    assert isinstance(new, _ShownAxes)
    new.plot_height, new.is_small = height, width < _SMALL_BELOW
    new.spines[["top", "right"]].set_visible(False)
    return new


def _tick(language: str, value: float, _: object) -> str:
    number = f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    if language == ENGLISH:
        return number
    from ...messages.translations import localised

    return localised(number, language)


def finish_by_year(ax: Axes, title: str, y: str, *, legend_columns: int = 3, from_zero: bool = True) -> Axes:
    """Label a plot that has years along its x axis."""
    return finish(ax, title, message("sheet.year"), y, legend_columns=legend_columns, from_zero=from_zero, by_year=True)


def finish(
    ax: Axes, title: str, x: str, y: str, *, legend_columns: int = 3, from_zero: bool = True, by_year: bool = False
) -> Axes:
    """Label a plot, with its legend below it. An axis with no label keeps the ticks that it has."""
    is_small = getattr(ax, "is_small", False)
    title, x, y = map(worded, (title, x, y))
    heading = ax.set_title(literal(title, 70), loc="left", fontsize=_size_of_title(ax, title), y=1.0)
    ax.set_xlabel("" if is_small and by_year else literal(x, 60))
    letters_beside_plot = int(12 * getattr(ax, "plot_height", _PLOT_HEIGHT)) + 7
    ax.set_ylabel(literal(y, min(36, letters_beside_plot)))
    if by_year:
        _set_year_ticks(ax.xaxis, 4 if is_small else 6)
    elif x:
        set_number_ticks(ax.xaxis)
    if y:
        set_number_ticks(ax.yaxis)
    ax.minorticks_off()
    if from_zero and ax.get_yscale() == "linear":
        headroom = 1.04 if ax.get_autoscaley_on() else 1
        ax.set_ylim(0, headroom * ax.get_ylim()[1])
    named_ticks = [] if y else ax.get_yticklabels()
    legend = _add_legend(ax, legend_columns)
    with_fallback_fonts([ax.xaxis.label, ax.yaxis.label, heading, *ax.texts, *named_ticks, *legend])
    return ax


def _size_of_title(ax: Axes, title: str) -> float:
    """Make a long title smaller, so that it stays inside a figure of ours."""
    if not (isinstance(ax, _ShownAxes) and isinstance(ax.figure, Figure)):
        return 11
    points_beside_axis = 72 * (ax.figure.get_figwidth() - 0.9)
    return min(11, points_beside_axis / (0.56 * max(len(title), 1)))


def _set_year_ticks(axis: Axis, most: int) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}"))


def set_number_ticks(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log":
        is_small = getattr(axis.axes, "is_small", False)
        dense, sparse = ((20, 200) if axis.axis_name == "y" else (8, 80)) if is_small else (300, 300)  # type: ignore[attr-defined]
        axis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if high < dense * low else (1, 3) if high < sparse * low else (1,))
        )
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(partial(_tick, _language.get())))


def _add_legend(ax: Axes, most_columns: int) -> list[Text]:
    """Add a legend if there are several series, and give its texts. A figure of ours is then fitted around both."""
    handles, labels = ax.get_legend_handles_labels()
    del handles[_LEGEND_ENTRIES:], labels[_LEGEND_ENTRIES:]
    options: Keywords = {"frameon": False, "fontsize": 9, "columnspacing": 1.2}
    figure = ax.figure
    if getattr(ax, "is_small", False):
        options = {
            **options,
            "fontsize": 8.5,
            "columnspacing": 0.8,
            "handlelength": 1.3,
            "handletextpad": 0.4,
            "borderpad": 0,
        }
    if not (isinstance(ax, _ShownAxes) and isinstance(figure, Figure)):
        columns = most_columns if getattr(figure, "has_legends_below", False) else 1
        return ax.legend(handles, labels, ncols=columns, **options).get_texts() if len(labels) > 1 else []
    if len(labels) <= 1:
        _set_margins(ax, figure, legend_rows=0)
        return []
    letters_in_line = _LEGEND_LETTERS_PER_INCH * figure.get_figwidth()
    columns_that_fit = int(letters_in_line / max(map(len, labels)))
    if ax.is_small:  # in one row if that fits, with five letters' room for each sign
        columns_that_fit = len(labels) if sum(len(label) + 5 for label in labels) < 1.4 * letters_in_line else 2
    columns = max(1, min(most_columns, columns_that_fit))
    legend = figure.legend(handles, labels, loc="lower center", ncols=columns, **options)
    _set_margins(ax, figure, legend_rows=math.ceil(len(labels) / columns))
    return legend.get_texts()


def _set_margins(ax: _ShownAxes, figure: Figure, legend_rows: int) -> None:
    """Set margins in inches from the labels' lengths. A layout engine would double a report's drawing time."""
    ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.yaxis.get_majorticklocs()))
    tick_width = 0.088 * max(map(len, ticks), default=0)
    label_width = 0.45 if ax.get_ylabel() else 0.15
    legend_height = 0.1 + 0.21 * legend_rows if legend_rows else 0
    left, right, bottom, top = tick_width + label_width, 0.4, 0.55 + legend_height, 0.35
    if ax.is_small:
        right, bottom, top = 0.2, (0.5 if ax.get_xlabel() else 0.3) + 0.2 * legend_rows + 0.05 * bool(legend_rows), 0.28
    if not len(ticks):  # the first and the last tick of the x axis may reach beyond the plot
        left = right = 0.4
    width, height = figure.get_figwidth(), bottom + ax.plot_height + top
    figure.set_figheight(height)
    ax.set_position((left / width, bottom / height, (width - left - right) / width, ax.plot_height / height))


def with_fallback_fonts(texts: Sequence[Text]) -> None:
    """Let each text use other fonts for the letters that the usual one lacks."""
    for text in texts:
        fonts = {_font_with(letter) for letter in text.get_text() if ord(letter) > _LAST_CYRILLIC}
        fallbacks = sorted(font for font in fonts if font)
        if fallbacks:
            text.set_fontfamily(["DejaVu Sans", *fallbacks])


@cache
def _font_with(letter: str) -> str | None:
    """Find an installed font that has a letter of another script."""
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.name != "DejaVu Sans"):
        try:
            has_letter = font_manager.get_font(entry.fname).get_char_index(ord(letter))
            if has_letter and not entry.name.startswith("Last Resort"):
                return entry.name
        except (OSError, RuntimeError):
            continue
    return None


def rendered(ax: Axes, kind: str) -> bytes:
    """Give the figure as SVG or PNG, with the same bytes on every run. SVG keeps its text as text."""
    figure, file = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    options: Keywords = {"dpi": 150, "pil_kwargs": {"compress_level": 3}}
    if kind == "svg":
        options = {"metadata": {"Date": None}}
    with temporary_settings(), _quiet_about_fonts():
        mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "surplusfit"})
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(file, format=kind, **options)
    return file.getvalue()


@contextmanager
def _quiet_about_fonts() -> Iterator[None]:
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
