"""Sphinx's LaTeX settings. They are made here, since a course's `_config.yml` may be old."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.fileutil import copy_asset_file

_THEIRS = "sphinx_jupyterbook_latex"
_THEIR_PREAMBLE = "% Start of preamble defined in sphinx-jupyterbook-latex"
_ELEMENTS = {
    "papersize": "a4paper",
    "pointsize": "11pt",
    "extraclassoptions": "openany",
    "babel": r"\usepackage{babel}",
    "fontpkg": "",
    "fncychap": "",
    "geometry": r"\usepackage[inner=30mm,outer=24mm]{geometry}",
    "figure_align": "H",  # the prose says "the figure above"
    "maketitle": r"\bootlabtitle",
    "tableofcontents": r"\bootlabcontents",
    "makeindex": "",
    "printindex": "",
}


def configure(app: Sphinx, config: Config) -> None:
    own = config.latex_elements.get("preamble", "").partition(_THEIR_PREAMBLE)[0]
    preamble = "\\usepackage{bootlab}\n" + own
    config.latex_elements = _ELEMENTS | config.latex_elements | {"preamble": preamble}
    config.latex_engine = "xelatex"
    config.latex_theme = "manual"
    config.latex_domain_indices = False
    config.latex_toplevel_sectioning = "chapter"
    if _THEIRS in app.extensions:
        config.jblatex_captions_to_parts = False  # it would also number exercises its own way


def take_over(app: Sphinx) -> None:
    if app.builder.format != "latex":
        return
    # They rearrange the book and its cells, as structure.py and cells.py do.
    transforms = app.registry.post_transforms
    transforms[:] = [each for each in transforms if not each.__module__.startswith(_THEIRS)]
    first, *others = app.config.latex_documents
    if first[1] == "projectnamenotset.tex":
        app.config.latex_documents = [(first[0], "bootlab.tex", *first[2:]), *others]
    copy_asset_file(Path(__file__).with_name("bootlab.sty"), app.outdir)
