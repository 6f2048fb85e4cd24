"""Dagster's code server, web server and daemon for one workspace, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from importlib.metadata import entry_points
from itertools import count
from pathlib import Path

import psutil

from pipeline.errors import GearcatError
from pipeline.orchestration.home import LOCATION
from pipeline.processes import serving
from pipeline.stages import cache
from pipeline.stages.faults import cannot_write
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace

_HOST = "127.0.0.1"
_RELOAD = (
    f'mutation {{reloadRepositoryLocation(repositoryLocationName: "{LOCATION}") {{__typename}}}}'
)
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_TIDY_SECONDS = 10


def run_ui(workspace: Workspace, port: int, say: Callable[[str], None]) -> None:
    """Run until interrupted."""

    def refuse() -> None:
        # The sensor and a refresh take the lock for an instant, to see whether it is held.
        time.sleep(0.5)
        if cache.is_locked(workspace, "ui"):
            raise GearcatError(f"`gearcat ui` is already running for {workspace.root}.")

    try:
        with _signals(signal.default_int_handler), cache.lock(workspace, "ui", refuse):
            _require_free(port)
            say("Starting Dagster …")
            _run_services(workspace, port, say)
    except KeyboardInterrupt:
        say("Stopped.")
    except OSError as error:
        raise cannot_write(workspace.cache, error) from error


def _run_services(workspace: Workspace, port: int, say: Callable[[str], None]) -> None:
    from pipeline.orchestration import record

    with record.open_record(workspace, cache.is_locked(workspace, "refresh")) as instance:
        record.close_abandoned(workspace, instance, ui_is_down=True)
        services = _Services(workspace, Path(instance.root_directory))
        try:
            loaded = workspace.catalog_ids()
            services.start(port)
            services.wait_for(lambda: _ask(port, "{version}"))
            say(f"Dagster is at http://{_HOST}:{port} and refreshes when raw/ changes.")
            for second in count():
                # The assets are made from the folders in raw/.
                if (now := workspace.catalog_ids()) != loaded and _ask(port, _RELOAD):
                    loaded = now
                if not second % _TIDY_SECONDS and not cache.is_locked(workspace, "refresh"):
                    record.close_abandoned(workspace, instance)
                    record.drop_old_runs(workspace, instance)
                services.pause(1)
        finally:
            with _signals(signal.SIG_IGN):
                _end_descendants()
                record.close_abandoned(workspace, instance, ui_is_down=True)


class _Services:
    """Dagster's three processes. The other two get the definitions from the code server."""

    def __init__(self, workspace: Workspace, home: Path) -> None:
        self._home = home
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._environment = os.environ | {
            WORKSPACE_VARIABLE: str(workspace.root),
            "DAGSTER_HOME": str(home),
            "DAGSTER_DISABLE_TELEMETRY": "1",
            "no_grpc_proxy": _HOST,
        }

    def start(self, port: int) -> None:
        """Start them, with the web server on this port."""
        with socket.create_server((_HOST, 0)) as probe:
            code_port = probe.getsockname()[1]
        location = {"host": _HOST, "port": code_port, "location_name": LOCATION}
        locations = self._home / "workspace.yaml"
        cache.remove(locations)
        locations.write_text(json.dumps({"load_from": [{"grpc_server": location}]}), "ascii")
        self._start(
            *("dagster", "code-server", "start", "--host", _HOST, "--port", code_port),
            *("--module-name", LOCATION, "--location-name", LOCATION),
            *("--working-directory", Path(__file__).parents[2]),
            "--use-python-environment-entry-point",
        )
        self.wait_for(lambda: _is_listening(code_port))
        self._start("dagster-daemon", "run", "--workspace", locations)
        self._start(
            *("dagster-webserver", "--workspace", locations, "--host", _HOST, "--port", port),
            *("--dagster-log-level", "warning"),
        )

    def _start(self, name: str, *arguments: object) -> None:
        self._running[name] = subprocess.Popen(
            serving(__name__, name, *arguments, "--log-level", "warning"),
            cwd=self._home,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=sys.stderr,
            # A Ctrl-C is then this process's alone to act on.
            start_new_session=True,
        )

    def wait_for(self, is_ready: Callable[[], bool]) -> None:
        """Wait until something holds."""
        while not is_ready():
            self.pause(0.2)

    def pause(self, seconds: float) -> None:
        """Wait a little, and raise an error if one of them has ended."""
        time.sleep(seconds)
        for name, process in self._running.items():
            if (status := process.poll()) is not None:
                raise GearcatError(f"{name} ended with status {status}; its messages are above.")


def serve(name: str, *arguments: str) -> None:
    """A service's life: one of Dagster's commands, until `gearcat ui` is gone, even if killed."""

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        _end_descendants()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    sys.argv = [name, *arguments]
    entry_points(group="console_scripts")[name].load()()


def _end_descendants() -> None:
    """Kill them. Asked to stop, the code server waits for its runs; and a refresh bears a kill."""
    found = psutil.Process().children(recursive=True)
    for process in found:
        with suppress(psutil.Error):
            process.kill()
    psutil.wait_procs(found, timeout=2)


@contextmanager
def _signals(handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    usual = {number: signal.signal(number, handler) for number in _ENDING_SIGNALS}
    try:
        yield
    finally:
        for number, its_own in usual.items():
            signal.signal(number, its_own)


def _require_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise GearcatError(
            f"Cannot listen on {_HOST}:{port}: {os.strerror(error.errno or 0)}. Choose another "
            "port with --port."
        ) from error


def _is_listening(port: int) -> bool:
    with suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
        return True
    return False


def _ask(port: int, query: str) -> bool:
    """Whether the server answers a GraphQL query. This connection goes through no proxy."""
    try:
        with closing(HTTPConnection(_HOST, port, timeout=120)) as connection:
            headers = {"Content-Type": "application/json"}
            connection.request("POST", "/graphql", json.dumps({"query": query}), headers)
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
