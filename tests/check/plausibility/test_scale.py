"""No gear is a thousand times stronger than the others, and no real one is refused."""

import pytest

from pipeline.check import run_checks
from tests.check.tables import check_text, rating_rows, rating_table, said
from tests.support import interpret_text

TORQUES = {60: 45, 80: 120, 110: 300}


def table(torque="Nm", other="Weight (kg)", figure=lambda torque: round(torque / 35, 1)):
    rows = [f"{s}¦{i}¦{t - i}¦{figure(t)}" for s, t in TORQUES.items() for i in (5, 7, 10)]
    return "\n".join([f"Size¦Ratio¦Rated torque ({torque})¦{other}", *rows])


def lost(facts):
    assert {fact.status for fact in facts} <= {"ok", "withheld"}
    return {fact.quantity for fact in facts if fact.status == "withheld"}


@pytest.mark.parametrize(
    ("text", "quantity", "unit"),
    [
        (table("kNm"), "rated_torque_nm", "N·m"),
        (table("Nm", "Weight (g)"), "mass_kg", "kg"),
        (table("Nm", "Inertia (kgm2)", lambda t: round(t / 150, 2)), "inertia_kgm2", "kg·cm2"),
        (table("Nm", "Radial load (kN)", lambda t: t * 20), "radial_load_n", "N"),
        (
            table("Nm", "Torsional stiffness (Nm/rad)", lambda t: t // 9),
            "stiffness_nm_per_rad",
            "N·m/arcmin",
        ),
        (table("Nm", "Max input speed (rpm)", lambda _: "6.0"), "max_input_rpm", "×1000 rpm"),
    ],
)
def test_a_column_in_another_unit_is_withheld_and_the_unit_named(text, quantity, unit):
    facts, findings = check_text(text)
    assert quantity in lost(facts)
    assert {fact.status for fact in facts if fact.quantity == quantity} == {"withheld"}
    assert {finding.check_name for finding in findings} == {"unit_scale"}
    assert len(findings) <= 2
    assert f"is in {unit}" in findings[0].message


def test_the_unit_that_the_finding_names_settles_it():
    facts, findings = check_text(table("kNm"), labels={"Rated torque (kNm)": "[N·m]"})
    assert findings == []
    assert max(fact.value for fact in facts) == 295


@pytest.mark.parametrize(
    "row",
    [
        # ratio, rated and peak torque in N·m, mass in kg, speed limit, inertia in kg·m²
        "4096¦0.025¦0.035¦0.0034¦40000¦0.0000000001",
        "30¦0.01¦0.03¦0.04¦20000¦0.00000001",
        "100¦137¦433¦0.45¦4800¦0.00011",
        "13000¦360000¦675000¦3800¦216¦0.05",
        "1.25¦20¦40¦14¦3000¦0.0004",
    ],
)
def test_the_ends_of_what_is_sold_pass(row):
    head = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)¦Weight (kg)"
    head += "¦Max input speed (rpm)¦Inertia (kgm2)"
    facts, findings = check_text(f"{head}\n20¦{row}")
    assert len(facts) == 5
    assert findings == []


def test_one_size_in_another_unit_leaves_the_others_published():
    facts, _ = check_text(table(figure=lambda t: 3400 if t == 120 else round(t / 35, 1)))
    assert {fact.size for fact in facts if fact.status != "ok"} == {"80"}
    assert {f.status for f in facts if (f.size, f.quantity) == ("80", "mass_kg")} == {"withheld"}


@pytest.mark.parametrize(
    ("columns", "unit", "severity"),
    [
        ("T2 [Nm]¦P1 [W]¦η [%]", "power is in kW", "error"),
        ("T2 [daNm]¦P1 [kW]¦η [%]", "torque is in N·m", "error"),
        ("T2 [Nm]¦P1 [hp]¦η [%]", "power is in kW", "warning"),
        ("T2 [daNm]¦P1 [kW]", "torque is in N·m", "error"),
        ("T2 [lb-in]¦P1 [kW]", "torque is in N·m", "error"),
    ],
)
def test_a_table_that_misses_the_power_equation_by_a_units_factor(columns, unit, severity):
    facts, [finding] = check_text(rating_table(rating_rows(), columns))
    assert (finding.check_name, finding.severity) == ("power_table", severity)
    assert unit in finding.message
    assert {fact.quantity for fact in facts if fact.status == "ok"} <= {"efficiency"}


def test_a_ratio_that_its_gear_type_cannot_have():
    result = interpret_text("Size¦Ratio¦Rated torque (Nm)\n20¦5¦25\n20¦80¦34\n20¦100¦40")
    assert run_checks(result.facts, result.cells, "planetary") == []
    findings = run_checks(result.facts, result.cells, "strain_wave")
    assert said(findings) == [("ratio_range", "warning", "25")]


def test_a_gear_type_that_a_whole_table_contradicts_is_not_held_against_it():
    result = interpret_text(table())
    assert run_checks(result.facts, result.cells, "strain_wave") == []


def test_a_column_of_ratios_that_the_stages_cannot_give_is_one_warning():
    rows = "".join(f"\n20¦{ratio}¦25¦1¦planetary" for ratio in (300, 500, 700))
    facts, findings = check_text("Size¦Ratio¦Rated torque (Nm)¦Number of stages¦Gear type" + rows)
    assert [finding.check_name for finding in findings] == ["ratio_column"]
    assert {fact.status for fact in facts} == {"warning"}
