"""The reference file: all that grading needs, as JSON that an instructor can read."""

import base64
import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from bootlab.grading._notebooks.files import GradingError, parse_json, read_bytes

FORMAT = 2
HAIRLINE = 1e-7  # relative to the largest number of an answer


@dataclass(frozen=True)
class Band:
    """The numbers of one answer, flattened, and how far each may stray."""

    value: list[float]
    low: list[float]
    high: list[float]


@dataclass(frozen=True)
class Case:
    """One call of a function, or the single case of a value, and the form of its answer."""

    hidden: bool
    shape: list[int]
    labels: list[str]
    args: list[Any]
    kwargs: dict[str, Any]


@dataclass(frozen=True)
class Mistake:
    name: str
    hint: str
    credit: float
    bands: list[Band]  # one for each case

    @property
    def is_formula(self) -> bool:
        """Whether it is known to every digit, so that no random answer could match it by chance."""
        return all(
            high - low <= 3 * HAIRLINE * max(map(abs, band.value))
            for band in self.bands
            for low, high in zip(band.low, band.high, strict=True)
        )


@dataclass(frozen=True)
class Key:
    """How one question is marked."""

    name: str
    kind: str  # value, function, choice, written or plot
    points: float
    n_resamples: int | None = None
    digits: int = 3
    by_hand: bool = False
    self_check: bool = True
    hint: str = ""
    choices: list[str] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)  # ids of the cells that hold and check it
    right: list[list[Band]] = field(default_factory=list)  # each accepted variant, case by case
    mistakes: list[Mistake] = field(default_factory=list)
    cases: list[Case] = field(default_factory=list)
    first_answer: list[float] = field(default_factory=list)  # under the first calibration seed
    seal: str = ""  # ties a calibration to the code that gave it
    stand_in: Any = None  # the right answer as a stored value, for follow-through credit
    model: str = ""  # for a person to mark against: the solution's words, or a plot's code
    picture: str = ""  # the solution's plot, as a PNG in base64

    @property
    def by_person(self) -> bool:
        return self.kind in ("written", "plot")

    def on_examples(self) -> "Key":
        """The same key without its hidden cases."""
        shown = [i for i, case in enumerate(self.cases) if not case.hidden]
        return replace(
            self,
            cases=[self.cases[i] for i in shown],
            right=[[bands[i] for i in shown] for bands in self.right],
            mistakes=[replace(m, bands=[m.bands[i] for i in shown]) for m in self.mistakes],
            first_answer=[],
            seal="",
        )

    def public(self) -> "Key":
        """What the student copy holds."""
        key = replace(self.on_examples(), stand_in=None, model="", picture="")
        return key if self.self_check else replace(key, right=[], mistakes=[], hint="")


@dataclass(frozen=True)
class Reference:
    homework: str
    questions: list[Key]
    cells: list[str] = field(default_factory=list)  # ids of the student copy's cells
    files: dict[str, str] = field(default_factory=dict)  # data and modules by path, in base64
    texts: list[str] = field(default_factory=list)  # of `cells`, as handed out; none in format 1
    edition: str = ""  # changes with anything in the student copy; empty in format 1
    private: bool = False  # assigned with --no-self-checks

    @property
    def automatic(self) -> list[Key]:
        return [key for key in self.questions if not key.by_person]

    @property
    def by_person(self) -> list[Key]:
        return [key for key in self.questions if key.by_person]

    @property
    def counted(self) -> list[Key]:
        """The questions that have a column in the gradebook."""
        return [key for key in self.questions if key.points or not key.by_person]

    @property
    def possible(self) -> float:
        return round(sum(key.points for key in self.questions), 6)

    def data(self) -> dict[str, bytes]:
        return {name: base64.b64decode(text) for name, text in self.files.items()}

    def __getitem__(self, name: str) -> Key:
        return {key.name: key for key in self.questions}[name]

    def public(self) -> "Reference":
        keys = [key.public() for key in self.questions]
        return replace(self, questions=keys, files=dict.fromkeys(self.files, ""), texts=[])


def to_data(reference: Reference) -> dict[str, Any]:
    return {"bootlab_reference": FORMAT, **asdict(reference)}


def from_data(data: Any, origin: str) -> Reference:
    version = data.get("bootlab_reference") if isinstance(data, dict) else None
    if not isinstance(version, int):
        raise GradingError(
            f"{origin} is not a reference file. `bootlab assign` writes one, named like "
            "hw1.reference.json."
        )
    if version > FORMAT:
        raise GradingError(
            f"{origin} has format {version}, and this bootlab reads up to {FORMAT}. "
            "Upgrade bootlab."
        )
    try:
        keys = [key_from_data(key) for key in data["questions"]]
        if version == 1:  # it did not record the option, but shows its effect
            checks = [key.self_check for key in keys if not key.by_person]
            data = data | {"texts": [], "edition": "", "private": bool(checks) and not any(checks)}
        rest = (data[name] for name in ("cells", "files", "texts", "edition", "private"))
        return Reference(data["homework"], keys, *rest)
    except (KeyError, TypeError, ValueError) as error:
        raise GradingError(
            f"{origin} is damaged ({error!r}). Make it again with `bootlab assign`."
        ) from error


def key_from_data(data: dict[str, Any]) -> Key:
    cases = [Case(**case) for case in data["cases"]]

    def bands(items: list[dict[str, Any]]) -> list[Band]:
        return [Band(**band) for band, _ in zip(items, cases, strict=True)]

    nested: dict[str, Any] = {
        "points": float(data["points"]),
        "cases": cases,
        "right": [bands(variant) for variant in data["right"]],
        "mistakes": [Mistake(**m | {"bands": bands(m["bands"])}) for m in data["mistakes"]],
    }
    return Key(**data | nested)


def load(path: Path) -> Reference:
    content = read_bytes(path)
    try:
        data = parse_json(content)
    except ValueError:
        data = None
    return from_data(data, str(path))


def dumps(reference: Reference) -> str:
    return _layout(to_data(reference), "") + "\n"


def _layout(value: Any, indent: str) -> str:
    """Indented JSON in which a short item, or an array of any length, keeps to one line."""
    flat = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if len(flat) + len(indent) < 90 or not isinstance(value, dict | list) or "{" not in flat:
        return flat
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(k)}: {_layout(v, inner)}" for k, v in value.items()]
    else:
        lines = [inner + _layout(item, inner) for item in value]
    return flat[0] + "\n" + ",\n".join(lines) + "\n" + indent + flat[-1]
