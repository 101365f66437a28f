"""The `bootlab` command. Each subcommand imports what it needs, so that help comes at once."""

import argparse
import contextlib
import math
import shlex
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bootlab import __version__
from bootlab._spelling import spell_out

if TYPE_CHECKING:
    from bootlab.grading._running.limits import Limits

_EXTRA = {
    "IPython",
    "charset_normalizer",
    "flask",
    "jinja2",
    "latex2mathml",
    "markdown_it",
    "werkzeug",
    "openpyxl",
    "psutil",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0 on success, 1 if a check fails and 2 for unusable input."""
    spell_out(sys.stdout, sys.stderr)
    options = _parser().parse_args(argv)
    options.typed = shlex.join(["bootlab", *(sys.argv[1:] if argv is None else argv)])
    if options.command == "init":
        from bootlab._book.course import init

        return init(options.directory)

    from bootlab.grading._notebooks.files import GradingError

    try:
        return int(options.run(options))
    except (GradingError, OSError) as error:
        print(f"bootlab {options.command}: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        if error.name not in _EXTRA:
            raise
        print(
            f"bootlab {options.command} needs {error.name}. Install bootlab again with its "
            '[grading] extra. In the project\'s folder, that is: pip install ".[grading]"',
            file=sys.stderr,
        )
        return 2
    except KeyboardInterrupt:
        print("\nInterrupted. Earlier results are as they were.", file=sys.stderr)
        return 130


def _assign(options: argparse.Namespace) -> int:
    from bootlab.grading._assign import assign, stale

    if not options.check:
        print(*assign(options.master, options.out, self_checks=options.self_checks), sep="\n")
        return 0
    problems = stale(options.master, options.out, self_checks=options.self_checks)
    print(*problems, "Run `bootlab assign` again." if problems else "Up to date.", sep="\n")
    return bool(problems)


def _check(options: argparse.Namespace) -> int:
    from bootlab.grading._rehearse import rehearse

    lines, passed = rehearse(options.notebook, _limits(options))
    print(*lines, sep="\n")
    return not passed


def _grade(options: argparse.Namespace) -> int:
    from bootlab.grading._grade import grade

    with _interruptible():
        lines = grade(
            options.reference,
            options.submissions,
            options.out,
            limits=_limits(options),
            roster_file=options.roster,
            jobs=options.jobs,
            gradescope=options.gradescope,
            sandbox=options.sandbox,
            command=options.typed,
        )
    print(*lines, sep="\n")
    return 0


def _mark(options: argparse.Namespace) -> int:
    from bootlab.grading._mark import mark

    with _interruptible():
        mark(options.directory, port=options.port, browser=options.browser)
    return 0


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Take a request to terminate as Ctrl-C, so that workers are ended too."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ValueError):  # only the main thread may set a handler
            earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, earlier)
        yield


def _limits(options: argparse.Namespace) -> "Limits":
    from bootlab.grading._running.limits import Limits

    return Limits(options.timeout, int(options.memory * 2**30))


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not 0 < value <= 1e6:
            number = "whole number" if kind is int else "number"
            raise argparse.ArgumentTypeError(f"{text!r} is not a {number} above 0, up to a million")
        return value

    return convert


def _add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout",
        type=_positive(float),
        default=60,
        metavar="SECONDS",
        help="of CPU time, for each cell and each function; a notebook's cells get up to 15 "
        "times as long in all (default: %(default)s)",
    )
    parser.add_argument(
        "--memory",
        type=_positive(float),
        default=4,
        metavar="GIB",
        help="for each notebook (default: %(default)s)",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bootlab", description="A course on the bootstrap, with homework that grades itself."
    )
    parser.add_argument("--version", action="version", version=f"bootlab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        return commands.add_parser(name, help=summary, description=description, allow_abbrev=False)

    init = command("init", "write the chapters and homework into a folder of your own")
    init.add_argument("directory", type=Path, metavar="DIR", help="files already there are kept")

    check = command("check", "run your homework from the top, and check it as the grader will")
    check.set_defaults(run=_check)
    check.add_argument(
        "notebook", type=Path, metavar="NOTEBOOK", help="or a .py export; save it first"
    )
    _add_limits(check)

    assign = command("assign", "turn a master notebook into a student copy and a reference file")
    assign.set_defaults(run=_assign)
    assign.add_argument("master", type=Path, metavar="MASTER", help="the notebook with solutions")
    assign.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write both files here (default: the reference beside the master, and the student "
        "copy in student/, or in book/homework/ for the course's own)",
    )
    assign.add_argument(
        "--no-self-checks",
        dest="self_checks",
        action="store_false",
        default=None,
        help="leave every answer out of the student copy, now and whenever it is assigned again",
    )
    assign.add_argument(
        "--self-checks",
        action="store_true",
        default=None,
        help="put the answers back into a set that was assigned without them",
    )
    assign.add_argument(
        "--check", action="store_true", help="write nothing; fail if either file is out of date"
    )

    grade = command("grade", "grade submissions, and write a gradebook and feedback")
    grade.set_defaults(run=_grade)
    grade.add_argument("reference", type=Path, metavar="REFERENCE", help="from `bootlab assign`")
    grade.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a notebook, a folder, or a zip from the course site",
    )
    grade.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="for the results and marks.csv; results already there move to DIR/earlier",
    )
    grade.add_argument("--roster", type=Path, metavar="CSV", help="the class list, as CSV or .xlsx")
    _add_limits(grade)
    grade.add_argument(
        "--jobs", type=_positive(int), metavar="N", help="notebooks at once (default: one a core)"
    )
    grade.add_argument(
        "--gradescope", action="store_true", help="also write Gradescope's results.json"
    )
    grade.add_argument(
        "--no-sandbox",
        dest="sandbox",
        action="store_false",
        help="run submissions with your own rights, even where bubblewrap works",
    )

    mark = command("mark", "open a page for marking written answers and plots")
    mark.set_defaults(run=_mark)
    mark.add_argument("directory", type=Path, metavar="DIR", help="the results of `bootlab grade`")
    mark.add_argument(
        "--port", type=_positive(int), metavar="N", help="on this computer (default: any free one)"
    )
    mark.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the page's address"
    )
    return parser
