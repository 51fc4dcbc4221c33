"""Lets only the editor's own page reach the server.

The token is in the address and not in a cookie, because a browser sends a cookie to every port.
"""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
INERT = {
    "Content-Security-Policy": (
        "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
        "frame-ancestors 'self'"
    )
}
"""For reports and plans, which may hold what others wrote. They run nothing and load nothing."""


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for key, value in _HEADERS.items():
                    headers.setdefault(key, value)
            await send(message)

        refusal = scope["type"] == "http" and self._refusal(Request(scope))
        answer = PlainTextResponse(refusal, 403) if refusal else self._app
        await answer(scope, receive, with_headers)

    def _refusal(self, request: Request) -> str:
        host, path = request.headers.get("host"), request.scope["path"]
        if host not in self._hosts:
            return f"This server answers only to {HOST}."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "This server answers only to its own page."
        given = request.query_params.get("token", "") if path == "/" else path[1:].split("/")[0]
        if not compare_digest(given.encode(errors="replace"), self._token):
            return 'Open the whole address that "ringmain edit" printed, with its token.'
        return ""
