"""Private modules that have moved, but whose old names are in users' pickles and links."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "bootlab._failures": "bootlab._engine.failures",
    "bootlab._jackknife": "bootlab._engine.jackknife",
    "bootlab._replicates": "bootlab._results.replicates",
    "bootlab._result": "bootlab._results.result",
    "bootlab._terms": "bootlab._inputs.terms",
    "bootlab.grading._question": "bootlab.grading._authoring.question",
    "bootlab.grading._reference": "bootlab.grading._answers.reference",
}


class OldNames:
    """An import hook that answers to an old name with the module itself."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
