"""The report as a file: what it says, and that catalog text stays text."""

import base64
import csv
import io
import re
import shlex
import shutil
import sys

import pytest
from PIL import Image

from pipeline import cli
from pipeline.errors import GearcatError
from pipeline.report import crops, page
from schemas import TABLES
from tests.report.pages import MARKUP, parsed, rewritten, text, with_markup
from tests.support import CATALOGS, catalog_text, gearcat


@pytest.fixture(scope="module")
def index(refreshed):
    return parsed(refreshed / "reports" / "index.html")


def finding_at(root, catalog_id, at):
    return root.xpath("//details[@data-catalog=$c][@data-at=$at]", c=catalog_id, at=at)[0]


def test_each_catalog_has_its_state(index, db):
    rows = index.xpath("//section[@id='catalogs']//tbody/tr")
    assert [text(row[0]).split()[0] for row in rows] == CATALOGS
    for row, name in zip(rows, CATALOGS, strict=True):
        shown = {cell.get("data-name"): text(cell) for cell in row}
        for severity in ("error", "warning"):
            query = "SELECT count(*) FROM findings WHERE catalog_id = ? AND severity = ?"
            [(count,)] = db.execute(query, [name, severity]).fetchall()
            assert shown[f"{severity.capitalize()}s"] == str(count)
        query = "SELECT 100 * fact_share FROM coverage WHERE catalog_id = ?"
        [(share,)] = db.execute(query, [name]).fetchall()
        assert 0 <= share - float(shown["Coverage"].rstrip("%")) < 0.1
    assert text(rows[2][1]) == "136"


def test_every_finding_is_listed_with_its_message_worst_first(index, db):
    listed = index.find_class("finding")
    messages = {each.get("id"): each.find_class("message")[0].text for each in listed}
    assert messages == dict(db.execute("SELECT finding_id, message FROM findings").fetchall())
    order = ["error", "warning", "repair", "remark"]
    kinds = [each.get("data-kind") for each in listed]
    assert kinds == sorted(kinds, key=order.index)
    # 2.21 for 1.47 kW is further out than 3.80 for 5.13, and a dimension is no rating.
    cases = [("makishinko-s", "762:13"), ("makishinko-ma", "987:10"), ("makishinko-ma", "2252:13")]
    ranks = [listed.index(finding_at(index, *case)) for case in cases]
    assert ranks == sorted(ranks)


def test_a_finding_has_its_arithmetic_plots_and_command(index):
    finding = finding_at(index, "makishinko-s", "762:13")
    assert "300 × 490 / (9550 × 15 × 0.7) = 1.47 kW" in text(finding)
    plots = finding.xpath(".//figure[@class='plots']//svg[@class='chart']")
    assert len(plots) == 3
    assert "600: 2.73\n900: 3.49" in plots[0].text_content()
    assert text(finding.xpath(".//dd")[0]).startswith(
        f"gearcat resolve {finding.get('id')} --use-suggestion --reason "
    )


def test_source_tables_equal_the_document(index):
    lines = catalog_text("makishinko-s").split("\n")
    rows = index.xpath("//div[starts-with(@id, 'table-makishinko-s')]//tr[@data-line]")
    tabbed = [row for row in rows if "\t" in lines[int(row.get("data-line")) - 1]]
    assert len(tabbed) > 200
    for row in tabbed:
        printed = [field.strip() for field in lines[int(row.get("data-line")) - 1].split("\t")]
        assert (
            "\t".join(map(text, row[1:])).rstrip()
            == "\t".join(" ".join(field.split()) for field in printed).rstrip()
        )
    assert index.xpath("//table[.//td[@data-at='762:13']]/thead/tr/@data-line") == [
        *("750", "751", "752")
    ]
    assert index.xpath("//table[.//td[@data-at='762:13']]/@lang") == ["ja"]


def test_every_series_has_curves_and_a_withheld_value_is_not_on_its_line(index):
    names = {card[0].text.strip() for card in index.find_class("series")}
    assert names == {"S", "MA", "IB-P2", "JFR", "SFP", "BR", "WP-A", "WP-B2", "WP-D"}
    finding_id = finding_at(index, "makishinko-s", "762:13").get("id")
    [curve] = index.xpath("//figure[@class='curve'][.//a[@href=$to]]", to=f"#{finding_id}")
    assert (curve.get("data-quantity"), curve.get("data-subset")) == ("Input power, kW", "ratio 15")
    [values] = [t.text for t in curve.iter("title") if t.text.startswith("Size 100\n")]
    assert "600: 2.73" in values
    assert "300:" not in values


def test_the_page_needs_no_other_file_and_its_links_lead_somewhere(index):
    ids = index.xpath("//@id")
    assert len(ids) == len(set(ids))
    for address in index.xpath("//@href | //@src"):
        assert re.match(r"[#?]|data:", address)
        assert address[0] != "#" or address[1:].replace("%3A", ":") in ids


@pytest.mark.slow
def test_each_set_of_commands_is_one_that_resolve_takes(index, refreshed, tmp_path, monkeypatch):
    for name in ("raw", "warehouse"):
        shutil.copytree(refreshed / name, tmp_path / name)
    (tmp_path / ".gearcat").mkdir()
    monkeypatch.chdir(tmp_path)
    offers = {tuple(f.xpath(".//dt/text()")[-3:]): f for f in index.find_class("finding")}
    assert len(offers) >= 4
    for finding in offers.values():
        for command in map(text, finding.xpath(".//dd")):
            monkeypatch.setattr(sys, "argv", shlex.split(command))
            with pytest.raises(SystemExit) as stop:
                cli.main()
            # A command with a blank left in it must not record anything.
            assert (stop.value.code or 0) == (2 if "--value V" in command else 0), command
            for file in tmp_path.glob("raw/*/corrections.toml"):
                file.unlink()


def test_markup_in_any_text_stays_text(small, tmp_path):
    path = with_markup(small, tmp_path)
    source = path.read_text("utf-8")
    assert "<b id=live" not in source
    assert source.count("</script>") == 1
    root = parsed(path)
    for name in ("message", "caption", "resolution", "alert", "changes", "evidence", "series"):
        assert MARKUP in root.find_class(name)[0].text_content(), name
    assert not any("live" in text(command) for command in root.xpath("//dd"))


def test_the_same_data_gives_the_same_bytes_anywhere(small, tmp_path):
    shuffled = [
        f"CREATE OR REPLACE TABLE {name} AS FROM {name} ORDER BY hash({name})"
        for name in ("facts", "findings", "cells", "ratings", "reducers", "source_tables")
    ]
    again = rewritten(small, tmp_path, *shuffled)
    for name in ("index.html", "findings.csv"):
        assert again.with_name(name).read_bytes() == (small / "reports" / name).read_bytes()


def test_a_pdf_finding_shows_its_page_with_the_cell_outlined(small):
    root = parsed(small / "reports" / "index.html")
    finding = finding_at(root, "drawn", "4:5")
    [address] = finding.xpath(".//img/@src")
    image = Image.open(io.BytesIO(base64.b64decode(address.split(",")[1]))).convert("RGB")
    assert any(red > 180 and green < 80 for _, (red, green, _) in image.getcolors(1 << 20))
    assert "../raw/drawn/catalog.pdf#page=1" in finding.xpath(".//a/@href")
    assert not finding_at(root, "typed", "6:5").xpath(".//img")


@pytest.mark.parametrize(
    ("damage", "note"),
    [
        (lambda pdf: pdf.write_bytes(pdf.read_bytes() + b"\n"), "not the one that was published"),
        (lambda pdf: pdf.with_suffix(".txt").touch(), "could not be drawn: raw/drawn"),
    ],
)
def test_no_picture_is_taken_from_another_document(small, tmp_path, damage, note):
    rewritten(small, tmp_path)
    damage(tmp_path / "raw" / "drawn" / "catalog.pdf")
    root = parsed(rewritten(small, tmp_path))
    assert not root.xpath("//img")
    assert note in text(finding_at(root, "drawn", "4:5"))


def test_a_cap_says_what_it_leaves_out(small, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MAX_FINDINGS", 3)
    monkeypatch.setattr(crops, "MAX_CROPS", 2)
    root = parsed(
        rewritten(
            small,
            tmp_path,
            "CREATE OR REPLACE TABLE findings AS SELECT f.* REPLACE (finding_id || n AS finding_id)"
            " FROM findings AS f, range(5) AS r(n) WHERE page = 1 AND severity = 'error'",
        )
    )
    assert (len(root.find_class("finding")), len(root.xpath("//img"))) == (3, 2)
    assert "the worst 3 of 5 findings" in text(root)
    assert "Only the 2 worst findings" in text(root)
    with (tmp_path / "reports" / "findings.csv").open(encoding="utf-8", newline="") as file:
        assert len(list(csv.DictReader(file))) == 5


def test_many_catalogs_get_a_page_each_which_is_rewritten_only_when_it_changes(small, tmp_path):
    names = ["A/..", "a/..", "日本", "中国", "a#b?", "x" * 300, "."]
    added = [
        f"INSERT INTO catalogs SELECT * REPLACE ('{name}' AS catalog_id) FROM catalogs LIMIT 1"
        for name in names
    ]
    path = rewritten(small, tmp_path, *added)
    links = {a.text: a.get("href") for a in parsed(path).xpath("//th[@scope='row']/a")}
    assert sorted(links) == sorted([*names, "drawn", "typed"])
    assert len({link.lower() for link in links.values()}) == 9
    assert all((path.parent / link).parent.name == "catalogs" for link in links.values())
    assert finding_at(parsed(path), "typed", "6:5") is not None
    own = parsed(path.parent / links["typed"])
    assert set(own.xpath("//details/@data-catalog")) == {"typed"}
    assert len(own.find_class("series")) == 1

    before = {name: (path.parent / link).stat().st_ino for name, link in links.items()}
    rewritten(small, tmp_path, "UPDATE cells SET printed = 'Type' WHERE table_id LIKE 'typed%'")
    after = {name: (path.parent / link).stat().st_ino for name, link in links.items()}
    assert [name for name in links if before[name] != after[name]] == ["typed"]
    assert "Type" in parsed(path.parent / links["typed"]).xpath("//td/text()")

    (path.parent / "catalogs" / "notes.html").write_text("mine")
    rewritten(small, tmp_path, "DELETE FROM catalogs WHERE catalog_id NOT IN ('drawn', 'typed')")
    assert [file.name for file in (path.parent / "catalogs").iterdir()] == ["notes.html"]


def test_a_catalog_that_was_not_refreshed_says_why(small, tmp_path):
    problems = {"typed": f"{tmp_path}/raw/typed/catalog.txt: cut short", "new\udcff": "a scan"}
    root = parsed(rewritten(small, tmp_path, problems=problems))
    assert list(map(text, root.find_class("alert"))) == [
        "new? is not published. a scan",
        "typed was not refreshed; its last good data is shown. raw/typed/catalog.txt: cut short",
    ]


def test_an_empty_warehouse_has_a_report(small, tmp_path):
    path = rewritten(small, tmp_path, *(f"DELETE FROM {name}" for name in TABLES))
    assert "No catalogs yet" in text(parsed(path))


def test_a_file_that_cannot_be_replaced_is_named(small, tmp_path):
    (tmp_path / "reports" / "index.html").mkdir(parents=True)
    with pytest.raises(GearcatError, match=r"index\.html could not be written"):
        rewritten(small, tmp_path)
    assert [file.name for file in (tmp_path / "reports").iterdir()] == ["index.html"]


@pytest.mark.slow
def test_a_new_edition_and_a_correction_show(small, tmp_path):
    folder = shutil.copytree(small, tmp_path / "next")
    finding = finding_at(parsed(folder / "reports" / "index.html"), "typed", "6:5")
    settled = gearcat("resolve", finding.get("id"), "--value", 0.92, "--reason", "=1+1", cwd=folder)
    assert settled.returncode == 0, settled.stderr
    document = folder / "raw" / "typed" / "catalog.txt"
    edition = document.read_text("utf-8").replace("\t170\t1.07", "\t165\t1.04")
    document.write_text(edition, "utf-8")
    assert gearcat("refresh", cwd=folder).returncode == 0

    root = parsed(folder / "reports" / "index.html")
    assert "2 ratings went down" in text(root.find_class("alert")[0])
    lowered = " ".join(map(text, root.find_class("downrating")))
    assert "170 N·m → 165 N·m" in lowered
    assert "W63 · ratio 10 · 500 rpm" in lowered
    finding = finding_at(root, "typed", "6:5")
    assert finding.get("data-kind") == "settled"
    assert text(finding.find_class("figure")[0]) == "9.20 → 0.92 kW"
    assert "=1+1" in text(finding.find_class("resolution")[0])
