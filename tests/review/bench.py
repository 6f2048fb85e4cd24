"""A workbench in this process, used as its script uses it. It refreshes only when told to."""

import asyncio
import json
from dataclasses import dataclass
from urllib.parse import unquote, urlencode

import lxml.html

from pipeline.review.app import Workbench
from pipeline.review.background import Background
from pipeline.review.desk import Desk
from pipeline.review.guard import Guard
from pipeline.review.pages.selecting import Field
from pipeline.stages import cache
from pipeline.stages.publication import publish_stage
from pipeline.workspace import Workspace
from tests.support import WORM_RATINGS
from tests.tiny import query

# A second misprint: 1.70 kW for 1.07.
RATINGS = WORM_RATINGS.replace("¦1.07¦", "¦1.70¦")
# No language has the last column's word, and nothing ties its figures to the others.
UNNAMED = "Size¦Ratio¦Vorlak [Nm]\n" + "\n".join(
    f"P{size}¦{ratio}¦{size + ratio}" for size in (60, 90, 120, 150) for ratio in (4, 7, 10)
)
HOST = "127.0.0.1:8642"
_ASKED = ("n1_rpm", "n2_rpm", "ratio", "torque_nm")
DUTY = [Field(name, name, "", "Duty", "number") for name in _ASKED]


def write(root, name, text):
    (root / "raw" / name).mkdir(parents=True, exist_ok=True)
    (root / "raw" / name / "catalog.txt").write_text(text.replace("¦", "\t") + "\n", "utf-8")


@dataclass
class Reply:
    status: int
    headers: dict
    body: bytes

    @property
    def text(self):
        return self.body.decode()


class InProcess(Background):
    def _publish(self, *flags):
        return publish_stage(self._workspace, accept_loss=bool(flags))


class Bench:
    def __init__(self, root, outcome):
        self.root, self.space = root, Workspace(root)
        self.desk = Desk(self.space)
        self.background = InProcess(self.desk, cache.make_folder(self.space, "review"))
        self._app = Guard(Workbench(self.desk, self.background, "key", DUTY).app(), 8642, "key")
        self.background._publish = lambda: outcome
        self.refresh()
        del self.background._publish

    def refresh(self):
        self.background._refresh()

    def sql(self, text):
        return query(self.root, text)

    def ask(self, method, address, body=b"", **headers):
        path, _, parameters = address.partition("?")
        given = {"host": HOST} | {name.replace("_", "-"): text for name, text in headers.items()}
        scope = {"type": "http", "method": method, "path": unquote(path), "scheme": "http"}
        scope |= {"query_string": parameters.encode(), "asgi": {"spec_version": "2.4"}}
        scope["headers"] = [(name.encode(), text.encode()) for name, text in given.items()]
        sent = []

        async def receive():
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        asyncio.run(self._app(scope, receive, send))
        found = {name.decode(): text.decode() for name, text in sent[0]["headers"]}
        return Reply(sent[0]["status"], found, b"".join(m.get("body", b"") for m in sent[1:]))

    def post(self, address, body=b""):
        return self.ask("POST", address, body, x_gearcat_token="key")

    def page(self, path="/", **parameters):
        reply = self.ask("GET", f"{path}?{urlencode(parameters)}")
        assert reply.status == 200, reply.text
        return lxml.html.fromstring(reply.text)

    def choose(self, page, button=None, **fields):
        """Send the page's first form of decision, with the button whose text starts so."""
        form = page.xpath("//form[@data-to]")[0]
        request = {name[5:]: text for name, text in form.items() if name.startswith("data-")}
        if button:
            request["way"] = form.xpath(".//button[starts-with(bdi, $s)]/@value", s=button)[0]
        return self.post(request.pop("to"), json.dumps(request | fields).encode())

    def press(self, label):
        """Click a button of the status bar or of an alert."""
        bar = lxml.html.fromstring(json.loads(self.ask("GET", "/status").text)["bar"])
        path = "//button[contains(., $label)]/@data-post"
        return self.post([*bar.xpath(path, label=label), *self.page().xpath(path, label=label)][0])


def listed(page):
    return [" ".join(each.text_content().split()) for each in page.xpath("//*[@id='items']//a")]
