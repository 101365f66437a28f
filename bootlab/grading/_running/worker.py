"""The process in which a submission runs. It answers the grader's requests, a line of JSON each.

It is told no hidden case until every cell has run. It is told no answers, except in a second run
for follow-through credit, from which no words reach the student.
"""

import contextlib
import json
import os
import queue
import sys
import threading
from importlib import import_module
from typing import Any

from bootlab.grading._running.kernel.interrupts import Interrupts
from bootlab.grading._running.kernel.notebook import Notebook
from bootlab.grading._running.kernel.patches import Patches


def _limit(memory: int, file_size: int) -> None:
    if sys.platform != "win32":  # there, and on macOS, the grader's own watch has to do
        import resource

        limits = {resource.RLIMIT_DATA: memory, resource.RLIMIT_FSIZE: file_size}
        for kind, size in (limits | {resource.RLIMIT_CORE: 0}).items():
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (size, size))


def serve() -> None:
    lines, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere, pid = os.open(os.devnull, os.O_RDWR), os.getpid()
    for descriptor in (0, 1):
        os.dup2(nowhere, descriptor)
    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def send(content: dict[str, Any]) -> None:
        if os.getpid() == pid:
            replies.write(json.dumps(content).encode() + b"\n")
            replies.flush()

    def listen() -> None:
        for line in lines:
            request = json.loads(line)
            if "stop" in request:
                interrupts.stop(request["stop"])
            else:
                requests.put(request)
        os._exit(0)

    start = json.loads(lines.readline())
    for module in start["imports"]:  # a slow disk should not use up the first cell's time
        with contextlib.suppress(BaseException):
            import_module(module)
    interrupts = Interrupts(send)
    notebook = Notebook(start, interrupts, Patches())
    threading.Thread(target=listen, daemon=True).start()
    _limit(start["memory"], start["file_size"])
    os.dup2(nowhere, 2)  # only now, so that a failure to start can be explained
    send({})
    try:
        while os.getpid() == pid:  # or the student's code has forked
            request = requests.get()
            send(getattr(notebook, request.pop("do"))(**request))
    finally:
        os._exit(0)  # without waiting for the student's threads
