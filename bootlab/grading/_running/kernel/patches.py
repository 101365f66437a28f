"""Change what the whole process shares, in a way that can be undone."""

import contextlib
from typing import Any
from unittest import mock


class Patches(contextlib.ExitStack):
    """Closing it puts everything back."""

    def set(self, owner: Any, name: str, value: Any) -> None:
        self.enter_context(mock.patch.object(owner, name, value, create=True))
