"""A bundled rating table, drawn as a bad scan, against the same table read from its text."""

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import load_profile
from pipeline.read import read_document
from tests.check.tables import check
from tests.read.ocr.pictures import needs_ocr, picture_of, saved, scanned
from tests.read.pdf.drawn import table, text
from tests.support import RAW, bundled, catalog_text

CATALOG, FIRST_LINE = "makishinko-ma", 752
# The fonts that every machine has cannot draw Japanese.
HEADINGS = {"入力容量 (kW)": "Input power (kW)", "出力トルク (N・m)": "Output torque (Nm)"}


def values(facts):
    return {(f.size, f.ratio, f.input_rpm, f.quantity): f.value for f in facts}


@needs_ocr
def test_a_skewed_noisy_picture_gives_the_texts_values(tmp_path):
    lines = [line.split("\t") for line in catalog_text(CATALOG).split("\n")[FIRST_LINE:][:13]]
    rows = [["Ratio", "", "Input speed rpm"], *([HEADINGS.get(c, c) for c in x] for x in lines)]
    spans = [((2, 0), (-1, 0)), *(((0, row), (0, row + 1)) for row in range(0, len(rows), 2))]
    drawn = table(
        [row + [""] * (11 - len(row)) for row in rows], "grid", *(("SPAN", *s) for s in spans)
    )
    picture = picture_of(tmp_path, text("MA32", "Heading2"), drawn, size=(480, 320), dpi=130)
    path = saved(scanned(picture, 2.2), tmp_path / "catalog.jpg", quality=60)

    profile = load_profile(RAW / CATALOG / "profile.toml")
    facts, _ = check(interpret(CATALOG, read_document(path), profile))
    published = [fact for fact in facts if fact.status != "withheld"]
    true = values(f for f in bundled(CATALOG).facts if FIRST_LINE < f.line <= FIRST_LINE + 13)
    assert len(true) == 108
    assert values(published).items() <= true.items()
    assert len(values(published)) >= 0.9 * len(true)
    assert all(0 < fact.confidence <= 1 for fact in published)
