"""How Sphinx builds the manual. The site needs no network, so it has no web fonts and no typeset formulas."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from surplusfit import __version__
from tools.reference import write_pages

write_pages(Path(__file__).parent / "reference" / "generated")

project = html_title = "surplusfit"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
exclude_patterns = ["reference/generated"]
myst_heading_anchors = 3
myst_enable_extensions = ["deflist"]
smartquotes = False  # they would turn the two hyphens of a flag into a dash
autodoc_typehints = "none"
autosummary_generate = False
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_show_copyright = html_show_sourcelink = html_copy_source = False


def setup(app):
    from pygments.lexers.special import TextLexer

    app.add_lexer("csv", TextLexer)
