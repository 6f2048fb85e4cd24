import pytest

from pipeline.errors import CatalogError
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.profile import load_profile
from pipeline.interpret.text.decimal_marks import decimal_mark
from pipeline.interpret.text.normalise import fold, plain
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.interpret.text.units import parse_unit, warehouse_unit
from pipeline.interpret.text.values import parse_value
from pipeline.read.document import Cell, Table
from schemas import TABLES
from tests.support import interpret_text


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("<b>10</b> (10.67)", "10 (10.67)"),
        (r"$\times 10^{-4} \text{kg} \cdot \text{m}^2$", "× 10^-4 kg · m^2"),
        ("１２．５", "12.5"),
        ("荷重 ^{注1} (N)", "荷重 (N)"),
        ("120<sup>1)</sup>", "120"),
        ("T<sub>2N</sub>", "T2N"),
    ],
)
def test_plain_text(printed, expected):
    assert plain(printed) == expected


@pytest.mark.parametrize(
    "printed", ["120<sup>1</sup>", "120²", "120*", "120<sup>a</sup>", "120 ※2"]
)
def test_a_footnote_mark_does_not_join_its_number(printed):
    (fact,) = interpret_text(f"Size¦Ratio¦Rated torque (Nm)\n40¦5¦{printed}").facts
    assert fact.value == 120


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        ("kgf·cm", 0.0980665),
        ("lb-in", 0.1129848),
        ("mN·m", 0.001),
        ("hp", 0.7457),
        ("×10^-4 kg・m^2", 1e-4),
        ("10^-3 rad", 3.437747),
        ("Nm/arcmin", 3437.747),
        ("min^-1", 1),
    ],
)
def test_unit_factors(text, scale):
    assert parse_unit(text).scale == pytest.approx(scale, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "decimal", "numbers", "step"),
    [
        ("0.040", ".", [0.04], 0.001),
        ("1,250.5", ".", [1250.5], 0.1),
        ("1.250,5", ",", [1250.5], 0.1),
        ("12 500", ".", [12500], 1),
        ("1.74~2.26", ".", [1.74, 2.26], 0.01),
        ("70h7", ".", [70], 1),
        ("0.8200000000000001", ".", [0.82], 0.01),
    ],
)
def test_numbers_and_their_last_place(text, decimal, numbers, step):
    value = parse_value(text, decimal)
    assert [number.value for number in value.numbers] == numbers
    assert value.numbers[0].step == pytest.approx(step)


@pytest.mark.parametrize(
    "text", ["M8", "4-M6", "30×50", "11・14", "G3/8", "1.2.3", "12,5", "1e999"]
)
def test_codes_stay_text(text):
    assert parse_value(text, ".").kind == "text"


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        *[(["1,250", "0.5"], "."), (["1.250", "0,5"], ","), (["1,250"], "?"), (["1.250.000"], ",")],
        *[(["980", "1.250"], ","), (["n1 (rpm)", "8,000"], "."), (["n1 = 1.400 1/min"], ",")],
    ],
)
def test_the_decimal_mark_is_taken_from_the_cells_that_show_it(texts, mark):
    cells = tuple(Cell(line, 3, text) for line, text in enumerate(texts, start=1))
    assert decimal_mark([Table(cells, 1, len(cells))]) == mark


@pytest.mark.parametrize(
    ("text", "ratios"),
    [
        ("1/10.5", [10.5]),
        ("10:1", [10]),
        ("10・15・30", [10, 15, 30]),
        ("1/5, 1/9", [5, 9]),
        ("80 100 120", [80, 100, 120]),
    ],
)
def test_ratios(text, ratios):
    assert [ratio for ratio, _ in parse_ratios(text)] == ratios


@pytest.mark.parametrize("text", ["型番", "枠 番", "サイズ Size", "SIZE", "Baugröße", "机座号"])
def test_one_term_in_many_spellings(text):
    assert parse_label(plain(text)).keys == ("size",)


def test_a_look_alike_character_is_withheld_with_its_likely_value():
    result = interpret_text("Size¦Ratio¦Rated torque (Nm)\n40¦5¦1O5\n60¦5¦200")
    (finding,) = result.findings
    assert (finding.check_name, finding.severity, finding.suggested) == ("look_alike", "error", 105)
    assert [fact.status for fact in result.facts] == ["withheld", "ok"]


def test_the_vocabulary_is_consistent():
    meanings = {}
    for name, terms in lexicon.spellings("terms").items():
        assert name == "unrelated" or lexicon.entry(name)
        assert [term for term in terms if meanings.setdefault(fold(term), name) != name] == []
    for quantity in lexicon.quantities().values():
        assert quantity.table in TABLES
        assert quantity.kind in ("text", "number") or warehouse_unit(quantity.kind)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("maker = ", ["line 1"]),
        ('makr = "X"', ["makr", "did you mean maker"]),
        ('[labels]\nT = "rated_torq"', ["labels.T", "rated_torque_nm"]),
        ('[units]\nmass_kg = "stone"', ["units.mass_kg", "stone"]),
        ('[units]\nmass_kg = "Nm"', ["mass_kg", "Nm"]),
        ('[[rules]]\nheader = "("', ["rules.#1.header", "regular expression"]),
        ("format = 3", ["format 3", "upgrade"]),
    ],
)
def test_a_mistake_in_a_profile_names_file_entry_and_way_out(tmp_path, text, words):
    path = tmp_path / "profile.toml"
    path.write_text(text + "\n")
    with pytest.raises(CatalogError) as error:
        load_profile(path)
    assert all(word in str(error.value) for word in [str(path), *words])
