"""Everything that users may rely on is listed in public_api.txt, and may only be added to."""

import argparse
import dataclasses
import inspect
import re
from pathlib import Path
from unittest.mock import Mock

import bootlab as bl
from bootlab._book import browser, plain
from bootlab._book.browser.button import APP
from bootlab._book.paper.site import NAME as PDF
from bootlab._book.plain.buttons import BRANCH
from bootlab._book.plain.install import LISTING
from bootlab._cli import _parser
from bootlab.live import _script

HERE = Path(__file__).parent


def signature(function):
    """Return the parameters' names, kinds and defaults, without their types."""
    full = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in full.parameters.values() if p.name != "self"]
    return str(inspect.Signature(bare))


def members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = dir(Warning) + dir(tuple)
    for member in sorted({*dir(kind), *fields} - set(inherited)):
        value = getattr(kind, member, None)
        if not member.startswith("_"):
            yield f"{name}.{member}{signature(value) if inspect.isfunction(value) else ''}"
    if "__call__" in vars(kind):
        yield f"{name}.__call__{signature(kind.__call__)}"


def names(module):
    for short in module.__all__:
        name, value = f"{module.__name__}.{short}", getattr(module, short)
        if inspect.ismodule(value):
            yield from names(value)
        elif inspect.isclass(value):
            # Users build these two. The other classes only come back from functions.
            yield name + (signature(value) if short in ("Checks", "Question") else "")
            yield from members(name, value)
        else:
            yield name + (signature(value) if callable(value) else "")


def flags():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            if action.dest != "help":
                yield f"$ bootlab {command} {' '.join(action.option_strings) or action.metavar}"


def pages():
    contents = (HERE.parent / "_toc.yml").read_text(encoding="utf-8")
    return [f"/{page}.html" for page in re.findall(r"(?:root|file): (\S+)", contents)]


def beside_the_pages():
    copies = re.findall(r"/((?:\d\d-|hw\d)[\w-]*)\.html", " ".join(pages()))
    return [
        *(f"/{plain.FOLDER}/{name}.ipynb" for name in copies),
        f"/{APP}?path=NAME.ipynb",
        f"/{LISTING}",
        f"/{PDF}",
        f"git branch {BRANCH}",
    ]


def settings():
    app = Mock()
    browser.setup(app)
    return [f"setting {c.args[0]}={c.args[1]!r}" for c in app.add_config_value.call_args_list]


def figures():
    return [
        f"live figure {name}: {', '.join(_script.required_data(name))}" for name in _script.names()
    ]


def current():
    return [*names(bl), *flags(), *pages(), *figures(), *beside_the_pages(), *settings()]


def test_the_public_names_flags_and_pages_are_those_listed():
    assert current() == (HERE / "public_api.txt").read_text(encoding="utf-8").splitlines()


def test_every_module_outside_that_list_is_private():
    package = Path(bl.__file__).parent
    paths = [path.relative_to(package) for path in package.rglob("*.py")]
    public = [p.as_posix() for p in paths if not any(part.startswith("_") for part in p.parts)]
    assert public == ["style.py"]
