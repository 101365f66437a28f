"""The page's routes, and the checks that stand before every one."""

import base64
import secrets
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, g, request

from bootlab.grading._classroom.marking.lines import Unusable
from bootlab.grading._classroom.marking.page import views
from bootlab.grading._classroom.marking.page.desk import Changed, Desk, Edit
from bootlab.grading._classroom.marking.sheet import MARKS
from bootlab.grading._notebooks.files import GradingError

LOOPBACK = "127.0.0.1"

_STATIC = Path(__file__).with_name("static")
# Not left to `mimetypes`, which on Windows may call a script plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_TYPES |= {".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def create_app(desk: Desk, token: str, again: str) -> Flask:
    """Every route lies under /`token`/. `again` is the command that serves the same port."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 2**22
    _guard(app, token)
    _explain_errors(app)
    files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}

    @app.get(f"/{token}/")
    @app.get(f"/{token}/static/<name>")
    def static(name: str = "index.html") -> Response:
        path = files.get(name) or abort(404)
        return Response(path.read_bytes(), mimetype=_TYPES[path.suffix])

    @app.get(f"/{token}/course")
    def course() -> dict[str, Any]:
        with desk.lock:
            return views.course(desk, names=g.names) | {"again": again}

    @app.get(f"/{token}/model/<question>")
    def model(question: str) -> Response:
        with desk.lock:
            return _png(desk.key(question).picture)

    @app.get(f"/{token}/answer/<question>/<student>")
    def answer(question: str, student: str) -> dict[str, Any]:
        with desk.lock:
            key, result = desk.key(question), desk.result(student, request.args["of"])
        return views.answer(key, result, names=g.names)

    @app.get(f"/{token}/answer/<question>/<student>/<int:number>")
    def picture(question: str, student: str, number: int) -> Response:
        with desk.lock:
            pictures = desk.result(student, request.args["of"]).pictures.get(question, [])
        return _png(pictures[number] if number < len(pictures) else "")

    @app.post(f"/{token}/answer/<question>/<student>")
    def save(question: str, student: str) -> dict[str, Any]:
        edit = _edit(request.get_json())
        with desk.lock:
            key, result = desk.key(question), desk.result(student, request.args["of"])
            return vars(desk.save(key, result, edit))

    return app


def _guard(app: Flask, token: str) -> None:
    @app.before_request
    def admit() -> Response | None:
        offered = request.path.removeprefix("/").partition("/")[0]
        host = request.headers.get("Host", "")
        if not (
            secrets.compare_digest(offered.encode(errors="replace"), token.encode())
            and host.partition(":")[0] in (LOOPBACK, "localhost")
            and request.headers.get("Origin") in (None, f"http://{host}")
        ):
            advice = "Open the whole address that `bootlab mark` printed. It is new each time."
            return Response(advice, 403, mimetype="text/plain")
        g.names = "anonymous" not in request.args
        return None

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response


def _explain_errors(app: Flask) -> None:
    """The page tries again by itself after a 503, and asks the marker after the others."""

    @app.errorhandler(Changed)
    def changed(error: Changed) -> tuple[dict[str, str], int]:
        return {"error": str(error)}, 409

    @app.errorhandler(Unusable)
    def unusable(error: Unusable) -> tuple[dict[str, str], int]:
        text = str(error)
        return {"error": f"{text[0].upper()}{text[1:]}."}, 422

    @app.errorhandler(GradingError)
    def unreadable(error: GradingError) -> tuple[dict[str, str], int]:
        return {"error": str(error)}, 503

    @app.errorhandler(OSError)
    def unwritable(error: OSError) -> tuple[dict[str, str], int]:
        advice = "If it is open in a spreadsheet, close it."
        return {"error": f"{MARKS} cannot be written ({error.strerror}). {advice}"}, 503


def _edit(data: Any) -> Edit:
    try:
        known = [(state["points"], state["comment"]) for state in data["known"]]
        edit = Edit(data.get("points"), data.get("comment"), known)
    except (KeyError, TypeError):
        abort(400)
    optional = all(isinstance(text, str | None) for text in (edit.points, edit.comment))
    if not optional or not all(isinstance(comment, str) for _, comment in known):
        abort(400)
    return edit


def _png(picture: str) -> Response:
    try:
        content = base64.b64decode(picture)
    except ValueError:
        abort(404)
    if not content.startswith(b"\x89PNG\r\n\x1a\n"):
        abort(404)
    return Response(content, mimetype="image/png")
