"""Talk to one worker, and end it when it passes a limit."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import IO, Any, cast

import psutil

from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.limits import PATIENCE, Limits, Stopped
from bootlab.grading._running.meter import Meter
from bootlab.grading._running.sandbox import Launcher

MAX_DISK = 200_000_000
MAX_PROCESSES = 64
_MAX_FILES = 10_000
_MAX_REPLY = 25_000_000
_START_SECONDS = 180
_TICK = 0.05
_INSPECTION = 0.25  # seconds between counts of processes, memory and files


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
        self._members: list[Any] = []
        self._cpu = self._inspected = 0.0
        self._closed = threading.Event()
        self._replies: queue.Queue[Any] = queue.Queue(maxsize=4)
        threading.Thread(target=self._listen, daemon=True).start()
        try:
            sizes = {"memory": limits.memory, "file_size": MAX_DISK}
            self.ask(start | sizes, Meter(_START_SECONDS, PATIENCE))
            self._members = self._family()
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

    def ask(self, request: dict[str, Any], meter: Meter) -> dict[str, Any]:
        """Send a request and wait for the reply, in which nothing can be trusted."""
        self._cpu_since()
        self._send(request)
        began = then = time.monotonic()
        while True:
            try:
                reply = self._replies.get(timeout=_TICK)
            except queue.Empty:
                reply = ...
            if self._limits.cancelled.is_set():
                raise KeyboardInterrupt
            now = time.monotonic()
            meter.charge(self._cpu_since(), now - then)
            then = now
            if reply is ...:
                self._watch(meter)
            elif not isinstance(reply, dict):
                raise Stopped("died")
            elif "step" not in reply:
                return reply
            else:
                if now - began > _TICK:  # look now, or the next statement would get the blame
                    self._inspect()
                    began = time.monotonic()
                meter.begin(reply)
            if meter.hopeless:
                raise Stopped("time")

    def _watch(self, meter: Meter) -> None:
        if meter.overdue:
            self._send({"stop": meter.progress.get("step")})
        if time.monotonic() - self._inspected > _INSPECTION:
            if self._process.returncode is not None:  # since last time, so all it said is read
                raise Stopped("died")
            self._process.poll()
            self._inspect()

    def _inspect(self) -> None:
        self._inspected, self._members = time.monotonic(), self._family()
        if cause := self._excess():
            raise Stopped(cause)

    @property
    def killed(self) -> bool:
        """Whether it was ended from outside, as by a system that is short of memory."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        return self._process.returncode in (-9, 128 + 9)  # bubblewrap reports it as a shell does

    def _send(self, request: dict[str, Any]) -> None:
        def write() -> None:
            with contextlib.suppress(OSError, ValueError):
                stdin = cast(IO[bytes], self._process.stdin)
                stdin.write(json.dumps(request).encode() + b"\n")
                stdin.flush()

        threading.Thread(target=write, daemon=True).start()  # a worker need not be reading

    def _listen(self) -> None:
        reply: Any = {}
        while isinstance(reply, dict) and not self._closed.is_set():
            reply = None
            with contextlib.suppress(OSError, ValueError, RecursionError):
                reply = json.loads(cast(IO[bytes], self._process.stdout).readline(_MAX_REPLY))
            while not self._closed.is_set():
                with contextlib.suppress(queue.Full):
                    self._replies.put(reply, timeout=_INSPECTION)
                    break

    def _cpu_since(self) -> float:
        """The CPU time that the worker and its children have used since this was last asked."""
        total = 0.0
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])  # with that of children that have ended
        used, self._cpu = max(total - self._cpu, 0.0), max(total, self._cpu)
        return used

    def _family(self) -> list[Any]:
        with contextlib.suppress(psutil.Error):
            head = psutil.Process(self._process.pid)
            return [head, *head.children(recursive=True)]
        return []

    def _excess(self) -> str:
        family, memory, disk, files = self._members, 0, 0, 0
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
        self._closed.set()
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
