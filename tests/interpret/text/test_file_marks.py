import pytest

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.interpret.text.decimal_marks import with_points
from pipeline.read import read_document
from tests.read.documents import write_files

HEADER = "Size;Ratio;Rated torque [Nm]\n"
FILES = {
    "1.csv": HEADER + "R50;7,5;980,5\nR50;12,5;1.250\nR50;20;1.310,5\n",
    "2.csv": HEADER + "R20;7.5;0.85\nR20;12.5;1.125\nR20;20;1.3\n",
}
OPEN = {"3.csv": HEADER + "R63;10;2.400\nR63;20;2600\n"}


def read(folder, files, **profile):
    write_files(folder, files)
    result = interpret("test", read_document(folder), Profile(**profile))
    torques = {(f.size, f.ratio): f.value for f in result.facts if f.quantity == "rated_torque_nm"}
    return torques, [cell.printed for cell in result.cells if cell.doubt]


def test_each_file_is_read_with_its_own_mark(tmp_path):
    torques, doubted = read(tmp_path, FILES)
    assert list(torques.values()) == [980.5, 1250, 1310.5, 0.85, 1.125, 1.3]
    assert [ratio for _, ratio in torques] == [7.5, 12.5, 20] * 2
    assert not doubted


def test_a_file_that_shows_no_mark_waits_for_the_profile(tmp_path):
    assert read(tmp_path, FILES | OPEN)[1] == ["2.400"]
    torques, doubted = read(tmp_path, FILES | OPEN, decimal=",")
    assert (torques["R63", 10], torques["R20", 12.5], doubted) == (2400, 1.125, [])


def test_a_stray_mark_puts_no_other_file_in_doubt(tmp_path):
    stray = HEADER + "R20;7.5;85\nR20;10;1.125\n"
    torques, doubted = read(tmp_path, FILES | OPEN | {"2.csv": stray})
    assert (torques["R63", 10], doubted) == (2400, ["1.125"])


@pytest.mark.parametrize(
    ("text", "pointed"),
    [("1.250,5 Nm", "1,250.5 Nm"), ("0,5-1,25", "0.5-1.25"), ("GS 50.3", None), ("5,7,10", None)],
)
def test_only_what_is_a_number_with_commas_gets_points(text, pointed):
    assert with_points(text) == (pointed or text)
