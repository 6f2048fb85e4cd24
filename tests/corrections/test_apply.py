"""From a steward's decision to the published tables, and on through later editions."""

import pytest

POWER = "SELECT input_power_kw FROM ratings WHERE size = 'W50' AND ratio = 10 AND input_rpm = 900"
FACT = "SELECT value, printed_value, status, correction_reason FROM facts WHERE printed = '9.20'"
OPEN = "SELECT severity, message FROM findings WHERE printed = ? AND severity <> 'info'"
STALE = "SELECT finding_id, severity, message FROM findings WHERE check_name = 'stale_correction'"
MASS = "SELECT ratio, mass_kg FROM reducers WHERE size = ? ORDER BY ratio"
LOST = ("--quantity", "peak_torque_nm", "--size", "W63", "--ratio", 20)
PEAK = "SELECT peak_torque_nm FROM reducers WHERE size = 'W63' AND ratio = 20"


def test_a_corrected_value_is_published_and_outlives_moved_lines(desk):
    assert desk.sql(POWER) == [(None,)]
    finding, document = desk.finding("9.20"), desk.document.read_bytes()
    desk.resolve(finding, "--value", "0.92")
    assert desk.document.read_bytes() == document
    desk.reprint("## Ratings", "A new foreword.\n\n\n## Ratings")
    desk.refresh()
    assert desk.sql(POWER) == [(0.92,)]
    assert desk.sql(FACT) == [(0.92, 9.2, "corrected", "asked the maker")]
    assert desk.sql(OPEN, "9.20") == []
    assert [f["resolution"] for f in desk.listed("findings", "--settled")] == [
        "corrected: asked the maker"
    ]

    # The finding is gone, but its id still names the value.
    desk.resolve(finding, "--value", "0.93")
    assert [entry["value"] for entry in desk.entries()] == [0.93]


def test_the_suggestion_is_in_the_printed_unit_and_mends_a_whole_merged_cell(desk):
    assert desk.sql(MASS, "W63") == [(10, None), (20, None)]
    desk.resolve(desk.finding("62O0"), "--use-suggestion")
    assert [(e["ratio"], e["value"], e["unit"]) for e in desk.entries()] == [([10, 20], 6200, "g")]
    desk.refresh()
    assert desk.sql(MASS, "W63") == [(10, 6.2), (20, 6.2)]
    assert desk.sql(OPEN, "62O0") == []


def test_an_accepted_value_is_published_and_no_longer_counted(desk):
    finding = desk.finding("9.20")
    [(errors, own)] = desk.sql(
        "SELECT count(*), count(*) FILTER (printed = '9.20') FROM findings WHERE severity = 'error'"
    )
    desk.resolve(finding, "--accept")
    assert desk.refresh()["errors"] == errors - own
    assert desk.sql(POWER) == [(9.2,)]
    assert desk.sql("SELECT severity, resolution FROM findings WHERE finding_id = ?", finding) == [
        ("info", "accepted: asked the maker")
    ]
    assert finding not in desk.run("findings").out


def test_a_withheld_value_stays_out_and_every_error_can_be_closed(desk):
    for finding in desk.listed("findings", "--severity", "error"):
        desk.resolve(finding["finding_id"], "--withhold")
    desk.resolve("--quantity", "mass_kg", "--size", "W50", "--withhold")
    assert desk.refresh()["errors"] == 0
    assert desk.sql(FACT) == [(9.2, 9.2, "withheld", "asked the maker")]
    assert desk.sql(POWER) == [(None,)]
    assert desk.sql(MASS, "W50") == desk.sql(MASS, "W63") == [(10, None), (20, None)]
    assert desk.sql(STALE) == []


def test_a_correction_that_still_fails_is_withheld_until_the_steward_insists(desk):
    desk.resolve(desk.finding("9.20"), "--value", "5")
    desk.refresh()
    assert desk.sql(FACT) == [(5, 9.2, "withheld", "asked the maker")]
    severity, message = desk.sql(OPEN, "9.20")[0]
    assert severity == "error"
    assert "corrected value 5 kW still fails" in message

    desk.resolve(desk.finding("9.20"), "--value", "5", "--override-checks")
    desk.refresh()
    assert desk.sql(POWER) == [(5,)]


def test_nobody_can_publish_an_impossible_value(desk):
    keys = ("--quantity", "efficiency", "--size", "W63", "--ratio", 10, "--input-rpm", 1800)
    desk.resolve(*keys, "--value", "150", "--override-checks")
    desk.resolve(desk.finding("9.20"), "--value", "0")
    desk.refresh()
    assert desk.sql("SELECT DISTINCT status FROM facts WHERE correction_reason <> ''") == [
        ("withheld",)
    ]
    assert "corrected value 150 % still fails" in desk.sql(OPEN, "88")[0][1]


def test_a_new_edition_wins_and_the_stale_correction_is_dropped_on_request(desk):
    desk.resolve(desk.finding("9.20"), "--value", "0.92")
    desk.reprint("9.20", "0.93")
    assert desk.refresh()["stale"] == 1
    assert desk.sql(POWER) == [(0.93,)]
    assert desk.sql("SELECT status FROM facts WHERE printed = '0.93'") == [("ok",)]
    [(finding, severity, message)] = desk.sql(STALE)
    assert severity == "warning"
    assert "“9.20”" in message
    assert "“0.93”" in message

    before = desk.corrections.read_bytes()
    desk.resolve(finding, "--value", "0.92")
    assert [(e["printed"], e["value"]) for e in desk.entries()] == [("0.93", 0.92)]
    desk.corrections.write_bytes(before)
    desk.resolve(finding, "--accept", reason="the maker mended it")
    assert desk.entries() == []
    assert "the maker mended it" in desk.corrections.read_text("utf-8")


def test_the_same_digits_in_another_unit_or_a_withdrawn_reducer_make_it_stale(desk):
    desk.resolve("--quantity", "mass_kg", "--size", "W50", "--value", "3400")
    desk.resolve(desk.finding("9.20"), "--accept")
    desk.reprint("Weight (g)", "Weight (kg)")
    desk.reprint("W50¦10¦900¦82¦9.20¦84\n", "")
    desk.refresh()
    assert len(desk.sql(STALE)) == 2
    assert desk.sql("SELECT count(*) FROM facts WHERE correction_reason <> ''") == [(0,)]


def test_a_merged_cell_that_is_split_stays_corrected_where_it_is_unchanged(desk):
    desk.resolve("--quantity", "mass_kg", "--size", "W50", "--ratio", 10, "--value", "3400")
    desk.reprint("W50¦10, 20¦8~14¦3500¦3000", "W50¦10¦8~14¦3600¦3000\nW50¦20¦8~14¦3500¦3000")
    desk.refresh()
    assert desk.sql(MASS, "W50") == [(10, 3.6), (20, 3.4)]
    desk.resolve(desk.sql(STALE)[0][0], "--accept")
    assert [entry["ratio"] for entry in desk.entries()] == [20]


def test_a_range_is_corrected_at_one_end_or_at_both(desk):
    keys = ("--quantity", "backlash_arcmin", "--size")
    desk.resolve(*keys, "W50", "--bound", "max", "--value", "15")
    desk.resolve(*keys, "W63", "--value", "6~13")
    desk.refresh()
    assert desk.sql(
        "SELECT DISTINCT size, min_value, max_value FROM characteristics "
        "WHERE quantity = 'backlash_arcmin' ORDER BY size"
    ) == [("W50", 8, 15), ("W63", 6, 13)]


def test_a_lost_value_is_supplied_and_gives_way_once_it_can_be_read(desk):
    assert desk.sql(PEAK) == [(None,)]
    [(finding,)] = desk.sql("SELECT finding_id FROM findings WHERE check_name = 'unassigned'")
    desk.resolve(finding, *LOST, "--value", "207")
    desk.resolve(finding, *LOST, "--value", "270")
    desk.refresh()
    assert desk.sql(PEAK) == [(270,)]
    assert desk.sql(
        "SELECT facts.printed, role, status FROM facts JOIN cells USING (table_id, line, col) "
        "WHERE correction_reason <> ''"
    ) == [("270", "value", "corrected")]
    assert desk.sql("SELECT resolution FROM findings WHERE finding_id = ?", finding) == [
        ("supplied: asked the maker",)
    ]

    desk.reprint("270¦400¦410", "275¦400")
    desk.refresh()
    assert desk.sql(PEAK) == [(275,)]
    assert len(desk.sql(STALE)) == 1


def test_a_supplied_value_is_not_carried_over_to_a_changed_row(desk):
    [(finding,)] = desk.sql("SELECT finding_id FROM findings WHERE check_name = 'unassigned'")
    desk.resolve(finding, *LOST, "--value", "270")
    desk.reprint("270¦400¦410", "250¦400¦410")
    desk.refresh()
    assert desk.sql(PEAK) == [(None,)]
    assert "has changed" in desk.sql(STALE)[0][2]


def test_supplied_values_are_converted_and_checked_one_by_one(desk):
    keys = ("--supply", "--quantity", "radial_load_n", "--ratio", 10, "--input-rpm", 900)
    desk.resolve(*keys, "--size", "W50", "--value", "100", "--unit", "kgf")
    desk.resolve(*keys, "--size", "W63", "--value", "0", "--unit", "kN")
    desk.refresh()
    assert desk.sql(
        "SELECT radial_load_n, withheld FROM ratings WHERE ratio = 10 AND input_rpm = 900 "
        "AND size = 'W63' OR radial_load_n > 0 ORDER BY size"
    ) == [(pytest.approx(980.665), "input_power_kw"), (None, "radial_load_n")]


def test_a_hand_written_entry_needs_few_keys_and_a_near_miss_is_explained(desk):
    entry = '[[correction]]\nseries = "W"\nsize = "W50"\nratio = 10\nreason = "weighed"\n'
    desk.corrections.write_text(
        f'{entry}quantity = "mass_kg"\nprinted = "３５００"\nvalue = 3450\n'
        f'{entry}quantity = "input_power_kw"\nprinted = "9.20"\nvalue = 0.92\n',
        "utf-8",
    )
    desk.refresh()
    assert desk.sql(MASS, "W50") == [(10, 3.45), (20, 3.45)]
    assert desk.sql(POWER) == [(None,)]
    assert "900 rpm" in desk.sql(STALE)[0][2]


def test_a_finding_on_a_label_is_settled_for_its_row_and_not_through_one_value(desk):
    desk.reprint("W63¦10, 20¦7~12", "W63¦15¦7~12¦6100¦2900\nW63¦10, 20¦7~12")
    desk.refresh()
    query = "SELECT finding_id FROM findings WHERE check_name = 'unknown_reducer' AND "
    [(finding,)] = desk.sql(query + "severity <> 'info'")
    assert desk.run("resolve", finding, "--value", "20", "--reason", "r").code == 2

    for (fact_id,) in desk.sql("SELECT fact_id FROM facts WHERE ratio = 15"):
        desk.resolve(fact_id, "--accept")
    desk.refresh()
    assert desk.sql(query + "resolution IS NULL") == [(finding,)]

    desk.resolve(finding, "--withhold")
    desk.refresh()
    assert desk.sql("SELECT DISTINCT status FROM facts WHERE ratio = 15") == [("withheld",)]
    assert desk.sql(query + "resolution IS NULL") == []


def test_a_load_that_is_printed_in_pounds_can_be_corrected(desk):
    table = "## Loads\n\nSize¦Radial load (lb)\nW50¦550\nW63¦700\n\n## Limits"
    desk.reprint("## Limits", table)
    desk.refresh()
    desk.resolve("--size", "W50", "--quantity", "radial_load_n", "--value", 500)
    desk.refresh()
    found = desk.sql("SELECT DISTINCT value FROM facts WHERE printed = '550'")
    assert found == [(pytest.approx(500 * 0.45359237 * 9.80665),)]
