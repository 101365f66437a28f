"""Tell a master's data from what an earlier run of it, as in Jupyter, left in its folder.

A file is output if the master, run without it, makes it again.
"""

import contextlib
from collections import defaultdict
from pathlib import Path

from bootlab.grading._answers.values import outcome_of
from bootlab.grading._authoring.calibrate import outline
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.packing import is_packable, wanted_files
from bootlab.grading._notebooks.files import GradingError

_TRIED_SINGLY = 12


def fresh_master(path: Path) -> Master:
    """The master, run as if its solutions had never run before."""
    master = _exercised(Master(path))
    for group, hidden in _trials(master):
        with contextlib.suppress(GradingError):  # so it needs them
            if not group <= master.without:
                trial = _exercised(Master(path, master.without | hidden, offline=True))
                if made := {name for name in group if _is_output(name, master, trial)}:
                    gone = made | hidden if made == group else made
                    master = _exercised(Master(path, master.without | gone))
    return master


def _is_output(name: str, master: Master, trial: Master) -> bool:
    """`master` ran with the file, and `trial` without it."""
    if name in master.access().emptied:
        return True
    made = trial.scratch.files().get(name)
    if not made or not made.st_size:  # connecting to a database leaves an empty one
        return False
    if name in trial.access("solution", "rubric").writes - master.access().writes:
        return True  # a cache, perhaps of another seed's results
    # Adding a row to real data, or making some up in their absence, gives other answers.
    return _answers(trial) == _answers(master)


def _exercised(master: Master) -> Master:
    """Call the solutions' functions, which may use files that a run from the top does not."""
    functions = [name for name, q in master.questions.items() if q._kind == "function"]
    has_files = any(map(is_packable, master.scratch.copied | master.without))
    for name in functions if has_files else ():
        # If this fails, making the key will say why.
        with master.running(), contextlib.suppress(GradingError):
            outline(master, name)
    return master


def _answers(master: Master) -> str:
    return repr([outcome_of(master.namespace.get(name)) for name in master.questions])


def _trials(master: Master) -> list[tuple[set[str], set[str]]]:
    """Files that may be output, and what to hide to find out: themselves, or else their folder.

    Of many files, those of one folder and format go together.
    """
    suspects = wanted_files(master) - set(master.modules().values())
    for statement in master.statements:
        if statement.role != "given":
            break
        # No solution has had its chance to skip writing these.
        suspects -= statement.access.reads
    suspects |= wanted_files(master) & master.access().writes
    groups, folders = defaultdict(set), defaultdict(set)
    for name in sorted(suspects):
        alone = len(suspects) <= _TRIED_SINGLY
        groups[name if alone else (Path(name).parent, Path(name).suffix)].add(name)
        if "/" in name:
            folders[name.rpartition("/")[0]].add(name)
    alone_first = [(group, group) for group in groups.values()]
    return alone_first + [(group, {folder}) for folder, group in folders.items()]
