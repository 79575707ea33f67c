"""Bring the gettext catalogues up to date with the English. ``make translations`` runs this.

A translation whose English has changed is kept and marked fuzzy, so the English is shown until it is revised.
"""

from __future__ import annotations

import io
from collections.abc import Iterator

from babel.messages import Catalog
from babel.messages.pofile import write_po

from surplusfit.assessment.settings import FLAT
from surplusfit.evaluation.settings import OF_EVALUATION
from surplusfit.io.datasets import DATASETS
from surplusfit.messages.catalogue import entries_on, topics
from surplusfit.messages.entries import DECLARED, Entry
from surplusfit.messages.languages import ENGLISH, LANGUAGES
from surplusfit.messages.translations import FOLDER, catalogue_of
from surplusfit.web.fields import ASSUMPTIONS, READING

# These topics appear only in the technical chapters and in a batch.
ENGLISH_ONLY = ("batch", "chapters", "methods_paragraph", "passed")
# Babel would add a form for whole millions, which no count here reaches.
_PLURALS = {
    "es": "nplurals=2; plural=(n != 1);",
    "fr": "nplurals=2; plural=(n > 1);",
    "pt": "nplurals=2; plural=(n != 1);",
    "id": "nplurals=1; plural=0;",
}
_HEADER = """\
# surplusfit in {name}.
# This translation was made by a language model, and no native speaker has reviewed it.
# Corrections are welcome. docs/how-to/languages.md says how to make one, and lists the terms."""


def entries_to_translate() -> Iterator[tuple[str, Entry]]:
    """Give each context and its English."""
    for topic in topics():
        if topic not in ENGLISH_ONLY:
            yield from entries_on(topic).items()
    settings = [*(FLAT[name] for name in (*READING, *ASSUMPTIONS)), *OF_EVALUATION.values()]
    texts = [text for own in settings for text in (own.help, own.unit, own.range.wanted if own.range else "")]
    stocks = [dataset for dataset in DATASETS.values() if dataset.kind == "history"]
    texts += [text for stock in stocks for text in (stock.description, stock.source)]
    yield from ((DECLARED, Entry(text)) for text in dict.fromkeys(texts) if text)


def updated(language: str, old: Catalog) -> bytes:
    header = _HEADER.format(name=LANGUAGES[language])
    new = Catalog(language, project="surplusfit", header_comment=header, fuzzy=False, charset="utf-8")
    new.mime_headers = [("Plural-Forms", _PLURALS[language])]
    by_key = {earlier.context: earlier for earlier in old if earlier.context != DECLARED}
    for context, entry in entries_to_translate():
        english = (entry.text, entry.plural) if entry.plural else entry.text
        earlier = old.get(entry.text, context) or by_key.get(context)
        added = new.add(english, context=context)
        added.flags = set()
        if earlier and earlier.pluralizable == added.pluralizable:
            added.string, added.user_comments = earlier.string, earlier.user_comments
            added.flags = {"fuzzy"} if earlier.fuzzy or earlier.id != english else set()
    file = io.BytesIO()
    write_po(file, new, width=120, no_location=True)
    # Babel's other headers are dates, and the names of people.
    unwanted = (
        b'"Report-Msgid',
        b'"POT-Creation',
        b'"PO-Revision',
        b'"Last-Trans',
        b'"Language-Team',
        b'"Generated-By',
    )
    lines = [line for line in file.getvalue().splitlines() if not line.startswith(unwanted)]
    return b"\n".join(lines).replace(b"surplusfit VERSION", b"surplusfit").rstrip() + b"\n"


def main() -> None:
    for language in LANGUAGES.keys() - {ENGLISH}:
        path = FOLDER / f"{language}.po"
        path.write_bytes(updated(language, catalogue_of(language) if path.exists() else Catalog(language)))


if __name__ == "__main__":
    main()
