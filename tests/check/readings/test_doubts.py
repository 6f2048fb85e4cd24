"""What a doubted cell withholds."""

from dataclasses import replace

from pipeline.check import mark_facts, run_checks
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read.text import read_text

DOUBT = "It is smudged."
GRID = """\
Size¦Ratio¦1400 rpm¦900 rpm
¦¦T2 [Nm]¦T2 [Nm]
W50¦10¦72¦82
¦20¦73¦81
W63¦10¦130¦148
¦20¦133¦149"""


def doubting(text, line, col, **fields):
    """A table, interpreted with one of its cells in doubt."""
    document = read_text(text.replace("¦", "\t").encode())
    (table,) = document.tables
    cells = [
        replace(cell, doubt=DOUBT, **fields) if (cell.line, cell.col) == (line, col) else cell
        for cell in table.cells
    ]
    return interpret("test", replace(document, tables=(replace(table, cells=cells),)), Profile())


def outcome(result):
    findings = run_checks(result.facts, result.cells)
    mark_facts(result.facts, findings)
    errors = [(f.check_name, f.printed) for f in findings if f.severity == "error"]
    assert all(f.message.startswith(DOUBT) for f in findings if f.severity == "error")
    return errors, [fact.printed for fact in result.facts if fact.status == "withheld"]


def test_a_doubted_value_is_withheld_alone():
    assert outcome(doubting(GRID, 4, 3)) == ([("doubted_value", "73")], ["73"])


def test_a_doubted_ratio_withholds_its_row():
    assert outcome(doubting(GRID, 4, 2)) == ([("doubted_ratio", "20")], ["73", "81"])


def test_a_doubted_size_withholds_the_rows_that_it_is_carried_to():
    errors, withheld = outcome(doubting(GRID, 3, 1))
    assert errors == [("doubted_size", "W50")]
    assert sorted(withheld) == ["72", "73", "81", "82"]


def test_a_doubted_speed_withholds_its_column():
    errors, withheld = outcome(doubting(GRID, 1, 4))
    assert errors == [("doubted_speed", "900 rpm")]
    assert withheld == ["82", "81", "148", "149"]


def test_a_doubted_heading_withholds_its_column():
    errors, withheld = outcome(doubting(GRID, 2, 3))
    assert errors == [("doubted_column", "T2 [Nm]")]
    assert withheld == ["72", "73", "130", "133"]


def test_a_corrected_value_is_no_longer_in_doubt():
    result = doubting(GRID, 4, 3)
    (fact,) = (fact for fact in result.facts if fact.printed == "73")
    fact.status, fact.value = "corrected", 72.0
    assert outcome(result) == ([], [])
