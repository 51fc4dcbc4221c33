"""The HTTP routes. They are private: only the editor's own page uses them."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pydantic_core
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route

from ringmain.errors import InputError, Problem
from ringmain_workbench import _studies
from ringmain_workbench._folder import MAX_UPLOAD
from ringmain_workbench._guard import INERT
from ringmain_workbench._live import problems_of
from ringmain_workbench._queries import QUERIES
from ringmain_workbench._session import Session

_STATIC = Path(__file__).with_name("static")
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Stated here, since a Windows registry may give a type for which browsers refuse a script."""
_MAX_QUERY = 60_000_000


def _json(data: Any, status: int = 200) -> Response:
    content = pydantic_core.to_json(data, inf_nan_mode="null")
    return Response(content, status, media_type="application/json")


async def _body(request: Request, limit: int) -> bytes:
    too_large = InputError(Problem(f"This is larger than the limit of {limit / 1e6:g} MB."))
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


class _Routes:
    def __init__(self, session: Session, token: str) -> None:
        self.session, self._token = session, token
        self._files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}

    def route(
        self, path: str, endpoint: Callable[[Request, bytes], Response], limit: int = 0
    ) -> Route:
        """It takes a POST if there is a `limit` for its body."""

        async def answer(request: Request) -> Response:
            try:
                return await run_in_threadpool(endpoint, request, await _body(request, limit))
            except Exception as error:
                return _json({"problems": list(map(self._told, problems_of(error)))}, 400)

        return Route(path, answer, methods=["POST" if limit else "GET"])

    def _told(self, problem: Problem) -> dict[str, str]:
        file = Path(problem.file).name
        other = "" if file == self.session.document.path.name else file
        return {"file": other, "place": problem.place, "message": str(problem.message)}

    def index(self, request: Request, body: bytes) -> Response:
        page = (_STATIC / "index.html").read_text(encoding="utf-8")
        return HTMLResponse(page.replace('="./', f'="/{self._token}/static/'))

    def static(self, request: Request, body: bytes) -> Response:
        if path := self._files.get(request.path_params["name"]):
            return Response(path.read_bytes(), media_type=_TYPES[path.suffix])
        return Response(status_code=404)

    def query(self, request: Request, body: bytes) -> Response:
        return _json(QUERIES[request.path_params["name"]](self.session, json.loads(body)))

    def upload(self, request: Request, body: bytes) -> Response:
        with self.session.lock:
            name = self.session.document.folder.keep(request.query_params["name"], body)
        return _json({"file": name})

    def plan(self, request: Request, body: bytes) -> Response:
        if not (plan := self.session.plan()) or not plan.plan:
            return Response(status_code=404)
        picture = self.session.picture(plan.plan, plan.page)
        return Response(picture.content, headers=INERT, media_type=picture.media_type)

    def report(self, request: Request, body: bytes) -> Response:
        key, page = self.session.page
        if key != request.path_params["key"]:
            return Response(status_code=404)
        return HTMLResponse(page, headers=INERT)

    def download(self, request: Request, body: bytes) -> Response:
        (key, page), document = self.session.page, self.session.document
        asked, name = request.path_params["key"], request.path_params["name"]
        if name not in _studies.downloads(document.registry):
            return Response(status_code=404)
        if (asked, name) != (key, "html.html"):
            page = self.session.studies.call(_studies.download, asked, name)
        saved_as = quote(document.path.stem + Path(name).suffix)
        headers = INERT | {"Content-Disposition": f"attachment; filename*=UTF-8''{saved_as}"}
        return Response(page, headers=headers, media_type="application/octet-stream")


def application(session: Session, token: str) -> Starlette:
    routes = _Routes(session, token)
    private = [
        routes.route("/static/{name}", routes.static),
        routes.route("/ask/{name}", routes.query, _MAX_QUERY),
        routes.route("/upload", routes.upload, MAX_UPLOAD),
        routes.route("/plan", routes.plan),
        routes.route("/report/{key}", routes.report),
        routes.route("/download/{key}/{name}", routes.download),
    ]
    everything = [routes.route("/", routes.index), Mount(f"/{token}", routes=private)]
    return Starlette(routes=everything)
