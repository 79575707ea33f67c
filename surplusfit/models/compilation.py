"""Functions to call, once, when a kernel first has to be compiled. Apart from numba, which is slow to load."""

from collections.abc import Callable

listeners: list[Callable[[], None]] = []
