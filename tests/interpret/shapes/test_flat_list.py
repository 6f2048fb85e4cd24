"""A row is a product."""

from tests.check.tables import check_text, withheld
from tests.interpret.seen import figures, quantities
from tests.support import interpret_text


def test_an_empty_cell_stays_empty():
    text = (
        "model¦ratio¦rated_torque_nm¦mass_kg\nP40¦5¦16¦0.4\nP40¦10¦¦0.5\nP60¦5¦40¦\nP60¦10¦38¦1.1"
    )
    assert figures(text, "rated_torque_nm") == {("P40", 5): 16, ("P60", 5): 40, ("P60", 10): 38}
    assert figures(text, "mass_kg") == {("P40", 5): 0.4, ("P40", 10): 0.5, ("P60", 10): 1.1}


def test_a_motor_frame_is_no_motor_power():
    text = "model¦ratio¦motor_frame¦rated_torque_nm\nW40¦10¦63¦40\nW40¦20¦63¦39\nW50¦10¦71¦72"
    assert figures(text, "rated_torque_nm") == {("W40", 10): 40, ("W40", 20): 39, ("W50", 10): 72}
    assert "geared_torque_nm" not in quantities(text)


def test_a_torque_beside_a_service_factor_is_a_geared_motors():
    header = "Type¦Ratio¦Motor power (kW)¦Output torque (Nm)¦Service factor"
    text = f"{header}\nW40¦10¦0.25¦14¦2.8\nW40¦20¦0.25¦26¦1.5\nW50¦10¦0.55¦32¦2.2"
    assert figures(text, "geared_torque_nm") == {("W40", 10): 14, ("W40", 20): 26, ("W50", 10): 32}
    assert not quantities(text) & {"rated_torque_nm", "output_torque_nm"}


def test_an_order_number_that_holds_the_ratio_is_split():
    text = "Part number¦Ratio¦Rated torque (Nm)\nPG40-005¦5¦16\nPG40-010¦10¦14\nPG60-005¦5¦40"
    assert figures(text, "rated_torque_nm") == {("PG40", 5): 16, ("PG40", 10): 14, ("PG60", 5): 40}


def test_lists_in_step_with_the_ratios():
    text = "Size¦Ratio¦Rated torque (Nm)¦Mass (kg)\nP40¦3 / 5 / 8¦11 / 14 / 6¦0.4"
    assert figures(text, "rated_torque_nm") == {("P40", 3): 11, ("P40", 5): 14, ("P40", 8): 6}


def test_a_list_out_of_step_is_not_published():
    text = "Size¦Ratio¦Rated torque (Nm)\nP40¦3 / 5 / 8¦11 / 14\nP60¦5¦40"
    assert figures(text, "rated_torque_nm") == {("P60", 5): 40}


def test_a_ratio_that_is_not_available_names_no_reducer():
    text = "Size¦Ratio¦Rated torque (Nm)\nP40¦7.5E+00¦16\nP50¦N/A¦20\nP60¦10¦38"
    assert figures(text, "rated_torque_nm") == {("P40", 7.5): 16, ("P60", 10): 38}


def test_masses_that_go_by_the_flange_are_an_added_parts():
    rows = [
        f"{size}¦{flange}¦{a}¦{a + 30}¦{a + 55}¦12¦40¦{mass}"
        for size in ("C30", "C40", "C50")
        for flange, a, mass in [("A1", 90, 2.5), ("B2", 130, 5.1), ("C3", 165, 9.4)]
    ]
    header = "Dimensions (mm)\nSize¦Motor flange code¦A¦B¦C¦D¦E¦Mass (kg)\n"
    facts = interpret_text(header + "\n".join(rows), gear_type="helical").facts
    assert [f.part for f in facts if f.quantity == "mass_kg"] == ["added part"] * 9


def test_a_rated_size_with_a_letter_is_a_form_of_it():
    text = "Size¦Ratio¦Rated torque (Nm)\nC30¦5¦16\nC40¦5¦40\n\nModel¦Mass (kg)\nC30H¦6\nC30F¦7"
    masses = [f for f in interpret_text(text).facts if f.quantity == "mass_kg"]
    assert [(f.size, f.form, f.value) for f in masses] == [("C30", "H", 6), ("C30", "F", 7)]


def test_a_category_that_is_a_keys_name_opens_no_further_header_rows():
    text = "Category¦Part¦Ratio¦Rated torque (Nm)\nReducers¦HG20¦100¦28\nReducers¦CY25¦41¦245"
    assert figures(text, "rated_torque_nm") == {("HG20", 100): 28, ("CY25", 41): 245}


GEARED = """\
Geared motor KR40

Output speed (rpm)¦Output torque (Nm)¦Motor power ({})¦Motor
112¦248¦3¦AX112MA6
140¦265¦4¦AX112MB6"""


def test_under_a_title_with_the_model_a_motors_name_is_no_size():
    facts = interpret_text(GEARED.format("kW")).facts
    assert {(f.size, f.motor_kw, f.value) for f in facts} == {("KR40", 3, 248), ("KR40", 4, 265)}


def test_a_torque_that_its_motor_cannot_give_is_withheld():
    assert withheld(check_text(GEARED.format("kW"))[0]) == []
    assert withheld(check_text(GEARED.format("W"))[0]) == ["248", "265"]


def test_a_row_of_sums_is_no_reducer():
    table = """Size¦Ratio¦Rated torque [Nm]¦Mass [kg]
    R50¦10¦84¦3.5
    R63¦20¦190¦6
    Summe¦30¦274¦9.5"""
    assert figures(table, "rated_torque_nm") == {("R50", 10): 84, ("R63", 20): 190}
