"""Finding the English that is left in a translated verdict or sheet."""

import re
from functools import cache
from string import Formatter

from surplusfit.messages import Message
from surplusfit.messages.catalogue import entries_on, topics
from surplusfit.messages.translations import catalogue_of

_WORD = re.compile(r"[^\W\d_]{3,}")
_OPTION = re.compile(r'--[\w-]+( [\w.:=-]+)?|\w+=("[^"]*"|True)?')


def words_in(text):
    return {word.lower() for word in _WORD.findall(text)}


def _literal_words(texts):
    return {word for text in texts if text for part, *_ in Formatter().parse(text) for word in words_in(part)}


@cache
def _only_english(language):
    """The words of the English catalogue that no translation has."""
    english = _literal_words(text for topic in topics() for entry in entries_on(topic).values() for text in entry[:2])
    strings = (entry.string for entry in catalogue_of(language) if entry.id)
    return english - _literal_words(text for own in strings for text in ([own] if isinstance(own, str) else own))


def english_in(text, language, but=""):
    """The English words in a text, apart from its options and from the words of ``but``, which are the user's."""
    return sorted(words_in(_OPTION.sub("", text)) & _only_english(language) - words_in(but))


def parts_of(value):
    """Each message in a tree of messages, and each piece of plain text."""
    if isinstance(value, str):
        yield value
        if isinstance(value, Message) and value.key not in ("words.option", "evaluation.stress"):
            yield from parts_of(tuple(value.values.values()))
    elif isinstance(value, dict):
        yield from parts_of(tuple(value.items()))
    elif isinstance(value, tuple | list):
        for item in value:
            yield from parts_of(item)
