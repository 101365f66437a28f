"""For make: succeed if TeX can set the book, or else say what to install."""

import sys

from bootlab._book.paper import tex

sys.exit(tex.what_to_install())
