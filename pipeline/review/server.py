"""The workbench's process: one for a workspace, on loopback, until it is told to end."""

import gc
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress

import uvicorn

from pipeline.errors import GearcatError
from pipeline.interpret.text.units import parse_unit
from pipeline.processes import collect_seldom
from pipeline.review.app import Workbench
from pipeline.review.background import Background
from pipeline.review.desk import Desk
from pipeline.review.guard import HOST, Guard
from pipeline.review.pages.selecting import Field
from pipeline.stages import cache
from pipeline.stages.faults import cannot_write
from pipeline.workspace import Workspace

_USUAL_PORT = 8642
_GRACE_SECONDS = 3


def run_workbench(
    workspace: Workspace,
    port: int | None,
    opens_browser: bool,
    duty: Sequence[Field],
    say: Callable[[str], None],
) -> None:
    """Serve until Ctrl+C or SIGTERM. `duty` are the fields of the form for `select`."""

    def refuse() -> None:
        raise GearcatError(f"`gearcat review` is already running for {workspace.root}.")

    try:
        with cache.lock(workspace, "review", refuse), _listen(port) as listener:
            cache.remove(workspace.cache / "review")
            desk = Desk(workspace)
            background = Background(desk, cache.make_folder(workspace, "review"))
            port, token = listener.getsockname()[1], secrets.token_urlsafe()
            app = Guard(Workbench(desk, background, token, duty).app(), port, token)
            server = _server(app)
            collect_seldom()
            gc.freeze()
            background.start()
            try:
                # Pint is slow to load, and the first answer must not wait for it.
                parse_unit("Nm")
                address = f"http://{HOST}:{port}/"
                say(f"The workbench is at {address} and ends with Ctrl+C.")
                if opens_browser:
                    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
                server.run([listener])
            finally:
                background.stop()
                with suppress(OSError):
                    cache.remove(background.folder)
    except OSError as error:
        raise cannot_write(workspace.cache, error) from error
    later = " The last decisions are saved, and `gearcat refresh` will publish them."
    say(f"Stopped.{later if desk.waiting else ''}")


def _server(app: Guard) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        loop="asyncio",
        log_level="error",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    server = uvicorn.Server(config)
    # Uvicorn raises the signal again when it has ended, and that must not cut the tidying short.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))
    return server


def _listen(port: int | None) -> socket.socket:
    try:
        listener = socket.create_server((HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise GearcatError(
            f"Cannot listen on {HOST}:{port}: {os.strerror(error.errno or 0)}. Choose another "
            "port with --port."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
