"""Real damage in the bundled catalogs. Each expected value is read from the document."""

import pytest

from tests.support import bundled, interpret_edition

S, MA, IB, BALL, WAVE = (
    "makishinko-s",
    "makishinko-ma",
    "sumitomo-ib-p2",
    "kamo-ball",
    "nidec-flexwave",
)


def facts(catalog_id, **wanted):
    return [
        fact
        for fact in bundled(catalog_id).facts
        if all(getattr(fact, name) == value for name, value in wanted.items())
    ]


def value(catalog_id, quantity, **wanted):
    (found,) = {fact.value for fact in facts(catalog_id, quantity=quantity, **wanted)}
    return found


def reducers_on(catalog_id, line):
    return {(fact.size, fact.ratio) for fact in facts(catalog_id, line=line)}


def findings(catalog_id, line):
    return {(f.check_name, f.severity) for f in bundled(catalog_id).findings if f.line == line}


@pytest.mark.parametrize(
    ("catalog_id", "line", "size", "ratio"),
    [
        (S, 1104, "50", 60),
        (S, 1118, "70", 40),
        (S, 1132, "100", 25),
        (S, 1190, "225", 20),
        (WAVE, 1613, "42", 120),
        (WAVE, 1624, "80", 50),
        (BALL, 1644, "85", 30),
    ],
)
def test_a_drifted_label_goes_back_to_where_the_ratios_restart(catalog_id, line, size, ratio):
    own = [f for f in facts(catalog_id, line=line) if not f.quantity.endswith("input_rpm")]
    assert {(fact.size, fact.ratio) for fact in own} == {(size, ratio)}


def test_merged_values_move_with_their_drifted_label():
    assert value(WAVE, "max_input_rpm", series="WP-B2", size="42", ratio=120) == 7300
    assert value(WAVE, "max_input_rpm", series="WP-B2", size="50", ratio=50) == 6500
    assert value(WAVE, "max_input_rpm", series="WP-B2", size="63", ratio=160) == 5600
    assert ("label_drift", "info") in findings(WAVE, 1613)


def test_a_row_that_slid_left():
    assert value(S, "radial_load_n", size="70", ratio=60, input_rpm=1800) == 2840
    assert value(IB, "output_torque_nm", size="P240", ratio=100, input_rpm=6000) == 284
    assert value(IB, "input_power_kw", size="P240", ratio=100, input_rpm=6000) == 2.0
    assert value(IB, "output_torque_nm", size="P250", ratio=100, input_rpm=5000) == 858
    assert findings(S, 943) == findings(IB, 512) == {("slid_row", "info")}


def test_the_right_half_of_a_two_page_table():
    assert reducers_on(IB, 578) == {("P250", 4)}
    assert value(IB, "output_torque_nm", size="P250", ratio=4, input_rpm=2000) == 1137
    assert findings(IB, 578) == {("lost_label", "info")}


def test_an_extra_empty_column_with_quantities_down_the_rows():
    point = {"size": "160", "ratio": 10, "input_rpm": 1800}
    assert value(MA, "input_power_kw", **point) == 30.6
    assert value(MA, "output_torque_nm", **point) == 1540
    assert value(MA, "efficiency", **point) == 0.952


def test_models_across_with_merged_values():
    assert value(BALL, "rated_torque_nm", series="JFR", size="90", ratio=20) == 30.8
    assert value(BALL, "emergency_torque_nm", series="JFR", size="90", ratio=20) == 180


def test_header_and_body_offset():
    assert value(BALL, "rated_torque_nm", series="SFP", size="70", ratio=8) == 10
    assert value(BALL, "rated_torque_nm", series="SFP", size="125", ratio=50) == 99.2
    assert value(BALL, "radial_load_n", series="SFP", size="85", ratio=40) == 1000


def test_the_first_of_two_contradicting_languages_holds():
    assert {fact.quantity for fact in facts(BALL, line=629)} == {"peak_torque_nm"}
    assert ("label_conflict", "info") in findings(BALL, 629)


def test_merged_values_with_lost_spans_are_withheld():
    assert facts(BALL, series="SFP", quantity="emergency_torque_nm") == []
    errors = [f for f in bundled(BALL).findings if f.line == 630 and f.severity == "error"]
    assert [f.printed for f in errors] == ["40", "70", "85", "130", "160", "240", "270"]


def test_a_value_that_landed_in_another_column():
    assert value(BALL, "inertia_kgm2", series="BR", size="50", ratio=15) == 0.018e-4
    assert value(BALL, "stiffness_nm_per_rad", series="BR", size="125", ratio=20) == 1.1e4


def test_motor_rows_that_slid_by_different_amounts():
    def fits(model):
        return {(f.size, f.code) for f in facts(BALL, series="JFR", motor_model=model)}

    assert fits("MSME 04") == {("90", "C0214"), ("120", "E0114")}
    assert fits("MSME 02") == {("60", "B0111"), ("90", "C0211")}
    assert {f.ratio for f in facts(BALL, line=446)} == {10.5, 15, 20, 30, 40}


def test_group_headers_too_narrow():
    assert value(S, "mass_kg", size="50", variant="ABP") == 7.8
    assert value(S, "oil_volume_l", size="50", variant="ABP") == 0.3
    (height,) = facts(S, line=1757, symbol="TH")
    assert (height.part, height.value) == ("input shaft", 13.5)
    masses = {f.part: f.value for f in facts(MA, line=2209, quantity="mass_kg")}
    assert masses == {"with motor": 20.9, "with brake": 23.4}


def test_side_by_side_with_a_shared_ratio_column():
    motor = {"size": "100", "ratio": 10, "motor_kw": 2.2}
    assert value(S, "geared_torque_nm", frequency_hz=50, **motor) == 114
    assert value(S, "geared_torque_nm", frequency_hz=60, **motor) == 96


@pytest.mark.parametrize("ratio", [20, 40])
def test_side_by_side_with_ratio_lists_and_ranges(ratio):
    ends = {f.bound: f.value for f in facts(S, size="200", ratio=ratio, printed_unit="deg")}
    assert ends == pytest.approx({"min": 0.09 * 60, "max": 0.18 * 60})


def test_one_code_in_two_spellings():
    assert {fact.code for line in (145, 199) for fact in facts(IB, line=line)} == {"0X"}


def test_side_tabs_are_ignored():
    tabs = "Reducer Model¦寸法表 Dimensions Table¦Life estimation¦Transmitting Torque\n--¦--¦--¦--"
    result = interpret_edition(WAVE, tabs.replace("¦", "\t"))
    assert [table.status for table in result.tables] == ["ignored"]


def test_a_nominal_and_an_exact_ratio():
    assert value(S, "actual_ratio", size="155", ratio=10) == 9.66
    assert value(MA, "actual_ratio", size="200", ratio=10) == 10.67


def test_marks_keep_their_meaning():
    assert {f.mark for f in facts(S, line=863, input_rpm=1800)} == {"forced_cooling"}
    assert {f.mark for f in facts(S, line=2176, size="100", motor_kw=1.5)} == {"optional_motor"}
    assert {f.mark for f in facts(S, line=2190, size="60")} == {"not_offered"}
    fits = {f.size: f.mark for f in facts(IB, line=143, ratio=70)}
    assert fits == {"P240": "check_peak_torque", "P250": None}


def test_a_unit_label_far_from_its_table_or_lost():
    assert value(WAVE, "backlash_arcmin", line=1222, size="35") == 27 / 60
    assert value(WAVE, "starting_torque_nm", line=1286, size="35") == 0.017


def test_motor_rows_follow_the_ratings_where_the_motor_column_is_missing():
    (length,) = facts(MA, line=1832, symbol="A", part="with motor")
    assert (length.size, length.motor_kw, length.value) == ("80", 3.7, 546)


def test_scrambled_motor_rows_are_withheld_but_not_what_holds_for_the_size():
    assert facts(S, line=2493, symbol="A") == []
    assert findings(S, 2492) == {("unassigned", "error")}
    assert value(S, "oil_volume_l", size="70", form="AW-E") == 1.1


def test_a_jumbled_header_is_read_like_its_siblings():
    row = {"size": "P240", "ratio": 4, "code": "0X"}
    assert value(IB, "mass_kg", **row) == 19
    assert value(IB, "dimension_mm", symbol="LR", bound="min", **row) == 33


def test_a_bracketed_figure_goes_to_its_form():
    counts = {f.form: f.value for f in facts(WAVE, line=329, symbol="N")}
    assert counts == {"WPC-CN": 8, "WPC-CF": 6}
