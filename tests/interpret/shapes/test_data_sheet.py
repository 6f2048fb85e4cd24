"""Label and value, row by row."""

from tests.interpret.seen import asked, figures

SHEET = """\
Ratio¦25:1
Rated torque¦12 Nm
Flange colour code¦7016
Max. input speed¦6000 rpm
Weight¦850 g"""


def test_an_unknown_row_blocks_no_other():
    text = f"Model¦PG42\n{SHEET}"
    assert figures(text, "rated_torque_nm") == {("PG42", 25): 12}
    assert figures(text, "mass_kg") == {("PG42", 25): 0.85}


def test_the_model_may_stand_in_the_title():
    assert figures(f"# Planetary gearhead PG42\n\n{SHEET}", "rated_torque_nm") == {("PG42", 25): 12}


def test_a_sheet_that_names_no_model_asks_and_takes_the_answer():
    assert [kind for kind, _ in asked(SHEET)] == ["size"]
    assert figures(SHEET, "rated_torque_nm") == {}
    rules = [{"header": "^Ratio", "size": "P1"}]
    assert figures(SHEET, "rated_torque_nm", rules=rules) == {("P1", 25): 12}


def test_only_the_gearheads_figures_are_the_reducers():
    motor = "Nominal voltage¦24 V\nRated torque¦0.2 Nm\nNominal current¦3 A\nWeight¦400 g"
    text = f"# Motor M35\n\n{motor}\n\n# Gearhead PG42\n\n{SHEET}"
    assert figures(text, "rated_torque_nm") == {("PG42", 25): 12}
    assert figures(text, "mass_kg") == {("PG42", 25): 0.85}


def test_lines_of_label_and_figure_are_a_sheet():
    text = "# Gearhead PG42\n\n- Ratio: 25:1\n- Rated torque: 12 Nm\n\nPart¦Colour\nCover¦red"
    assert figures(text, "rated_torque_nm") == {("PG42", 25): 12}


def test_several_ratios_across_are_no_sheet():
    rows = "Ratio¦i¦¦3¦4¦5¦8\nRated torque¦T2N¦Nm¦35¦42¦44¦38\nPeak torque¦T2B¦Nm¦63¦75¦79¦68"
    alone = "Max. input speed¦n1max¦rpm¦6000\nWeight¦m¦kg¦1.4\nRadial load¦Fr¦N¦550"
    found = figures(f"# Gearhead PG70\n\n{rows}\n{alone}", "rated_torque_nm")
    assert found == {("PG70", 3): 35, ("PG70", 4): 42, ("PG70", 5): 44, ("PG70", 8): 38}


def test_a_text_with_only_such_lines_is_read():
    text = "# Gearhead PG42\n\n- Ratio: 25:1\n- Rated torque: 12 Nm\n- Weight: 850 g\n\nThank you."
    assert figures(text, "rated_torque_nm") == {("PG42", 25): 12}


def test_a_table_of_ratios_is_about_the_one_model_that_a_sheet_names():
    def sheet(model):
        return f"Model¦{model}\nMax. input speed¦6000 rpm\nBacklash¦30 arcmin\n\nSome prose.\n\n"

    ratios = "Ratio¦Rated torque (Nm)\n5¦3\n25¦6\n100¦9"
    expected = {("42P", 5): 3, ("42P", 25): 6, ("42P", 100): 9}
    assert figures(sheet("42P") + ratios, "rated_torque_nm") == expected
    assert figures(f"Motor\n\n{sheet('42P')}Gearhead\n\n{ratios}", "rated_torque_nm") == {}
    assert figures(sheet("42P") + sheet("52P") + ratios, "rated_torque_nm") == {}


def test_a_speed_that_no_output_reaches_stays_the_inputs_beside_a_voltage():
    text = "Model¦PG42\nRatio¦25\nRated torque¦12 Nm\nRated voltage¦24 V\nMax. speed¦{} rpm"
    assert figures(text.format(8000), "max_input_rpm") == {("PG42", 25): 8000}
    assert figures(text.format(900), "max_output_rpm") == {("PG42", 25): 900}


def test_a_row_of_speeds_does_not_take_the_label_of_the_row_before():
    rows = ["Ratio¦100¦100", "Peak torque (Nm)¦400¦200", "Output speed (rpm)¦20¦30"]
    text = "\n".join(["Model¦HG32¦HG25", *rows])
    assert figures(text, "peak_torque_nm") == {("HG32", 100): 400, ("HG25", 100): 200}


def test_bare_numbers_over_columns_that_differ_in_mass_are_sizes():
    text = "Parameter¦6010¦8108\nRated torque¦5 Nm¦7 Nm\nGear ratio¦8:1¦8:1\nWeight¦390 g¦{} g"
    assert figures(text.format(520), "rated_torque_nm") == {("6010", 8): 5, ("8108", 8): 7}
    assert figures(text.format(390), "rated_torque_nm") == {}


def test_a_ratios_symbol_is_no_unit():
    rows = "Gear ratio¦N¦8¦-\nRated output torque¦T¦12¦Nm\nWeight¦m¦570¦g"
    assert figures(f"Gearhead PG80\n\n{rows}", "rated_torque_nm") == {("PG80", 8): 12}
