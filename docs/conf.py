"""Sphinx builds the site from these pages and the docstrings: `make docs`."""

from importlib.metadata import version as installed
from pathlib import Path

from docutils import nodes

project, release = "nifsp", installed("nifsp")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title = "furo", f"nifsp {release}"
html_show_copyright = html_copy_source = False
myst_heading_anchors = 3
highlight_language = "none"
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True


def unlink_folders(app, env, node, text):
    """A link to a file of the repository becomes a download. One to a folder can only be text."""
    target = Path(env.doc2path(node["refdoc"])).parent / node["reftarget"]
    return nodes.inline("", "", text) if target.is_dir() else None


def setup(app):
    app.connect("missing-reference", unlink_folders)
