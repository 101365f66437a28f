"""Whether this computer has the TeX that the book needs."""

import shutil
import subprocess

_DEBIAN = (
    "latexmk texlive-xetex texlive-latex-extra texlive-fonts-recommended fonts-lmodern "
    "fonts-freefont-otf"
)
_PROGRAMS = ("xelatex", "latexmk", "kpsewhich")
# What bootlab.sty and Sphinx load beyond LaTeX itself.
_PACKAGES = (
    "adjustbox booktabs capt-of caption colortbl ellipse emptypage fancyhdr fancyvrb float "
    "fontspec framed fvextra geometry hypcap hyperref needspace newunicodechar parskip pict2e "
    "tabulary tcolorbox tikz titlesec unicode-math upquote varwidth wrapfig xurl"
)
_FONTS = ("lmroman10-regular.otf", "latinmodern-math.otf", "FreeSerif.otf", "pzdr.tfm")


def what_to_install() -> str | None:
    """None if nothing is missing."""
    missing = [name for name in _PROGRAMS if not shutil.which(name)] or _missing_files()
    if not missing:
        return None
    return (
        f"The PDF needs TeX, and this computer lacks {', '.join(missing)}.\n"
        f"  Debian, Ubuntu:  sudo apt-get install --no-install-recommends {_DEBIAN}\n"
        "  macOS:           brew install --cask mactex-no-gui\n"
        "  Windows:         the full TeX Live, from https://tug.org/texlive/\n"
        "Then open a new terminal and try again. The site builds without TeX."
    )


def _missing_files() -> list[str]:
    files = [*(f"{name}.sty" for name in _PACKAGES.split()), *_FONTS]
    found = subprocess.run(["kpsewhich", *files], capture_output=True).stdout
    return [name for name in files if f"/{name}".encode() not in found]
