"""The languages. Results are made, stored and exported in English, and translated only when they are shown."""

from __future__ import annotations

from .._formatting import listed
from ..errors import DataError, brief

ENGLISH = "en"
# Each by its own name for itself.
LANGUAGES = {ENGLISH: "English", "es": "Español", "fr": "Français", "pt": "Português", "id": "Bahasa Indonesia"}


def checked_language(language: object) -> str:
    """Give the code of a language. None stands for English."""
    code = ENGLISH if language is None else str(language).strip().lower()
    if code not in LANGUAGES:
        raise DataError(f"There is no language {brief(language)}. The languages are {listed(list(LANGUAGES))}.")
    return code
