"""Dagster's web server and daemon for one workspace, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from pipeline.errors import GearcatError
from pipeline.orchestration.home import ui_home
from pipeline.stages import cache
from pipeline.stages.faults import cannot_write
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace

_HOST = "127.0.0.1"
_MODULE = "pipeline.definitions"
_RELOAD = (
    f'mutation {{reloadRepositoryLocation(repositoryLocationName: "{_MODULE}") {{__typename}}}}'
)
_STOP_SECONDS = 60


def serve(workspace: Workspace, port: int, say: Callable[[str], None]) -> None:
    """Run until interrupted."""

    def refuse() -> None:
        raise GearcatError(f"`gearcat ui` is already running for {workspace.root}.")

    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with cache.lock(workspace, "ui", refuse), ui_home(workspace) as home:
            _require_free(port)
            server = _start(workspace, home, port)
            try:
                say("Starting Dagster …")
                _attend(workspace, server, port, say)
            except KeyboardInterrupt:
                say("Stopping …")
            finally:
                _stop(server)
    except OSError as error:
        raise cannot_write(workspace.cache, error) from error
    finally:
        signal.signal(signal.SIGTERM, usual)


def _require_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise GearcatError(
            f"Cannot listen on {_HOST}:{port}: {os.strerror(error.errno or 0)}. Choose another "
            "port with --port."
        ) from error


def _start(workspace: Workspace, home: Path, port: int) -> subprocess.Popen[bytes]:
    settings = {
        WORKSPACE_VARIABLE: str(workspace.root),
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        # Its advice to use `dg dev` is not for the user of `gearcat ui`.
        "PYTHONWARNINGS": "ignore:Function `dev_command`",
    }
    command = [
        *(sys.executable, "-m", "dagster", "dev", "--module-name", _MODULE),
        *("--working-directory", str(Path(__file__).parents[2])),
        *("--host", _HOST, "--port", str(port), "--log-level", "warning"),
    ]
    return subprocess.Popen(command, cwd=home, env=os.environ | settings, stdout=sys.stderr)


def _attend(
    workspace: Workspace, server: subprocess.Popen[bytes], port: int, say: Callable[[str], None]
) -> None:
    """The assets are made from the folders in raw/, so have them made anew when those change."""
    loaded, is_up = workspace.catalog_ids(), False
    while server.poll() is None:
        if not is_up and (is_up := _ask(port, "{version}")):
            say(f"Dagster is at http://{_HOST}:{port} and refreshes when raw/ changes.")
        if (now := workspace.catalog_ids()) != loaded and _ask(port, _RELOAD):
            loaded = now
        with suppress(subprocess.TimeoutExpired):
            server.wait(1)
    if server.returncode:
        raise GearcatError(
            f"Dagster ended with status {server.returncode}; its messages are above."
        )


def _ask(port: int, query: str) -> bool:
    """Whether the server answers a GraphQL query. This connection goes through no proxy."""
    try:
        with closing(HTTPConnection(_HOST, port, timeout=120)) as connection:
            headers = {"Content-Type": "application/json"}
            connection.request("POST", "/graphql", json.dumps({"query": query}), headers)
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


def _stop(server: subprocess.Popen[bytes]) -> None:
    server.terminate()
    try:
        server.wait(_STOP_SECONDS)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()
