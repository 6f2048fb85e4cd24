"""Labels and columns that mean something other than their plainest reading."""

import pytest

from pipeline.check import mark_facts, run_checks
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.profile import Profile
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.publish.validate import validated_tables
from tests.support import interpret_text

LBF = 0.45359237 * 9.80665
LB_IN = LBF * 0.0254


def published(text, table="reducers"):
    """A table's rows without their empty columns, and the names of all findings."""
    result = interpret_text(text)
    findings = run_checks(result.facts, result.cells)
    mark_facts(result.facts, findings)
    frames = validated_tables("test", result.facts, Profile(), None)[0]
    rows = (
        [row.dropna().to_dict() for _, row in frames[table].iterrows()] if table in frames else []
    )
    return rows, {finding.check_name for finding in (*result.findings, *findings)}


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("Momentary maximum allowable torque", "emergency_torque_nm"),
        ("Allowable acceleration/deceleration torque", "peak_torque_nm"),
        ("Limit for average torque", "average_torque_nm"),
        ("Max. speed out", "max_output_rpm"),
        ("Motor torque", "input_torque_nm"),
        ("Nominal input torque", "input_torque_nm"),
        ("Max. continuous input speed", "avg_input_rpm"),
        ("Max. output speed", "max_output_rpm"),
        ("Mechanical input hp", "input_power_kw"),
        ("Thermal input power", "thermal_power_kw"),
        ("Max. acceleration torque (max. 1000 cycles per hour)", "peak_torque_nm"),
        ("6 Max. intermittent torque at gear output", "peak_torque_nm"),
        ("Nenn-Abtriebsdrehmoment", "rated_torque_nm"),
        ("Wiederholbares Spitzendrehmoment", "peak_torque_nm"),
        ("平均負荷トルクの許容最大値", "average_torque_nm"),
        ("入力2000r/min時の定格トルク", "rated_torque_nm"),
        ("瞬间容许最大转矩", "emergency_torque_nm"),
        ("額定輸出扭矩", "rated_torque_nm"),
    ],
)
def test_words_narrow_a_term(text, quantity):
    label = parse_label(plain(text))
    assert (label.quantity, label.unknown) == (quantity, "")


@pytest.mark.parametrize(
    "text",
    [
        "Motor weight",
        "Continuous peak torque",
        "Rated torque (static)",
        "Thermal backlash",
        "Torque hot",
    ],
)
def test_words_that_do_not_suit_leave_it_unknown(text):
    assert parse_label(text).unknown


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Rated torque Nm (in-lb)", "44.8 (397)"),
        ("Rated torque in-lb (Nm)", "397 (44.8)"),
        ("Rated torque [Nm] [lb-in]", "44.8 [397]"),
        ("Rated torque Nm / lb-in", "44.8 / 397"),
        ("Rated torque", "44.8 Nm (397 lb-in)"),
        ("定格トルク N・m｛kgf・m｝", "44.8｛4.57｝"),
    ],
)
def test_two_units_in_a_cell(header, cell):
    [row], findings = published(f"Size¦Ratio¦{header}\n40¦5¦{cell}")
    assert (row["rated_torque_nm"], findings) == (44.8, set())


def test_two_units_in_a_cell_are_checked_against_each_other():
    [row], findings = published("Size¦Ratio¦Rated torque Nm (in-lb)\n40¦5¦44.8 (937)")
    assert findings == {"two_units"}
    assert row.get("rated_torque_nm") is None


def test_two_quantities_in_a_cell():
    text = "n1 = 1400 rpm\nSize¦Ratio¦Input power (kW) / Output torque (Nm)\n40¦10¦0.71 / 41"
    [row], _ = published(text, "ratings")
    assert (row["input_power_kw"], row["output_torque_nm"]) == (0.71, 41)


def test_each_column_of_units_belongs_to_the_one_before_it():
    text = """Model¦Ratio¦Rated torque¦Torque unit¦Peak torque¦Unit
        PG60¦5¦400¦lb-in¦80¦Nm"""
    [row], _ = published(text)
    assert (row["rated_torque_nm"], row["peak_torque_nm"]) == (pytest.approx(400 * LB_IN), 80)


def test_a_load_in_pounds_is_a_force():
    text = "Size¦Ratio¦n1 (rpm)¦Output torque (Nm)¦OHL (lbs)\n40¦10¦1750¦41¦300"
    assert published(text, "ratings")[0][0]["radial_load_n"] == pytest.approx(300 * LBF)


@pytest.mark.parametrize(
    "header", ["n2 = 15 rpm¦n2 = 30 rpm", "Output speed (rpm)¦\n¦¦15¦30"], ids=["stated", "over"]
)
def test_an_output_speed_over_the_columns_gives_the_input_speed_by_the_ratio(header):
    rows, _ = published(f"Size¦Ratio¦{header}\n¦¦M2 [Nm]¦M2 [Nm]\n40¦50¦48¦39", "ratings")
    assert {row["input_rpm"]: row["output_torque_nm"] for row in rows} == {750: 48, 1500: 39}


@pytest.mark.parametrize(
    "caption",
    [
        "Output speed n2 = 100 rpm",
        "输出转速 15r/min",
        "Max. input speed 6000 rpm",
        "n1max = 6000 rpm",
    ],
)
def test_an_output_speed_or_a_limit_in_a_caption_is_no_rating_speed(caption):
    [row], _ = published(f"{caption}\nSize¦Ratio¦T2N [Nm]\n40¦5¦44")
    assert (row["rated_torque_nm"], row.get("rated_input_rpm")) == (44, None)


def test_a_plain_speed_that_falls_with_the_ratio_is_the_outputs():
    text = "Input speed 1400 rpm\nSize¦Ratio¦Speed (rpm)¦Torque (Nm)\n40¦5¦280¦45\n40¦10¦140¦44"
    rows, findings = published(text, "ratings")
    assert ([row["input_rpm"] for row in rows], findings) == ([1400, 1400], {"column_role"})


def test_a_power_with_no_speed_is_reported():
    _, findings = published("Size¦Ratio¦M2 [Nm]¦P1 [kW]\n40¦10¦41¦0.71")
    assert "no_speed" in findings


def test_a_maximum_torque_beside_a_power_is_the_rating():
    [row], _ = published("Typ¦i¦n1 [1/min]¦M2max [Nm]¦P1max [kW]\nSK17¦10¦1400¦41¦0.63", "ratings")
    assert row["output_torque_nm"] == 41


def test_torques_beside_a_service_factor_are_a_geared_motors():
    text = "n1 = 1400 rpm\nP1 [kW]¦n2 [rpm]¦M2 [Nm]¦f.s.¦i¦Size\n0.37¦140¦21.7¦0.8¦10¦W30"
    [row], _ = published(text, "geared_motors")
    assert (row["motor_kw"], row["output_torque_nm"]) == (0.37, 21.7)
    assert published(text, "ratings")[0] == []


def test_a_column_under_a_quantity_is_no_key():
    text = "Model¦Ratio¦T2N (Nm)¦Weight (kg)¦\n¦¦¦Gearbox¦With motor\nPG60¦5¦44¦1.5¦6.0"
    assert published(text)[0][0]["mass_kg"] == 1.5


def test_a_quantity_with_no_ratio_beside_it_holds_for_all():
    text = """Item¦Unit¦Ratio¦PG60¦PG90
        Rated torque¦Nm¦3¦40¦90
        ¦¦5¦45¦95
        Weight¦kg¦¦1.5¦2.8"""
    assert [row["mass_kg"] for row in published(text)[0] if row["size"] == "PG60"] == [1.5, 1.5]


def test_a_data_sheet_folded_into_four_columns():
    text = "Data sheet PGX90\nRatio¦5¦Max. input speed¦8000 rpm\nNominal torque¦45 Nm¦Weight¦1.5 kg"
    [row], _ = published(text)
    assert (row["ratio"], row["rated_torque_nm"], row["max_input_rpm"]) == (5, 45, 8000)


def test_bare_sizes_over_groups_of_columns():
    text = """Ratio¦Input RPM¦713¦¦715¦
        ¦¦Input HP¦Output torque (Lb. Ins.)¦Input HP¦Output torque (Lb. Ins.)
        10¦1750¦0.71¦228¦1.47¦479"""
    rows, _ = published(text, "ratings")
    assert {row["size"]: row["output_torque_nm"] for row in rows} == pytest.approx(
        {"713": 228 * LB_IN, "715": 479 * LB_IN}
    )


@pytest.mark.parametrize(
    ("text", "ratios"),
    [
        *[("70,100", [70, 100]), ("1,500", [1500]), ("12,500", None)],
        *[("13/4", [3.25]), ("3:2", [1.5]), ("20/10", None), ("15/20/25", [15, 20, 25])],
        *[("7-1/2", [7.5]), ("7½", [7.5]), ("100 (10x10)", [100])],
    ],
)
def test_ratios_that_look_like_lists(text, ratios):
    found = parse_ratios(plain(text))
    assert (found and [ratio for ratio, _ in found]) == ratios


@pytest.mark.parametrize("label", ["Md zul.", "Md zul. [Nm]", "Md"])
def test_an_unknown_symbol_is_not_taken_for_a_letter_on_a_drawing(label):
    result = interpret_text(f"Size¦i¦{label}\nAX10¦5¦10\nAX20¦5¦30")
    assert result.facts == []
    assert [f"“{label}”" in question.text for question in result.questions] == [True]


def test_letters_under_a_caption_in_kilograms_are_no_dimensions():
    text = "Motor weight list / kg\nSize¦M1¦M2¦M3¦M4\nAX10¦5¦6¦7¦8\nAX20¦9¦10¦11¦12"
    assert interpret_text(text, units={"dimension_mm": "mm"}).facts == []


def test_a_mass_that_two_sizes_share_is_not_the_reducers():
    text = """Size¦Ratio¦T2N (Nm)
        C104¦5¦100
        C106¦5¦200

        Size¦Variant¦Weight (kg)
        C104¦AE2¦3.4
        ¦AE3¦6.1
        C106¦AE2¦3.4
        ¦AE3¦6.1
        ¦AE4¦10.5"""
    assert [row.get("mass_kg") for row in published(text)[0]] == [None, None]


@pytest.mark.parametrize(
    ("caption", "label"),
    [
        ("No-load running torque", "Torque (Nm)"),
        ("Tightening torque of the hub", "Torque (Nm)"),
        ("Backstop ratings", "Rated torque (Nm)"),
        ("Thermal ratings", "Output torque (Nm)"),
        ("Torques in thousands of lb-in", "Rated torque (lb-in)"),
        ("Geared motors 0.37 kW", "Output torque (Nm)"),
    ],
)
def test_a_caption_can_show_that_a_torque_is_no_rating(caption, label):
    rows, _ = published(f"{caption}\nModel¦Ratio¦{label}\nKP60¦5¦40")
    assert [row for row in rows if "rated_torque_nm" in row] == []


def test_a_rule_for_a_doubted_caption_lets_its_table_be_read():
    text = "Backstop ratings\nModel¦Ratio¦Rated torque (Nm)\nKP60¦5¦40"
    assert [f.value for f in interpret_text(text, rules=[{"caption": "^Backstop"}]).facts] == [40]


def test_figures_under_a_motors_heading_are_not_the_reducers():
    text = "Model¦Ratio¦Motor¦\n¦¦Rated speed (rpm)¦Rated torque (Nm)\nKP60¦5¦3000¦1.27"
    assert published(text) == ([], {"unrelated", "no_reducer_data"})


def test_a_service_factor_with_no_motor_power_rates_nothing():
    text = "Type¦i¦n1 (rpm)¦M2 (Nm)¦Safety factor\nWG40¦10¦1400¦21¦1.9"
    assert published(text, "ratings")[0] == []


def test_a_merged_size_beside_a_ratio_that_repeats_for_each_speed():
    rows = [(s, i, n) for s in ("WG40", "WG50") for i in (10, 20) for n in (1450, 900)]
    lines = [f"{s * (at % 4 == 0)}¦{i}¦{n}¦{40 + at}" for at, (s, i, n) in enumerate(rows)]
    facts = interpret_text("\n".join(["Size¦Ratio¦n1 (rpm)¦T2 (Nm)", *lines])).facts
    assert [(fact.size, fact.ratio, fact.input_rpm) for fact in facts] == rows


def test_a_label_is_not_passed_over_where_the_sequence_never_restarts():
    text = "Model¦Ratio¦T2N (Nm)\n¦3¦38\nKP60¦5¦40\n¦7¦39\n¦10¦90\nKP90¦15¦100\n¦20¦98"
    assert [f for f in interpret_text(text).facts if f.size == "KP60" and f.ratio > 7] == []


def test_two_ratio_columns_side_by_side_under_their_stages():
    text = "Model¦1-stage¦¦2-stage¦\n¦Ratio¦T2N (Nm)¦Ratio¦T2N (Nm)\nKP60¦5¦40¦25¦44"
    assert {row["ratio"]: row["rated_torque_nm"] for row in published(text)[0]} == {5: 40, 25: 44}


@pytest.mark.parametrize("row", ["4,5¦40", "5 10¦1 360", "5 (10)¦40"])
def test_a_ratio_cell_that_may_hold_one_or_two_is_not_read(row):
    result = interpret_text(f"Model¦Ratio¦T2N (Nm)\nKP60¦{row}\nKP60¦20¦38")
    assert ([f.ratio for f in result.facts], result.findings[0].severity) == ([20], "error")


def test_gd2_is_four_times_the_inertia():
    text = "型式¦減速比¦定格トルク (N·m)¦慣性モーメント GD2 (kg・m2)\nKP60¦5¦40¦0.0004"
    assert published(text)[0][0]["inertia_kgm2"] == 0.0001


def test_a_series_that_is_rated_by_power_alone():
    text = "Size¦Ratio¦n1 (rpm)¦P1 (kW)\nZD100¦2¦1500¦49"
    [row], _ = published(text, "ratings")
    assert (row["input_power_kw"], row.get("output_torque_nm")) == (49, None)


def test_a_series_with_limits_and_no_rating_is_reported():
    [row], findings = published("Model¦Ratio¦Peak torque (Nm)\nKP60¦5¦70")
    assert (row["peak_torque_nm"], row.get("rated_torque_nm"), findings) == (
        70,
        None,
        {"no_rating"},
    )


def test_all_ratios_a_ditto_mark_and_a_speed_in_1_per_min():
    text = """Item¦Unit¦Ratio¦PG60¦PG90
        Rated torque¦Nm¦3¦40¦90
        〃¦〃¦5¦45¦95
        Max. input speed¦1/min¦All¦6000¦5000"""
    rows = [row for row in published(text)[0] if row["size"] == "PG90"]
    assert [(r["rated_torque_nm"], r["max_input_rpm"]) for r in rows] == [(90, 5000), (95, 5000)]
