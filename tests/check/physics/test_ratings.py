"""Torque, power and efficiency by speed, in tables of invented makers."""

import pytest

from tests.check.tables import check_text, rating_rows, rating_table, said, withheld, worm

TORQUE, POWER, EFFICIENCY = range(3)
NO_EFFICIENCY = "T2 [Nm]¦P1 [kW]"


def helical(size, ratio, rpm):
    """A torque that hardly depends on speed, and a power printed with no losses."""
    torque = round(size**3 / 500 * (1 - 1 / ratio))
    return torque, round(rpm / ratio * torque / 9550, 3), 96


@pytest.mark.parametrize(
    "table",
    [
        rating_table(rating_rows()),
        rating_table(rating_rows(), NO_EFFICIENCY),
        rating_table(rating_rows(), "T2 [Nm]"),
        rating_table(rating_rows(helical), NO_EFFICIENCY),
        rating_table(rating_rows(helical)),
        rating_table(rating_rows(speeds=[1500])),
        rating_table(rating_rows(speeds=[1500]), NO_EFFICIENCY),
        rating_table(rating_rows(sizes=[50], ratios=[10])),
        rating_table(rating_rows(sizes=[50], ratios=[10, 60], speeds=[1500, 300]), NO_EFFICIENCY),
    ],
    ids=lambda table: str(len(table)),
)
def test_a_sound_table_raises_no_alarm(table):
    assert check_text(table)[1] == []


@pytest.mark.parametrize("factor", [0.88, 1.12, 10])
@pytest.mark.parametrize("rpm", [1800, 900, 300])
@pytest.mark.parametrize("column", [TORQUE, POWER, EFFICIENCY])
def test_the_slipped_one_of_the_three_is_named_and_alone_withheld(column, rpm, factor):
    rows = rating_rows()
    true = rows[63, 20, rpm][column]
    wrong = rows[63, 20, rpm][column] = round(true * factor, 3 if column == POWER else 1)
    facts, [finding] = check_text(rating_table(rows))
    assert (finding.severity, finding.printed) == ("error", str(wrong))
    assert finding.suggested == pytest.approx(true, rel=0.01)
    assert withheld(facts) == [str(wrong)]
    assert finding.evidence


@pytest.mark.parametrize("point", [worm, helical])
@pytest.mark.parametrize("speeds", [(1800, 1200, 900, 600), (1500,)])
@pytest.mark.parametrize("column", [TORQUE, POWER])
def test_with_no_efficiency_printed_the_peers_name_the_slip(column, speeds, point):
    rows = rating_rows(point, speeds=speeds)
    wrong = rows[50, 30, speeds[0]][column] = round(rows[50, 30, speeds[0]][column] * 1.6, 2)
    facts, _ = check_text(rating_table(rows, NO_EFFICIENCY))
    assert withheld(facts) == [str(wrong)]


def test_a_swap_is_undone_exactly_and_explained_with_the_numbers():
    rows = rating_rows()
    torque, power, efficiency = rows[80, 10, 1500]
    assert power == 7.96
    rows[80, 10, 1500][POWER] = 9.76
    facts, [finding] = check_text(rating_table(rows))
    assert finding.suggested == 7.96
    for part in ("9.76 kW", f"{torque} Nm", f"{efficiency}%", "7.96 kW (two digits swapped)"):
        assert part in finding.message
    assert 9.76 in {fact.value for fact in facts}, "a suggestion is never applied"


def test_a_mild_miss_is_a_warning():
    rows = rating_rows()
    rows[80, 10, 1500][POWER] = 8.3
    facts, findings = check_text(rating_table(rows))
    assert said(findings) == [("power", "warning", "8.3")]
    assert [fact.printed for fact in facts if fact.status != "ok"] == ["8.3"]


def test_two_slips_in_one_rating_are_both_found():
    rows = rating_rows()
    rows[63, 30, 1200][:2] = [420.5, 0.512]
    assert sorted(withheld(check_text(rating_table(rows))[0])) == ["0.512", "420.5"]


def test_where_no_cell_can_be_blamed_all_candidates_are_named_and_withheld():
    facts, findings = check_text(rating_table({(50, 20, 1500): [100, 1.51, 80]}))
    assert {"100", "1.51"} <= set(withheld(facts))
    for finding in findings:
        assert "No single cell can be blamed" in finding.message
        assert "output torque 100 Nm at 2:4" in finding.message


def test_coarse_digits_widen_the_margin():
    # 53 Nm at 5 rpm and 61% needs 0.045 kW, which is 0.05 or 0.04 in two places.
    assert check_text(rating_table({(50, 20, 100): [53, 0.05, 61]}))[1] == []


def test_an_impossible_efficiency_in_a_table_of_one_row():
    facts, findings = check_text(rating_table({(50, 20, 1500): [100, 0.51]}, NO_EFFICIENCY))
    assert {finding.check_name for finding in findings} == {"efficiency"}
    assert withheld(facts) == ["100", "0.51"]


def test_a_torque_above_the_cap_of_its_size():
    rows = rating_rows()
    rows[80, 40, 300][TORQUE] = 720.0
    _, [finding] = check_text(rating_table(rows, "T2 [Nm]"))
    assert (finding.severity, finding.suggested) == ("error", 80**3 / 800)
    assert "capped at 640" in finding.message


def test_a_row_that_fits_another_ratio_is_one_finding_and_wholly_withheld():
    rows = {(s, 26 if (s, i) == (50, 20) else i, n): v for (s, i, n), v in rating_rows().items()}
    facts, [finding] = check_text(rating_table(rows))
    assert (finding.check_name, finding.severity) == ("power_row", "error")
    assert "fit a ratio of 20" in finding.message
    assert {(f.size, f.ratio) for f in facts if f.status != "ok"} == {("50", 26)}
    assert {f.status for f in facts if f.ratio == 26} == {"withheld"}


def test_a_rating_raised_together_with_its_power_is_not_withheld():
    rows = rating_rows()
    torque, power, _ = rows[63, 20, 1200]
    rows[63, 20, 1200][:2] = [round(torque * 1.1, 1), round(power * 1.1, 3)]
    facts, findings = check_text(rating_table(rows))
    assert withheld(facts) == []
    assert len(findings) <= 1


def test_a_hole_in_a_row():
    rows = rating_rows()
    rows[50, 20, 900][POWER] = ""
    facts, [finding] = check_text(rating_table(rows))
    assert (finding.check_name, finding.severity) == ("hole", "warning")
    assert "no input power at 900 rpm" in finding.message
    assert {fact.status for fact in facts} == {"ok"}


SHARES = {10: 0.9, 20: 1.0, 30: 1.15, 40: 1.0, 60: 0.85}


def test_round_figures_that_meet_by_chance_are_no_cap():
    def uncapped(size, ratio, rpm):
        torque = round(size**2 / 8 * (1800 / rpm) ** 0.2 * SHARES[ratio])
        return torque, round(rpm / ratio * torque / (95.5 * 80), 3), 80

    assert check_text(rating_table(rating_rows(uncapped)))[1] == []
