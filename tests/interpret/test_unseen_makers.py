"""Tables of invented products, in the shapes and words of the field, read with no profile."""

# ruff: noqa: E501

import pytest

from tests.support import interpret_text

LB_IN = 0.45359237 * 9.80665 * 0.0254


def values(result):
    return {
        (f.size, f.ratio, f.input_rpm, f.quantity): f.value
        for f in result.facts
        if f.value is not None and f.status == "ok"
    }


def statuses(result):
    return [table.status for table in result.tables]


CASES = {
    "flat list, English": (
        """Model¦Ratio¦Nominal output torque (Nm)¦Max. acceleration torque (Nm)¦Emergency stop torque (Nm)¦Max. input speed (rpm)¦Backlash (arcmin)¦Weight (kg)
        QX060¦5¦40¦64¦120¦6000¦≤ 5¦1.3
        QX060¦10¦28¦45¦84¦6000¦≤ 5¦1.3
        QX090¦5¦110¦176¦330¦5000¦<4¦3.6""",
        {
            ("QX060", 10, None, "rated_torque_nm"): 28,
            ("QX060", 5, None, "peak_torque_nm"): 64,
            ("QX090", 5, None, "emergency_torque_nm"): 330,
            ("QX090", 5, None, "max_input_rpm"): 5000,
            ("QX090", 5, None, "backlash_arcmin"): 4,
        },
    ),
    "symbols only": (
        """Size¦i¦n1 [rpm]¦n2 [rpm]¦M2 [Nm]¦P1 [kW]¦η [%]¦Fr2 [N]
        040¦10¦1400¦140¦41¦0.71¦85¦1400
        040¦10¦900¦90¦45¦0.51¦83¦1650
        040¦20¦1400¦70¦39¦0.37¦78¦1800""",
        {
            ("040", 10, 900, "output_torque_nm"): 45,
            ("040", 20, 1400, "input_power_kw"): 0.37,
            ("040", 10, 1400, "efficiency"): 0.85,
            ("040", 20, 1400, "radial_load_n"): 1800,
        },
    ),
    "speeds over symbols, units in a row": (
        """Size¦Ratio¦n1 = 1400 rpm¦¦¦n1 = 900 rpm¦¦
        ¦¦T2¦P1¦η¦T2¦P1¦η
        ¦¦Nm¦kW¦%¦Nm¦kW¦%
        W50¦10:1¦72¦1.2¦86¦82¦0.92¦84
        ¦20:1¦73¦0.68¦79¦77¦0.48¦76
        W63¦10:1¦130¦2.2¦87¦148¦1.6¦85
        ¦20:1¦133¦1.2¦81¦148¦0.89¦78""",
        {
            ("W50", 20, 900, "output_torque_nm"): 77,
            ("W63", 10, 1400, "input_power_kw"): 2.2,
            ("W63", 20, 900, "efficiency"): 0.78,
        },
    ),
    "German, models across, decimal commas": (
        """Baugröße¦¦¦PG 40¦PG 60¦PG 80
        Übersetzung¦i¦¦5¦5¦5
        Nenndrehmoment¦T2N¦Nm¦14,5¦40¦1.100
        Max. Beschleunigungsmoment¦T2B¦Nm¦23¦64¦1.760
        NOT-AUS-Moment¦T2Not¦Nm¦36¦80¦2.200
        Max. Antriebsdrehzahl¦n1Max¦min⁻¹¦18.000¦13.000¦7.000
        Gewicht¦m¦kg¦0,35¦0,9¦2,1""",
        {
            ("PG 40", 5, None, "rated_torque_nm"): 14.5,
            ("PG 80", 5, None, "peak_torque_nm"): 1760,
            ("PG 60", 5, None, "emergency_torque_nm"): 80,
            ("PG 40", 5, None, "max_input_rpm"): 18000,
            ("PG 80", 5, None, "mass_kg"): 2.1,
        },
    ),
    "quantities merged down over ratios, models across": (
        """Model No.¦Unit¦Stage¦Ratio¦AX042¦AX060¦AX090
        Nominal output torque T2N¦Nm¦1¦3¦20¦55¦130
        ¦¦¦4¦19¦50¦140
        ¦¦¦5¦22¦60¦160
        ¦¦2¦15¦21¦56¦131
        ¦¦¦20¦18¦51¦141
        Emergency stop torque T2NOT¦Nm¦1,2¦3~20¦3 times of nominal output torque¦¦
        Nominal input speed n1N¦rpm¦1,2¦3~20¦5,000¦5,000¦4,000
        Max. input speed n1B¦rpm¦1,2¦3~20¦10,000¦10,000¦8,000
        Weight¦kg¦1¦3~5¦0.6¦1.3¦3.7
        ¦¦2¦15~20¦0.8¦1.5¦4.1""",
        {
            ("AX060", 4, None, "rated_torque_nm"): 50,
            ("AX090", 20, None, "rated_torque_nm"): 141,
            ("AX090", 15, None, "avg_input_rpm"): 4000,
            ("AX042", 4, None, "max_input_rpm"): 10000,
            ("AX060", 20, None, "mass_kg"): 1.5,
        },
    ),
    "data sheet of one model, named in its title": (
        """Planetary gearhead ZP 115 data sheet

        Ratio¦10:1
        Rated torque¦260 Nm
        Peak torque¦416 Nm
        Maximum input speed¦6500 rpm
        Efficiency¦96 %
        Lubrication¦grease
        Weight¦6.2 kg""",
        {
            ("ZP 115", 10, None, "rated_torque_nm"): 260,
            ("ZP 115", 10, None, "max_input_rpm"): 6500,
            ("ZP 115", 10, None, "efficiency"): 0.96,
        },
    ),
    "data sheet with a unit column and ratios across": (
        """# TK070 technical data

        Ratio¦i¦¦3¦5, 7¦10
        Nominal torque¦T2N¦Nm¦29¦41¦32
        Acceleration torque¦T2B¦Nm¦55¦70¦52
        Max. input speed¦n1max¦rpm¦6000¦¦
        Mass moment of inertia¦J1¦kg cm²¦0.28¦0.22¦0.17""",
        {
            ("TK070", 7, None, "rated_torque_nm"): 41,
            ("TK070", 5, None, "peak_torque_nm"): 70,
            ("TK070", 10, None, "max_input_rpm"): 6000,
            ("TK070", 3, None, "inertia_kgm2"): 0.28e-4,
        },
    ),
    "parameter, value, unit": (
        """Gearbox GB-220

        Parameter¦Value¦Unit
        Gear ratio¦1/25¦
        Rated output torque¦1500¦mN·m
        Peak torque¦4.5¦N·m
        Max. input speed¦8000¦rpm""",
        {
            ("GB-220", 25, None, "rated_torque_nm"): 1.5,
            ("GB-220", 25, None, "peak_torque_nm"): 4.5,
        },
    ),
    "imperial": (
        """Size¦Ratio¦1750 RPM¦¦1160 RPM¦
        ¦¦Input HP¦Output Torque (lb-in)¦Input HP¦Output Torque (lb-in)
        713¦10¦0.82¦266¦0.61¦292
        ¦20¦0.49¦289¦0.37¦316
        718¦10¦1.61¦536¦1.25¦610
        ¦20¦0.97¦590¦0.75¦668""",
        {
            ("713", 20, 1750, "output_torque_nm"): 289 * LB_IN,
            ("718", 10, 1160, "input_power_kw"): 1.25 * 0.7456999,
        },
    ),
    "Chinese": (
        """型号¦减速比¦额定输出扭矩 (N·m)¦最大加速扭矩(N·m)¦急停扭矩（N·m）¦额定输入转速 (r/min)¦最高输入转速 (r/min)¦重量 kg
        HS-14¦50¦5.4¦18¦35¦2000¦8500¦0.5
        ¦100¦7.8¦28¦54¦2000¦8500¦0.5
        HS-17¦50¦16¦34¦70¦2000¦7300¦0.7
        ¦100¦24¦54¦108¦2000¦7300¦0.7""",
        {
            ("HS-14", 100, None, "rated_torque_nm"): 7.8,
            ("HS-17", 50, None, "emergency_torque_nm"): 70,
            ("HS-17", 100, None, "rated_input_rpm"): 2000,
        },
    ),
    "Japanese, gravitational, full-width": (
        """枠番¦減速比¦入力回転速度 r/min¦許容出力トルク kgf・m¦入力容量 kW
        ２２¦１／１０¦１５００¦２．５¦０．４３
        ２２¦１／３０¦１５００¦７．３¦０．４２""",
        {("22", 30, 1500, "output_torque_nm"): 7.3 * 9.80665},
    ),
    "sizes across, ratios down, all said in the caption": (
        """Rated output torque [Nm] at n1 = 1450 rpm

        Ratio¦Size¦¦
        ¦63¦80¦100
        8¦110¦210¦400
        12.5¦120¦230¦440""",
        {("80", 12.5, 1450, "output_torque_nm"): 230},
    ),
    "any letter case, a title in the table": (
        """RATINGS 2031¦¦¦
        SIZE¦RATIO¦RATED TORQUE (NM)¦peak torque (nm)
        A1¦5¦10¦20
        A2¦5¦30¦60""",
        {("A2", 5, None, "rated_torque_nm"): 30, ("A1", 5, None, "peak_torque_nm"): 20},
    ),
    "column names of a database": (
        """series¦size¦ratio¦input_rpm¦output_torque_nm¦input_power_kw¦efficiency
        KW¦30¦7.5¦1400¦18¦0.41¦0.86
        KW¦30¦15¦1400¦19¦0.24¦0.77""",
        {("30", 15, 1400, "output_torque_nm"): 19, ("30", 7.5, 1400, "efficiency"): 0.86},
    ),
    "two units for one quantity": (
        """Type¦Ratio¦Rated torque¦¦Peak torque¦
        ¦¦Nm¦in.lb¦Nm¦in.lb
        R10¦3 / 4 / 5¦100¦885¦200¦1770
        R20¦3 / 4 / 5¦300¦2655¦600¦5310""",
        {("R20", 4, None, "rated_torque_nm"): 300},
    ),
    "a heading for each size": (
        """Size 110

        i¦n1 (min-1)¦T2 (Nm)¦P1 (kW)
        10¦1400¦600¦9.8
        20¦1400¦640¦5.6

        Size 130

        i¦n1 (min-1)¦T2 (Nm)¦P1 (kW)
        10¦1400¦820¦13.5
        20¦1400¦910¦7.8""",
        {("110", 20, 1400, "output_torque_nm"): 640, ("130", 10, 1400, "input_power_kw"): 13.5},
    ),
    "a row for each size's name": (
        """Ratio¦Rated torque [Nm]¦Peak torque [Nm]
        NX050¦¦
        5¦12¦24
        10¦10¦20
        NX070¦¦
        5¦40¦80
        10¦35¦70""",
        {("NX050", 10, None, "rated_torque_nm"): 10, ("NX070", 5, None, "peak_torque_nm"): 80},
    ),
    "nominal input speed as the key of the ratings": (
        """Size¦Ratio¦Nominal input speed (rpm)¦Rated output torque (Nm)
        B1¦5¦1450¦100
        B1¦5¦960¦110
        B1¦10¦1450¦120
        B1¦10¦960¦130""",
        {("B1", 10, 960, "output_torque_nm"): 130},
    ),
    "units after a slash or a comma": (
        """Frame size¦Reduction ratio¦Rated torque, N·m¦T2B / Nm¦Nenndrehzahl in 1/min
        60¦i=4¦30¦48¦3000
        60¦i=8¦26¦42¦3000""",
        {("60", 8, None, "rated_torque_nm"): 26, ("60", 4, None, "peak_torque_nm"): 48},
    ),
    "speeds down, ratios across": (
        """WG 75

        Input speed (rpm)¦Rating¦Ratio¦¦
        ¦¦10¦20¦30
        1400¦Output torque (Nm)¦195¦210¦230
        ¦Input power (kW)¦3.2¦1.9¦1.5
        900¦Output torque (Nm)¦230¦235¦260
        ¦Input power (kW)¦2.5¦1.4¦1.1""",
        {("WG 75", 20, 900, "output_torque_nm"): 235, ("WG 75", 30, 1400, "input_power_kw"): 1.5},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_reads_without_a_profile(name):
    text, expected = CASES[name]
    result = interpret_text(text)
    found = values(result)
    assert {key: found.get(key) for key in expected} == pytest.approx(expected, rel=1e-3)
    assert set(statuses(result)) == {"mapped"}


@pytest.mark.parametrize(
    "label",
    [
        "Rated torque (furlongs)",
        "Rated torque",
        "Hovering torque (Nm)",
        "Rated torque (kW)",
        "Zq (Nm)",
    ],
)
def test_an_unknown_label_or_unit_is_not_guessed(label):
    result = interpret_text(f"Size¦Ratio¦{label}\n40¦5¦12\n60¦5¦30")
    assert result.facts == []
    assert statuses(result) == ["unmapped"]
    (finding,) = result.findings
    assert (finding.line, finding.col) == (1, 3)
    assert label in finding.message
    assert "profile.toml" in finding.message


def test_the_profile_line_settles_an_unknown_label():
    text = "Size¦Ratio¦Tq\n40¦5¦12\n60¦5¦30"
    result = interpret_text(text, labels={"Tq": "rated_torque_nm [daNm]"})
    assert values(result) == {
        ("40", 5, None, "rated_torque_nm"): 120,
        ("60", 5, None, "rated_torque_nm"): 300,
    }


def test_known_columns_are_read_beside_an_unknown_one():
    result = interpret_text("Size¦Ratio¦Rated torque (Nm)¦Stock\n40¦5¦12¦99\n60¦5¦30¦149")
    assert (statuses(result), result.questions) == (["mapped"], [])
    assert set(values(result).values()) == {12, 30}


def test_an_ambiguous_comma_is_withheld_and_explained():
    text = "Size¦Ratio¦Rated torque (Nm)\n40¦5¦1,250\n60¦5¦2,500"
    result = interpret_text(text)
    assert values(result) == {}
    assert all("decimal" in finding.message for finding in result.findings)
    assert set(values(interpret_text(text, decimal=".")).values()) == {1250, 2500}


def test_a_missing_value_in_a_flat_list_is_not_filled_from_above():
    text = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)\n40¦5¦12¦24\n40¦10¦11¦\n60¦5¦30¦\n60¦10¦28¦56"
    peaks = [f for f in interpret_text(text).facts if f.quantity == "peak_torque_nm"]
    assert [(f.size, f.ratio, f.value) for f in peaks] == [("40", 5, 24), ("60", 10, 56)]


def test_a_step_from_one_stage_to_two_is_no_new_size():
    rows = [f"{'G7' if r == 3 else ''}¦{r}¦{r + 20}" for r in (3, 5, 10, 9, 12, 15)]
    result = interpret_text("Size¦Ratio¦Rated torque (Nm)\n" + "\n".join(rows))
    assert values(result)["G7", 12, None, "rated_torque_nm"] == 32


@pytest.mark.parametrize(
    ("heading", "series"),
    [("VX series", "VX"), ("Baureihe VX", "VX"), ("VXシリーズ", "VX"), ("Ratings", "QP")],
)
def test_series_by_heading_or_by_model_code(heading, series):
    result = interpret_text(f"{heading}\n\nModel¦Ratio¦Rated torque (Nm)\nQP40¦5¦12\nQP60¦5¦30")
    assert {fact.series for fact in result.facts} == {series}


@pytest.mark.parametrize("header", ["", "Size¦Ratio¦Output torque (Nm)¦Input power (kW)\n"])
def test_a_table_continued_on_the_next_page(header):
    result = interpret_text(
        f"""Ratings at n1 = 1400 rpm

        Size¦Ratio¦Output torque (Nm)¦Input power (kW)
        40¦10¦41¦0.7
        ¦20¦39¦0.4
        ¦30¦44¦0.3
        50¦10¦72¦1.2

        Page 12

        {header}¦20¦73¦0.7
        ¦30¦84¦0.6
        63¦10¦130¦2.2
        ¦20¦133¦1.2
        ¦30¦160¦1.1"""
    )
    found = values(result)
    assert len(found) == 18
    assert found["50", 30, 1400, "output_torque_nm"] == 84
    assert found["63", 20, 1400, "input_power_kw"] == 1.2


def test_a_facing_page_takes_the_keys_of_the_left_one():
    result = interpret_text(
        """n1¦i¦T2N¦P1¦T2N¦P1
        rpm¦¦Nm¦kW¦Nm¦kW
        ¦¦K10¦¦K20¦
        1450¦2¦45¦3.4¦85¦6.4
        ¦4¦50¦1.9¦90¦3.4

        T2N¦P1¦T2N¦P1
        Nm¦kW¦Nm¦kW
        K30¦¦K40¦
        140¦10.6¦200¦15.2
        150¦5.7¦220¦8.3"""
    )
    found = values(result)
    assert found["K20", 4, 1450, "input_power_kw"] == 3.4
    assert found["K40", 4, 1450, "output_torque_nm"] == 220


def test_a_model_named_among_the_values_heads_its_columns_from_there_down():
    result = interpret_text(
        """Ratio¦K210¦¦K220¦
        ¦T2N (Nm)¦T2B (Nm)¦T2N (Nm)¦T2B (Nm)
        50¦100¦150¦200¦300
        63¦105¦155¦210¦310
        80¦K310¦¦215¦320
        100¦120¦180¦220¦330"""
    )
    assert {(f.size, f.ratio) for f in result.facts if f.col < 4} == {
        ("K210", 50),
        ("K210", 63),
        ("K310", 100),
    }
    assert {f.size for f in result.facts if f.col >= 4} == {"K220"}


def test_symbols_with_a_row_of_units():
    result = interpret_text(
        """Typ¦i¦T2N¦T2B¦n1N¦n1max¦J¦m
        ¦¦Nm¦Nm¦min-1¦min-1¦kgcm²¦kg
        PG60¦5¦10¦12¦3000¦6000¦0,1¦1,2"""
    )
    assert {fact.quantity: fact.value for fact in result.facts} == {
        **{"rated_torque_nm": 10, "peak_torque_nm": 12, "avg_input_rpm": 3000},
        **{"max_input_rpm": 6000, "inertia_kgm2": 1e-5, "mass_kg": 1.2},
    }


def test_words_split_over_two_header_rows():
    result = interpret_text(
        """Model¦Ratio¦Torque [Nm]¦¦¦Input speed [rpm]¦
        ¦¦Nominal¦Acceleration¦Emergency¦Nominal¦Max.
        AB60¦5¦40¦60¦100¦3000¦6000"""
    )
    assert [fact.quantity for fact in result.facts] == [
        *("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm"),
        *("avg_input_rpm", "max_input_rpm"),
    ]
