"""The workbench's addresses. A GET shows a page, and only a POST changes anything."""

import os
import re
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from pipeline.errors import GearcatError, UsageError
from pipeline.records import digest
from pipeline.report import published
from pipeline.report.templating import templates
from pipeline.review import decisions, uploads
from pipeline.review.background import Background
from pipeline.review.desk import Desk, Stale
from pipeline.review.pages import documents, queue, selecting, tables
from pipeline.review.snapshot import Snapshot

_Show = Callable[[Snapshot, Mapping[str, str]], dict[str, Any]]
_LARGEST_REQUEST = 1_000_000
_STYLES = ("report.css", "workbench.css")
_SCRIPTS = ("sheets.js", "pictures.js", "workbench.js", "uploads.js")


class Workbench:
    """Pages from the desk's snapshot, and requests passed to the desk and the background."""

    def __init__(
        self, desk: Desk, background: Background, token: str, duty: Sequence[selecting.Field]
    ) -> None:
        self._desk = desk
        self._background = background
        self._token = token
        self._duty = duty
        self._templates = templates("pipeline.review", _STYLES, _SCRIPTS)

    def app(self) -> Starlette:
        """The application, which must be served behind a `Guard`."""
        pages: dict[str, tuple[str, _Show]] = {
            "/": ("queue", partial(queue.show, self._desk)),
            "/catalogs": ("catalogs", lambda *_: {}),
            "/tables": ("tables", tables.show),
            "/changes": ("history", _changes),
            "/select": ("select", partial(selecting.show, self._duty, self._background.folder)),
        }
        changes: dict[str, Callable[[Request], Awaitable[Response]]] = {
            "/settle": partial(self._decide, decisions.Settling),
            "/correct": partial(self._decide, decisions.Correcting),
            "/reread": partial(self._decide, decisions.Rereading),
            "/retype": partial(self._decide, decisions.Retyping),
            "/undo": self._undo,
            "/refresh": self._refresh,
            "/add": self._add,
        }
        routes = [
            *(Route(path, partial(self._page, *page)) for path, page in pages.items()),
            *(Route(path, change, methods=["POST"]) for path, change in changes.items()),
            Route("/status", lambda _: self._status()),
            Route("/name", self._name),
            Route("/picture", partial(self._document, documents.picture)),
            Route("/raw/{catalog}/{file:path}", partial(self._document, documents.original)),
            Route("/reports/{file:path}", partial(self._document, documents.report)),
        ]
        handlers = dict.fromkeys((GearcatError, ClientDisconnect), self._refuse)
        return Starlette(routes=routes, exception_handlers=handlers)

    def _plainly(self, text: str) -> str:
        """A command's message for one who sees neither flags nor the workspace's place."""
        text = text.replace(f"{self._desk.workspace.root}{os.sep}", "")
        return re.sub(r"(?<![\w-])--(?!accept-loss)(?=[a-z])", "", text)

    def _refuse(self, request: Request, error: Exception) -> Response:
        status = 409 if isinstance(error, Stale) else 400 if request.method == "POST" else 404
        text = self._plainly(str(error)).encode(errors="replace")
        return PlainTextResponse(text, status)

    def _render(self, name: str, **context: object) -> str:
        template = self._templates.get_template(f"{name}.html")
        own = {"desk": self._desk, "background": self._background, "plainly": self._plainly}
        # A folder's name can hold bytes that are not UTF-8.
        return template.render(own | context).encode(errors="replace").decode()

    def _page(self, name: str, show: _Show, request: Request) -> Response:
        turn, snapshot = self._desk.turn, self._desk.snapshot
        # Read first, so that a page never vouches for a decision that it does not show.
        versions = {each: self._desk.version(each) for each in snapshot.states} if snapshot else {}
        page = self._render(
            name if snapshot else "layout",
            here=request.url.path,
            query=dict(request.query_params),
            is_whole="x-gearcat-token" not in request.headers,
            token=self._token,
            turn=turn,
            snapshot=snapshot,
            versions=versions,
            open_count=len(self._desk.open_items(snapshot)) if snapshot else 0,
            losses_stamp=snapshot and digest(snapshot.losses),
            **show(snapshot, request.query_params) if snapshot else {},
        )
        return HTMLResponse(page)

    def _status(self, **more: object) -> Response:
        # In this order, a page that is told of rest has been told of all that came before.
        is_busy, turn = self._background.is_busy, self._desk.turn
        bar = self._render("status", is_busy=is_busy)
        return JSONResponse({"turn": turn, "busy": is_busy, "bar": bar} | more)

    def _document(
        self, serve: Callable[[Snapshot, Mapping[str, str]], Response], request: Request
    ) -> Response:
        if (snapshot := self._desk.snapshot) is None:
            raise GearcatError("Nothing is published yet.")
        return serve(snapshot, {**request.query_params, **request.path_params})

    def _name(self, request: Request) -> Response:
        proposed = uploads.propose_id(request.query_params.get("file", ""))
        known = [name for name in self._desk.workspace.catalog_ids() if name.isprintable()]
        return JSONResponse({"id": proposed, "known": known})

    async def _decide(self, kind: type[decisions.Request], request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LARGEST_REQUEST:
                raise UsageError("The request is too large. Nothing was written.")
        try:
            asked = kind.model_validate_json(body)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"])) or "The request"
            raise UsageError(f"{where}: {first['msg']}. Nothing was written.") from error
        decide = partial(self._desk.decide, asked.catalog, asked.version, asked.ids, asked.write)
        await run_in_threadpool(decide)
        self._background.refresh()
        return self._status()

    async def _undo(self, request: Request) -> Response:
        step = await run_in_threadpool(self._desk.undo, request.query_params.get("stamp", ""))
        self._background.refresh()
        return self._status(item=next(iter(step.ids), None))

    async def _refresh(self, request: Request) -> Response:
        snapshot, stamp = self._desk.snapshot, request.query_params.get("accept")
        if stamp and not (snapshot and stamp == digest(snapshot.losses)):
            raise Stale("What would be lost has changed since it was shown. Look again.")
        self._background.refresh(snapshot.losses if snapshot and stamp else None)
        return self._status()

    async def _add(self, request: Request) -> Response:
        given = [request.query_params.get(key, "").strip() for key in ("file", "id", "maker")]
        name, catalog_id, maker = given
        replaces = bool(request.query_params.get("replace"))
        place = (self._desk.workspace, self._background.folder)
        upload = uploads.plan(*place, name, catalog_id, maker, replaces)
        await uploads.receive(upload, request.stream())
        self._background.add(upload)
        return self._status()


def _changes(snapshot: Snapshot, query: Mapping[str, str]) -> dict[str, Any]:
    with snapshot.cursor() as db:
        return {"history": published.history(db, query.get("catalog") or None), "ids": ()}
