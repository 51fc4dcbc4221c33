"""Starts the server, on this computer only."""

import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from ringmain.errors import InputError, Problem
from ringmain.plugins import Registry
from ringmain_workbench._app import application
from ringmain_workbench._document import Document
from ringmain_workbench._guard import HOST, Guard
from ringmain_workbench._session import Session


def run_edit(registry: Registry, file: Path, *, no_browser: bool = False, port: int = 0) -> str:
    session, token = Session(Document(file, registry)), secrets.token_urlsafe(24)
    with _listener(port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{HOST}:{port}/?token={token}"
        print(address, flush=True)
        print(f"Editing {file}. Press Ctrl-C here to stop.", file=sys.stderr)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            Guard(application(session, token), token, port),
            log_level="error",
            proxy_headers=False,
            server_header=False,
            ws="none",
            lifespan="off",
        )
        with suppress(KeyboardInterrupt):
            _Server(config, session).run([listener])
    return ""


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, session: Session) -> None:
        super().__init__(config)
        self._session = session

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._session.close()  # First, or it would wait for a study that is running.
        await super().shutdown(sockets)


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError):
        message = f"{port} is in use or not allowed; choose another, or leave --port out"
        raise InputError(Problem(message, place="--port")) from None
    # Without this, each answer waits 40 ms for the browser to confirm its header.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
