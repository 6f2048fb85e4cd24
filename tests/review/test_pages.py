import json
from urllib.parse import urlencode

import pytest

from pipeline import read
from tests.report.pages import MARKUP
from tests.review.bench import HOST, RATINGS, UNNAMED, write
from tests.tiny import digests


def test_only_its_own_pages_are_answered_and_only_a_post_with_the_token_changes(bench):
    token = {"x_gearcat_token": "key"}
    refused = [
        bench.ask("GET", "/", host="gears.example:8642"),
        bench.ask("GET", "/status", origin="http://gears.example"),
        bench.ask("GET", "/status", sec_fetch_site="cross-site", sec_fetch_dest="script"),
        bench.ask("POST", "/refresh", origin="null", **token),
        bench.ask("POST", "/refresh"),
        bench.ask("POST", "/refresh", x_gearcat_token="kéy"),
        bench.ask("PUT", "/refresh", **token),
        bench.ask("GET", "/refresh", **token),
    ]
    assert [reply.status for reply in refused] == [403] * 7 + [405]
    assert not bench.background.is_busy
    assert bench.ask("POST", "/refresh", origin=f"http://{HOST}", **token).status == 200
    assert "frame-ancestors 'none'" in bench.ask("GET", "/").headers["content-security-policy"]


def test_it_serves_the_report_and_no_other_file(bench, tmp_path):
    assert bench.ask("GET", "/reports/index.html").status == 200
    (tmp_path / "private.html").write_text("private")
    (bench.space.reports / "catalogs").mkdir()
    (bench.space.reports / "catalogs/link.html").symlink_to(tmp_path / "private.html")
    for address in (
        "/reports/catalogs/link.html",
        "/reports/../../private.html",
        "/raw/worm/../../../private.html",
        "/raw/planet/profile.toml",
        "/raw/worm/catalog.txt",
        "/picture?catalog_id=..&file=../private.html&page=1",
    ):
        assert bench.ask("GET", address).status == 404, address


def test_a_files_name_never_becomes_a_path(bench, tmp_path):
    name = "../..\\Q3 List; $(x).CSV"
    assert json.loads(bench.ask("GET", f"/name?{urlencode({'file': name})}").text)["id"] == (
        "q3-list-x"
    )
    before = digests(tmp_path)
    assert bench.post(f"/add?{urlencode({'file': name})}", b"a,b").status == 200
    [kept] = digests(tmp_path).keys() - before.keys()
    assert kept.name == "catalog.csv" and kept.parents[1] == bench.background.folder


@pytest.mark.parametrize(
    ("query", "why"),
    [
        ({"file": "a.exe"}, "does not read .exe"),
        ({"file": "long.csv"}, "more than 10 bytes"),
        ({"file": "a.csv", "id": "../a"}, "cannot name a folder"),
        ({"file": "worm.csv"}, "already"),
        ({"file": "a.csv", "replace": "yes"}, "no catalog a"),
    ],
)
def test_an_upload_is_refused_with_the_reason(bench, monkeypatch, query, why):
    monkeypatch.setitem(read._MAX_BYTES, "csv", 10)
    before = digests(bench.root)
    reply = bench.post(f"/add?{urlencode(query)}", b"a,b\n" * 3)
    assert reply.status == 400 and why in reply.text
    assert digests(bench.root) == before


def test_catalog_text_stays_text_on_every_page(bench):
    odd = "<i id=live>'\"&"
    write(bench.root, odd, f"## {odd}\n\n{UNNAMED.replace('Vorlak', f'Vorlak {odd}')}\n\n{RATINGS}")
    bench.refresh()
    assert bench.choose(bench.page(catalog=odd, q="9.20"), "Use ", reason=MARKUP).status == 200
    for path in ("/", "/catalogs", "/tables", "/changes", "/select"):
        page = bench.page(path, catalog=odd, cell="3:3", q=odd[:2], ratio=MARKUP)
        assert "id=live" in page.text_content() and not page.xpath("//*[@id='live']"), path


def test_the_form_selects_and_shows_a_candidates_checks(bench):
    # At 1400 rpm and ratio 20, W50 is rated 73 N·m and W63 133 N·m.
    page = bench.page("/select", n1_rpm=1400, ratio=20, torque_nm=90)
    rows = page.xpath("//table[contains(@class, 'candidates')]/tbody/tr[th]")
    assert [(row[0][0].text.split()[-1], row[1].text_content() == "fails") for row in rows] == [
        ("W63", False),
        ("W50", True),
    ]
    assert "133" in page.xpath("//tr[@class='checks']")[0].text_content()
    assert "takes a number" in bench.page("/select", n1_rpm="1,400").text_content()


def test_the_table_view_names_the_columns_that_hold_keys(bench):
    [marks] = bench.page("/tables", catalog="worm").xpath("//@data-marks")
    tags = {place: text for place, _, text in json.loads(marks)["tags"]}
    assert (tags["1"], tags["2"]) == ("size", "ratio")
