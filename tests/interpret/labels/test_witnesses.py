"""Each witness on a table that only it can settle, and the three verdicts."""

import pytest

from tests.interpret.seen import asked, figures, quantities
from tests.support import interpret_text

ROWS = "\nG40¦5¦16\nG40¦10¦14\nG60¦5¦40\nG60¦10¦38"
PRINTED = {("G40", 5): 16, ("G40", 10): 14, ("G60", 5): 40, ("G60", 10): 38}

# T = 9550·P·i·η / n with n = 1400, rounded.
UNKNOWN_LANGUAGE = """\
Koko¦Välitys¦Nopeus [rpm]¦Teho [kW]¦Vääntö [Nm]¦Hyöty [%]
K50¦7.5¦187¦1.5¦68¦89
K50¦10¦140¦1.2¦71¦87
K50¦20¦70¦0.68¦74¦80
K50¦40¦35¦0.42¦78¦68
K63¦7.5¦187¦2.8¦128¦89
K63¦10¦140¦2.2¦132¦88
K63¦20¦70¦1.2¦134¦82
K63¦40¦35¦0.76¦145¦70"""


@pytest.mark.parametrize(
    "header",
    [
        "size¦gear_ratio¦rated_torque_nm",
        "model¦i¦t2n_nm",
        "Type¦Reduction¦Max. continuous torque [Nm]",
        "Типоразмер¦Передаточное число¦Номинальный крутящий момент, Н·м",
        "형번¦감속비¦정격 토크 (Nm)",
        "Taille¦Rapport de réduction¦Couple nominal (Nm)",
        "Grandezza¦Rapporto¦Coppia nominale [Nm]",
        "Tamaño¦Relación de reducción¦Par nominal (Nm)",
        "Tip¦Çevrim oranı¦Nominal tork (Nm)",
        "型號¦減速比¦額定扭矩 (Nm)",
    ],
)
def test_words_and_symbols_prove_a_rated_torque(header):
    assert figures(header + ROWS, "rated_torque_nm") == PRINTED
    assert asked(header + ROWS) == []


@pytest.mark.parametrize(
    ("label", "quantity"),
    [
        ("Permissible peak torque for start and stop (Nm)", "peak_torque_nm"),
        ("Max. intermittent torque (Nm)", "peak_torque_nm"),
        ("Emergency stop torque (Nm)", "emergency_torque_nm"),
    ],
)
def test_qualifiers_narrow_a_torque(label, quantity):
    assert figures(f"Size¦Ratio¦{label}{ROWS}", quantity) == PRINTED


def test_a_small_unit_is_converted():
    text = "Size¦Ratio¦Rated torque (kgf·mm)\nG10¦5¦1000"
    assert figures(text, "rated_torque_nm") == {("G10", 5): pytest.approx(9.80665)}


def test_a_unit_overrules_the_words():
    text = f"Size¦Ratio¦Rated torque (kW){ROWS}"
    assert figures(text, "rated_torque_nm") == {}
    assert [kind for kind, _ in asked(text)] == ["meaning"]


def test_units_and_arithmetic_read_a_language_with_no_file():
    facts = interpret_text(UNKNOWN_LANGUAGE).facts
    first = {f.quantity: f.value for f in facts if (f.size, f.ratio) == ("K50", 10)}
    assert first["input_power_kw"] == 1.2
    assert first["efficiency"] == pytest.approx(0.87)
    assert 71 in (first.get("output_torque_nm"), first.get("rated_torque_nm"))


def test_a_value_proven_by_inference_has_its_evidence():
    inferred = interpret_text(UNKNOWN_LANGUAGE).facts
    assert all(f.evidence for f in inferred if f.quantity == "input_power_kw")
    plain = interpret_text(f"Size¦Ratio¦Rated torque (Nm){ROWS}").facts
    assert [f.evidence for f in plain] == [None] * 4


def test_a_unit_alone_makes_a_torque_likely_and_it_waits():
    text = f"Size¦Ratio¦Zorp (Nm){ROWS}"
    result = interpret_text(text)
    assert quantities(text) == set()
    assert asked(text) == [("meaning", "rated torque")]
    assert result.questions[0].ratings_waiting == 4
    assert [r.verdict for r in result.readings if r.label == "Zorp (Nm)"] == ["likely"]


def test_an_unrelated_column_blocks_nothing():
    text = "Size¦Ratio¦Rated torque (Nm)¦Price (EUR)¦Shelf\nG40¦5¦16¦199¦B7\nG40¦10¦14¦219¦C2"
    assert figures(text, "rated_torque_nm") == {("G40", 5): 16, ("G40", 10): 14}
    assert asked(text) == []


def test_one_answer_settles_every_table_with_the_label():
    text = "Size¦Ratio¦Zorp (Nm)\nG40¦5¦16\nG40¦10¦14\n\nSize¦Ratio¦Zorp (Nm)\nG60¦5¦40\nG60¦10¦38"
    assert len(asked(text)) == 1
    assert figures(text, "peak_torque_nm", labels={"Zorp (Nm)": "peak_torque_nm"}) == PRINTED


def test_a_speed_that_falls_with_the_ratio_is_the_outputs():
    text = "Size¦Ratio¦Speed (rpm)¦Rated torque (Nm)\nG40¦5¦280¦16\nG40¦10¦140¦14\nG40¦20¦70¦13"
    facts = [f for f in interpret_text(text).facts if f.quantity.endswith("torque_nm")]
    assert [f.value for f in facts] == [16, 14, 13]
    assert not {f.input_rpm for f in facts} & {280, 140, 70}


def test_a_document_with_no_reducer_data_says_so():
    result = interpret_text(
        "Model¦Voltage (V)¦Rated torque (Nm)¦Current (A)\nM1¦24¦0.3¦2\nM2¦48¦1¦3"
    )
    assert result.facts == []
    assert [f.check_name for f in result.findings] == ["no_reducer_data"]


@pytest.mark.parametrize(
    "label", ["Rated torque without gearbox", "Holding torque without oil", "Motor torque w/o fan"]
)
def test_without_does_not_make_another_torque_the_gears(label):
    assert quantities(f"Size¦Ratio¦{label} (Nm){ROWS}") == set()


def test_a_weight_without_the_motor_is_the_reducers():
    assert figures(f"Size¦Ratio¦Weight without motor (kg){ROWS}", "mass_kg") == PRINTED


def test_the_inertia_of_the_load_is_not_the_reducers():
    assert quantities(f"Size¦Ratio¦Permissible load inertia (kgcm2){ROWS}") == set()


def test_a_reduced_backlash_is_kept_apart_from_the_standard_one():
    text = "Model¦Ratio¦Rated torque (Nm)¦backlash_arcmin¦backlash_reduced_arcmin\nPG60¦5¦40¦4¦2"
    facts = [f for f in interpret_text(text).facts if f.quantity == "backlash_arcmin"]
    assert {(f.condition, f.value) for f in facts} == {(None, 4), ("reduced", 2)}


def test_bare_letters_with_units_are_proven_by_their_arithmetic():
    motors = [(2.2, 44), (0.75, 125), (1.1, 80), (5.5, 16)]
    rows = [f"{kw}¦{1400 / i:.1f}¦{round(9550 * kw * i / 1400)}¦{i}¦1.2" for kw, i in motors]
    text = "Geared motor KR 160\n\nP, kW¦n out¦T, Nm¦U¦Sf\n" + "\n".join(rows)
    facts = [f for f in interpret_text(text).facts if f.quantity == "geared_torque_nm"]
    assert {(f.motor_kw, f.ratio, f.value) for f in facts} == {
        (kw, i, round(9550 * kw * i / 1400)) for kw, i in motors
    }


def test_unnamed_figures_are_ratios_only_if_the_torque_goes_with_them_as_by_ratio():
    def table(torques):
        rows = (
            f"{model}¦{figure}¦{torque * scale}"
            for model, scale in (("HG14", 1), ("HG20", 4))
            for figure, torque in zip((30, 50, 80, 100), torques, strict=True)
        )
        return "Model¦Zzz¦Rated torque (Nm)\n" + "\n".join(rows)

    assert figures(table((4, 5, 8, 8)), "rated_torque_nm")["HG20", 50] == 20
    for torques in ((4, 18, 75, 150), (9, 8, 7, 6)):
        assert figures(table(torques), "rated_torque_nm") == {}
        assert asked(table(torques)) == [("meaning", "ratio")]


def test_only_round_thousands_are_speeds_in_rpm_with_no_unit():
    text = "Model¦Ratio¦Rated torque (Nm)¦maxInputSpeed\nPG40¦5¦12¦{}\nPG60¦5¦40¦{}"
    expected = {("PG40", 5): 18000, ("PG60", 5): 13000}
    assert figures(text.format(18000, 13000), "max_input_rpm") == expected
    assert figures(text.format(1885, 1361), "max_input_rpm") == {}


@pytest.mark.parametrize(("to_mass", "to_inertia"), [(1, 1), (1000, 1), (1, 10_000)])
def test_a_list_with_no_units_is_in_si_only_if_mass_and_inertia_both_say_so(to_mass, to_inertia):
    rows = (f"PG42¦{i}¦7¦{0.4 * to_mass:g}¦{2e-6 * to_inertia:g}" for i in (4, 9, 16, 25, 49))
    text = "model¦ratio¦rated_torque¦mass¦inertia\n" + "\n".join(rows)
    is_si = to_mass == to_inertia
    assert set(figures(text, "rated_torque_nm").values()) == ({7} if is_si else set())
    assert bool(asked(text)) != is_si
