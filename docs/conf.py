"""Sphinx builds the site from these pages and the docstrings: `make docs`."""

from importlib.metadata import version as installed
from os.path import relpath
from pathlib import Path

from docutils import nodes
from sphinx import addnodes

project, release = "nifsp", installed("nifsp")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title = "furo", f"nifsp {release}"
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # a browser would not fetch them from a folder
myst_heading_anchors = 3
highlight_language = "none"
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True


def mend_outward_links(app, doctree):
    """A link to a file of the repository becomes a download, also for Markdown. One to a folder is text."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        target = Path(app.srcdir, link["reftarget"])
        # MyST adjusts the README's links for one prefix only, docs/. The others still start at the root.
        if not target.exists() and (from_readme := Path(app.srcdir).parent / link["reftarget"]).is_file():
            target = from_readme
        if link["reftype"] != "myst" or target.resolve().is_relative_to(app.srcdir):
            continue
        if target.is_dir():
            link.replace_self(nodes.inline("", "", *link.children))
        elif files := [file for file in (target, target.with_suffix(".md")) if file.is_file()]:
            link.replace_self(
                addnodes.download_reference("", "", *link.children, reftarget=relpath(files[0], app.srcdir))
            )


def setup(app):
    app.connect("doctree-read", mend_outward_links, priority=100)
