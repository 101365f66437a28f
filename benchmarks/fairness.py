"""Measure how often the shipped homework refuses a right answer, or passes a named mistake.

    python -m benchmarks.fairness [--seeds 100] [hw1 hw2 ...]

Answers are judged by the grader's own comparison, against the committed reference files, on every
case. Seeds count up from 1, and calibration starts at a billion, so none has set a tolerance.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from scipy import stats
from tqdm import tqdm

from benchmarks.answers import ANSWERS
from benchmarks.answers.register import UNNAMED
from bootlab.grading._answers.comparison import Mark, judge
from bootlab.grading._answers.reference import Key, Reference, load
from bootlab.grading._authoring.calibrate import answer_by
from bootlab.grading._authoring.master import Master

INSTRUCTOR = Path(__file__).parents[1] / "instructor"
MISTAKE_SEEDS = 10  # there are many mistakes, and most lie far from the right answer


@dataclass(frozen=True)
class Trial:
    """One answer to one question, and the mark that it got."""

    key: Key
    seed: int
    source: str  # "master" or "other"
    label: str
    mistake: str  # the one that was made, if any
    mark: Mark

    @property
    def fair(self) -> bool:
        """A right answer is accepted; a mistake is refused, under its own name."""
        if self.mistake == UNNAMED:
            return self.mark.result != "right"
        return self.mark.mistake == self.mistake if self.mistake else self.mark.result == "right"

    def __str__(self) -> str:
        made = f"{self.source}'s {self.label}, seed {self.seed}"
        return f"{self.key.name}: {made}: {self.mark.mistake or self.mark.message}"


def trials(master: Master, reference: Reference, n_seeds: int) -> Iterator[Trial]:
    """Every answer under every seed. An exact one cannot vary, so it is tried and counted once."""
    for key in reference.automatic:
        key = replace(key, by_hand=False)  # some answers are checks against a library
        for seed in range(1, 1 + (n_seeds if key.n_resamples else 1)):
            with master.running():
                done = [
                    Trial(key, seed, source, label, mistake, judge(key, answer, seed))
                    for source, label, mistake, answer in _answers(master, key, seed)
                ]
            yield from done


def _answers(master: Master, key: Key, seed: int) -> Iterator[tuple[str, str, str, Any]]:
    yield "master", "solution", "", master.solve(key.name, seed)
    for mistake in master.questions[key.name]._mistakes if seed <= MISTAKE_SEEDS else ():
        for function in mistake.functions:
            yield "master", mistake.name, mistake.name, answer_by(key, function)
    for other in ANSWERS[key.name]:
        if seed <= MISTAKE_SEEDS or not other.mistake:
            yield "other", str(other), other.mistake, answer_by(key, other.under(seed))


def tally(done: list[Trial]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for trial in done:
        if trial.mistake:
            counts["mistakes made"] += 1
            counts["caught"] += trial.mark.result != "right"
            counts["misnamed"] += trial.mark.result != "right" and not trial.fair
        else:
            kind = f"random, {trial.source}" if trial.key.n_resamples else "exact"
            counts[kind] += 1
            counts[f"{kind} refused"] += not trial.fair
    return counts


def line(name: str, counts: Counter[str]) -> str:
    kinds = ("random, master", "random, other", "exact")
    cells = [f"{counts[f'{kind} refused']:,} of {counts[kind]:,}" for kind in kinds]
    cells += [f"{counts['caught']:,} of {counts['mistakes made']:,}", f"{counts['misnamed']:,}"]
    return f"| {' | '.join([name, *cells])} |"


def main() -> int:
    names = [path.stem for path in sorted(INSTRUCTOR.glob("hw*.ipynb"))]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"of {', '.join(names)}")
    parser.add_argument("--seeds", type=int, default=100, help="for each right random answer")
    options = parser.parse_args()
    if options.seeds < 1 or not set(options.sets) <= set(names):
        parser.error(f"give at least one seed, and sets from {', '.join(names)}")

    print(
        "| Set | Refused: master, random | Refused: others, random | Refused: exact "
        "| Mistakes caught | Wrongly named |\n|---|--:|--:|--:|--:|--:|"
    )
    everything: list[Trial] = []
    for name in options.sets or names:
        master = Master(INSTRUCTOR / f"{name}.ipynb")
        found = trials(master, load(INSTRUCTOR / f"{name}.reference.json"), options.seeds)
        done = list(tqdm(found, name, unit=" answers", leave=False, disable=None))
        print(line(name, tally(done)), flush=True)
        everything += done
    total = tally(everything)
    print(line("All", total), "", *(trial for trial in everything if not trial.fair), sep="\n")

    refused = total["random, master refused"] + total["random, other refused"]
    tried = total["random, master"] + total["random, other"]
    bound = stats.binomtest(refused, tried, alternative="less").proportion_ci().high
    named = {(t.key.cells[0], t.mistake) for t in everything if t.mistake not in ("", UNNAMED)}
    unnamed = {(t.key.cells[0], t.label) for t in everything if t.mistake == UNNAMED}
    print(f"Refused {refused} of {tried:,} right random answers: under {1000 * bound:.2f} in 1,000")
    print(f"with 95% confidence. Tried {len(named)} named mistakes and {len(unnamed)} others.")
    missed = total["exact refused"] or total["caught"] < total["mistakes made"]
    return int(missed or refused >= tried / 1000)


if __name__ == "__main__":
    sys.exit(main())
