import tomllib

import pytest

from tests.report.pages import MARKUP
from tests.review.bench import RATINGS, listed, write

POWERS = "SELECT input_power_kw FROM ratings WHERE (size, ratio, input_rpm) IN "
POWERS += "(('W50', 10, 900), ('W63', 10, 500)) ORDER BY size"


def entries(bench):
    path = bench.space.corrections("worm")
    return tomllib.loads(path.read_text("utf-8"))["correction"] if path.exists() else []


def test_a_question_stands_once_and_before_what_releases_less(bench):
    first, *rest = listed(bench.page())
    assert "Vorlak" in first and "12 ratings" in first
    assert len(rest) == 2 and all("error" in each for each in rest)
    assert len(listed(bench.page(q="9.20"))) == len(listed(bench.page(kind="question"))) == 1


def test_an_answer_releases_its_values_and_its_undoing_takes_them_back(bench):
    profile, reducers = bench.space.profile("planet"), "FROM reducers WHERE catalog_id = 'planet'"
    before = profile.read_bytes()
    assert bench.choose(bench.page(), "Another", choice="rated torque").status == 200
    assert profile.read_bytes().startswith(before)
    assert not listed(bench.page(kind="question"))
    bench.refresh()
    assert "planet: 12 values released, 12 reducers released." in bench.ask("GET", "/status").text

    assert bench.press("Undo").status == 200
    assert profile.read_bytes() == before
    bench.refresh()
    assert bench.sql(reducers) == []
    assert len(listed(bench.page(kind="question"))) == 1


def test_like_findings_are_settled_together_each_with_its_own_suggestion(bench):
    page = bench.page(kind="error")
    also = {box.name: box.get("value") for box in page.xpath("//*[@class='like']//input[@name]")}
    assert bench.choose(page, "Enter the value", value="1", also=also).status == 400
    assert bench.choose(page, "Use ", also=also, reason=MARKUP).status == 200
    assert [entry["reason"] for entry in entries(bench)] == [MARKUP, MARKUP]
    bench.refresh()
    assert bench.sql(POWERS) == [(0.92,), (1.07,)]


def test_a_decision_during_a_refresh_waits_for_the_next(bench):
    publish = bench.background._publish

    def publish_then_decide():
        outcome = publish()
        assert bench.choose(bench.page(q="9.20"), "Withhold").status == 200
        return outcome

    bench.background._publish = publish_then_decide
    bench.refresh()
    assert not listed(bench.page(q="9.20")) and bench.background.is_busy
    assert bench.choose(bench.page(q="1.70"), "Withhold").status == 200


def test_a_stale_tab_is_refused(bench):
    same, other = bench.page(q="9.20"), bench.page(q="1.70")
    assert bench.choose(bench.page(q="9.20"), "Use ").status == 200
    for page, why in ((same, "decided already"), (other, "has changed since")):
        reply = bench.choose(page, "Withhold")
        assert reply.status == 409 and why in reply.text
    assert [entry["value"] for entry in entries(bench)] == [0.92]


def test_a_tab_that_shows_an_earlier_edition_is_refused(bench):
    page = bench.page(q="9.20")
    write(bench.root, "worm", RATINGS.replace("9.20", "92.0"))
    bench.refresh()
    assert bench.choose(page, "Printed is right").status == 409
    assert entries(bench) == []


def test_what_was_edited_by_hand_is_neither_overwritten_nor_undone(bench):
    assert bench.choose(bench.page(q="9.20"), "Use ").status == 200
    path = bench.space.corrections("worm")
    path.write_text(edited := path.read_text().replace("value = 0.92", "value = 0.93"))
    decided, undone = bench.choose(bench.page(q="1.70"), "Use "), bench.press("Undo")
    assert decided.status == 409 and "edited outside" in decided.text
    assert undone.status == 400 and "edited meanwhile" in undone.text
    assert path.read_text() == edited


@pytest.mark.parametrize(
    ("kind", "label", "fields", "why"),
    [
        ("error", "Enter the value", {"value": "0,92"}, "decimal point"),
        ("error", None, {"way": 99}, "no such choice"),
        ("error", "Withhold", {"colour": "red"}, "colour"),
        ("question", "Another", {"choice": "rated torgue"}, "Did you mean"),
    ],
)
def test_a_wrong_entry_says_why_and_writes_nothing(bench, kind, label, fields, why):
    before = bench.desk.all_files()
    reply = bench.choose(bench.page(kind=kind), label, **fields)
    assert reply.status == 400 and why in reply.text
    assert bench.desk.all_files() == before


def test_the_table_view_corrects_a_cell_and_changes_a_reading_unasked(bench):
    cell = bench.page("/tables", catalog="worm", cell="2:4")
    assert bench.choose(cell, "Enter the value", value="66.5").status == 200
    view = bench.page("/tables", catalog="worm")
    label = view.xpath("//form[starts-with(@data-label, 'T2')]/@data-label")[0]
    assert bench.choose(view, choice="ignore", label=label).status == 200
    assert [(entry["printed"], entry["value"]) for entry in entries(bench)] == [("66", 66.5)]
    assert tomllib.loads(bench.space.profile("worm").read_text()) == {
        "labels": {"T2 [Nm]": "ignore"}
    }


@pytest.mark.slow
def test_a_loss_is_published_only_once_it_is_accepted_as_shown(bench):
    count = "SELECT count(*) FROM ratings WHERE catalog_id = 'worm'"
    write(bench.root, "worm", "\n".join(RATINGS.splitlines()[:5]))
    bench.refresh()
    assert "12 of its 16 torque ratings" in bench.page().get_element_by_id("loss").text_content()
    assert bench.sql(count) == [(16,)]
    assert bench.post("/refresh?accept=other").status == 409
    assert bench.press("Accept the loss").status == 200
    bench.refresh()
    assert bench.sql(count) == [(4,)]


@pytest.mark.slow
def test_a_catalog_that_is_held_back_with_the_same_document_still_asks_its_questions(bench):
    profile = bench.space.profile("planet")
    bench.choose(bench.page(kind="question"), "rated torque")
    # Published with the answer, the warehouse has no question. So it is after an upgrade.
    bench.refresh()
    profile.write_text("")
    bench.refresh()
    assert "planet" in bench.page().get_element_by_id("loss").text_content()
    assert bench.choose(bench.page(kind="question"), "rated torque").status == 200


def test_a_value_is_supplied_for_a_row_that_was_lost(bench):
    limits = "Size¦Ratio¦Peak torque (Nm)\nW50¦10¦150\nW50¦20¦150\nW63¦10¦270\nW63¦20¦270¦275"
    write(bench.root, "worm", f"{RATINGS}\n\n## Limits\n\n{limits}")
    bench.refresh()
    keys = {"quantity": "peak_torque_nm", "size": "W63", "ratio": "20"}
    reply = bench.choose(bench.page(q="unassigned"), "Supply", value="275", **keys)
    assert reply.status == 200, reply.text
    [entry] = entries(bench)
    assert (entry["supply"], entry["size"], entry["ratio"], entry["value"]) == (
        True,
        "W63",
        20,
        275,
    )
