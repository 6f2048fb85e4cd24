import pytest

from pipeline.corrections.match import prints_alike


@pytest.mark.parametrize(
    ("now", "expected", "is_alike"),
    [
        ("2024-01-05", "date 2024-01-05", True),
        ("08:30:00", "time 8:30:00", True),
        ("20:30:00", "time 20:30:00", True),
        ("1.1250 kg", "1.125 kg", True),
        ("327", "~~288~~ 327", True),
        ("2024-01-06", "date 2024-01-05", False),
        ("1250", "125", False),
        ("1.1251", "1.125", False),
    ],
)
def test_an_entry_still_finds_a_workbooks_cell_that_is_now_written_otherwise(
    now, expected, is_alike
):
    assert prints_alike(now, expected) == is_alike
