"""Talk to one worker, and end it when it passes a limit."""

import contextlib
import json
import os
import signal
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, cast

import psutil

from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.sandbox import Launcher

MAX_DISK = 200_000_000
MAX_PROCESSES = 64
_MAX_FILES = 10_000
_MAX_REPLY = 10_000_000
_START_SECONDS = 180


@dataclass(frozen=True)
class Limits:
    seconds: float  # for one cell, or for all the cases of one function
    memory: int  # bytes
    cancelled: threading.Event = field(default_factory=threading.Event)


class Stopped(Exception):
    """The worker is gone. The message is the cause: time, memory, disk, processes or died."""


class Worker:
    """A process in a folder of its own, both of which end with `close`."""

    def __init__(
        self, launcher: Launcher, limits: Limits, files: dict[str, bytes], start: dict[str, Any]
    ) -> None:
        self._limits = limits
        self._folder = tempfile.TemporaryDirectory(prefix="bootlab-", ignore_cleanup_errors=True)
        work = Path(self._folder.name, "work")
        for name, content in files.items():
            if (work / name).resolve().is_relative_to(work.resolve()):
                (work / name).parent.mkdir(parents=True, exist_ok=True)
                (work / name).write_bytes(content)
        self._process = launcher.start(work.parent)
        try:
            self.ask(start | {"memory": limits.memory, "file_size": MAX_DISK}, _START_SECONDS)
        except BaseException as error:
            self._kill()
            said = cast(IO[bytes], self._process.stderr).read().decode(errors="replace")
            self.close()
            if not isinstance(error, Stopped):
                raise
            raise GradingError(
                f"Python could not start to run notebooks ({error}). {said[-300:].strip()}"
                + " Raise --memory." * (str(error) == "memory")
            ) from error

    def ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        """Send a request and wait for the reply, in which nothing can be trusted."""
        replies: list[Any] = []

        def exchange() -> None:
            with contextlib.suppress(OSError, ValueError, RecursionError):
                stdin = cast(IO[bytes], self._process.stdin)
                stdin.write(json.dumps(request).encode() + b"\n")
                stdin.flush()
                line = cast(IO[bytes], self._process.stdout).readline(_MAX_REPLY)
                replies.append(json.loads(line))

        deadline = time.monotonic() + seconds
        thread = threading.Thread(target=exchange, daemon=True)
        thread.start()
        while True:
            thread.join(0.25)
            if self._limits.cancelled.is_set():
                raise KeyboardInterrupt
            if not thread.is_alive():
                break
            if cause := "time" if time.monotonic() > deadline else self._excess():
                raise Stopped(cause)
        if not replies or not isinstance(replies[0], dict):
            raise Stopped("died")
        return replies[0]

    def _family(self) -> list[Any]:
        with contextlib.suppress(psutil.Error):
            head = psutil.Process(self._process.pid)
            return [head, *head.children(recursive=True)]
        return []

    def _excess(self) -> str:
        if self._process.poll() is not None:
            return "died"
        family, memory, disk, files = self._family(), 0, 0, 0
        if len(family) > MAX_PROCESSES:
            return "processes"
        for process in family:
            with contextlib.suppress(psutil.Error):
                memory += process.memory_info().rss
        for folder, _, names in os.walk(self._folder.name):
            files += len(names) + 1
            if files > _MAX_FILES:
                return "disk"
            for name in names:
                with contextlib.suppress(OSError):
                    disk += Path(folder, name).lstat().st_size
        return "memory" if memory > self._limits.memory else "disk" if disk > MAX_DISK else ""

    def _kill(self) -> None:
        family = self._family() if self._process.returncode is None else []
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        for process in family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._process.wait()

    def close(self) -> None:
        self._kill()

        def release() -> None:
            for stream in (self._process.stdin, self._process.stdout, self._process.stderr):
                with contextlib.suppress(OSError):
                    cast(IO[bytes], stream).close()

        # Closing waits for a reader, which a process that escaped could keep waiting for ever.
        thread = threading.Thread(target=release, daemon=True)
        thread.start()
        thread.join(2)
        with contextlib.suppress(RecursionError):
            self._folder.cleanup()
