"""`bootlab mark`: serve the marking page."""

import contextlib
import os
import secrets
import shlex
import socket
import threading
import webbrowser
from pathlib import Path

from werkzeug.serving import WSGIRequestHandler, make_server

from bootlab.grading._classroom.marking.page.app import LOOPBACK, create_app
from bootlab.grading._classroom.marking.page.desk import Desk
from bootlab.grading._notebooks.files import GradingError

_LAST_PORT = 65535


class _Quiet(WSGIRequestHandler):
    def log(self, *args: object) -> None:
        """Every address holds the token, and none is news."""


def mark(directory: Path, *, port: int | None, browser: bool) -> None:
    """Serve the page for the results in `directory`, until Ctrl-C."""
    desk, token = Desk(directory), secrets.token_urlsafe(24)
    desk.marks()  # what would stop the page is said here
    with _listen(port or 0) as listener:
        port = int(listener.getsockname()[1])
        again = shlex.join(["bootlab", "mark", str(directory), "--port", str(port)])
        app = create_app(desk, token, again)
        server = make_server(
            LOOPBACK, port, app, threaded=True, request_handler=_Quiet, fd=listener.fileno()
        )
        address = f"http://{LOOPBACK}:{port}/{token}/"
        with contextlib.suppress(KeyboardInterrupt):
            print(
                f"Mark at {address}\nEach mark is saved at once. Press Ctrl-C to stop.", flush=True
            )
            if browser:  # in a thread, since some browsers do not return until they are closed
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.serve_forever()
    desk.lock.acquire()  # for good: a save that has begun is finished, and no other begins
    print(f"\nTo bring totals, feedback and upload up to date, run:\n{desk.command}", flush=True)


def _listen(port: int) -> socket.socket:
    way_out = "Name another, or leave out --port to take any free one."
    if not 0 <= port <= _LAST_PORT:
        raise GradingError(f"There is no port {port}: the last is {_LAST_PORT}. {way_out}")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise GradingError(f"Port {port} cannot be used ({cause}). {way_out}") from error
