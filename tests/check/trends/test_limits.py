"""Torque and speed limits, in small tables of invented makers."""

import pytest

from tests.check.tables import HEAD, check_text, said, withheld

# Planetary gears are weakest at the ends of each stage's range of ratios.
SHARE = {3: 0.7, 4: 0.95, 5: 1.0, 7: 0.9, 10: 0.55, 16: 1.0, 25: 1.05, 50: 1.05, 100: 0.55}


def planetary():
    rated = {
        (s, i): round(s**3 / 5000 * share) for s in (60, 90, 120, 150) for i, share in SHARE.items()
    }
    return {key: [t, round(t * 1.6), t * 3] for key, t in rated.items()}


def table(rows):
    return HEAD + "\n".join("¦".join(map(str, (*key, *row))) for key, row in rows.items())


def test_dips_that_are_in_the_design_raise_no_alarm():
    assert check_text(table(planetary()))[1] == []
    assert check_text(table({k: v for k, v in planetary().items() if k[0] == 90}))[1] == []


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("factor", [0.1, 0.7, 1.45])
def test_a_slip_in_a_limit(column, factor):
    rows = planetary()
    true = rows[120, 16][column]
    wrong = rows[120, 16][column] = round(true * factor)
    facts, [finding] = check_text(table(rows))
    assert withheld(facts) == [str(wrong)]
    assert finding.suggested == pytest.approx(true, rel=0.03)


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("key", [(60, 3), (120, 16), (150, 100)])
@pytest.mark.parametrize("factor", [0.88, 1.13])
def test_a_small_slip_breaks_the_pattern_and_is_marked(key, column, factor):
    rows = planetary()
    true = rows[key][column]
    wrong = rows[key][column] = round(true * factor)
    facts, findings = check_text(table(rows))
    assert [(f.printed, f.status) for f in facts if f.status != "ok"] == [(str(wrong), "warning")]
    assert findings[0].suggested == pytest.approx(true, rel=0.04)


def test_a_long_list_is_checked_to_its_end():
    rows = {
        (s, i): [round(s * s * k * share) for k in (1, 1.6, 3)]
        for s in range(20, 40)
        for i, share in SHARE.items()
    }
    wrong = rows[39, 7][1] = round(rows[39, 7][1] * 1.11)
    assert [finding.printed for finding in check_text(table(rows))[1]] == [str(wrong)]


SPEEDS = "Size¦Ratio¦Rated torque (Nm)¦Max input speed (rpm)\n" + "\n".join(
    f"{size}¦10¦{size * 2}¦{rpm}"
    for size, rpm in zip(
        range(40, 130, 10), (8000, 7000, 7000, 6000, 5500, 5500, 4500, 4000, 3000), strict=True
    )
)


@pytest.mark.parametrize(("old", "new"), [("¦6000", "¦4800"), ("¦8000", "¦8830")])
def test_a_speed_limit_out_of_step_or_alone_not_round(old, new):
    assert check_text(SPEEDS)[1] == []
    assert said(check_text(SPEEDS.replace(old, new))[1]) == [("limit_pattern", "warning", new[1:])]


def test_a_size_that_is_weaker_in_row_after_row_is_so_by_design():
    head = "Output speed (rpm)¦Size 30¦Size 40¦Size 60¦Size 70¦Size 80¦Size 90\n"
    rows = ["400¦350¦1500¦3000¦3400¦3700¦4000", "300¦460¦1750¦3300¦4500¦4800¦5300"]
    rated = "".join(f"{size}¦10¦{size * 2}\n" for size in (30, 40, 60, 70, 80, 90))
    text = f"Size¦Ratio¦Rated torque (Nm)\n{rated}\nRadial load (N)\n{head}" + "\n".join(rows)
    assert check_text(text)[1] == []


def test_a_strain_wave_gears_emergency_torque_may_drop_at_its_top_ratio():
    shares = {50: 0.7, 80: 0.9, 100: 1.0, 120: 1.0}
    rows = {
        (s, i): [round(s**3 / k * x) for k in (200, 90, 45)]
        for s in (17, 20, 25, 32)
        for i, x in shares.items()
    }
    true = rows[17, 120][2]
    rows[17, 120][2] = round(true * 0.78)
    assert check_text(table(rows))[1] == []
    rows[17, 120][2] = round(true * 1.3)
    assert [finding.printed for finding in check_text(table(rows))[1]] == [str(rows[17, 120][2])]
