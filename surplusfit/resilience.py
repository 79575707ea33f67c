"""The classes of resilience: how fast a kind of stock can grow."""

from ._values import any_spelling_of

# The 95% range of r under the Schaefer curve, which is twice that of Fmsy under any.
RESILIENCE = {"high": (0.6, 1.5), "medium": (0.2, 0.8), "low": (0.05, 0.5), "very-low": (0.015, 0.1)}


def resilience_class(resilience: str) -> str:
    return any_spelling_of("resilience", resilience, RESILIENCE)
