"""How often the code page of a very short file is told rightly, beside charset-normalizer.

    python benchmarks/code_pages.py [CODEC=FILE ...]

Each sample is a few words that are not ASCII, drawn from a UTF-8 text or a PDF, as the header of a
row of figures. With no arguments, Japanese words come from the bundled catalogs, and the others
from the vocabulary.
"""

import random
import re
import sys
import unicodedata
from collections import Counter
from pathlib import Path

import pypdfium2
from charset_normalizer import from_bytes

from pipeline.errors import CatalogError
from pipeline.read.decode import decode

SAMPLES = 200
RIVALS = [
    *("utf_8", "cp932", "gb18030", "euc_jp", "cp949", "cp950", "cp1252", "cp1254"),
    *("cp1251", "koi8_r", "cp866"),
]
ROOT = Path(__file__).parents[1]
VOCABULARY = ROOT / "pipeline/interpret/labels/vocabulary/languages"
LANGUAGES = {
    "gb18030": ["zh-hans"],
    "cp950": ["zh-hant"],
    "cp949": ["ko"],
    "cp1251": ["ru"],
    "koi8_r": ["ru"],
    "cp1254": ["tr"],
    "cp1252": ["de", "es", "fr", "it", "pt"],
}


def words_of(path: Path, codec: str) -> list[str]:
    """The distinct words of a document that the codec can hold."""
    if path.suffix == ".pdf":
        text = " ".join(
            page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)
        )
    else:
        text = path.read_text("utf-8")
    words = {word for word in re.split(r'[\s|,"]+', text) if not word.isascii() and len(word) < 13}
    return sorted(word for word in words if word.encode(codec, "replace").decode(codec) == word)


def ours(data: bytes) -> str | None:
    """gearcat's reading."""
    try:
        return decode(data)
    except CatalogError:
        return None


def theirs(data: bytes) -> str | None:
    """charset-normalizer's reading, when told which encodings to choose from."""
    best = from_bytes(data, cp_isolation=RIVALS).best()
    return None if best is None else str(best)


def outcome(reading: str | None, text: str) -> str:
    """Code pages differ in which of two look-alike characters they give."""
    if reading is None:
        return "refused"
    one, other = (unicodedata.normalize("NFKC", each) for each in (reading, text))
    return "right" if one == other else "wrong"


def main() -> None:
    """Print right, refused and wrong readings for each code page and number of words."""
    bundled = sorted((ROOT / "raw").glob("*/catalog.txt"))
    usual = [(codec, bundled) for codec in ("cp932", "euc_jp", "gb18030")]
    usual += [(c, [VOCABULARY / f"{n}.toml" for n in names]) for c, names in LANGUAGES.items()]
    sources = [(c, [Path(f)]) for c, f in (argument.split("=", 1) for argument in sys.argv[1:])]
    print("codec words  gearcat (right refused wrong)  charset-normalizer (right refused wrong)")
    for codec, paths in sources or usual:
        words = [word for path in paths for word in words_of(path, codec)]
        for count in (1, 3, 10):
            draw = random.Random(count)
            headers = (",".join(draw.choices(words, k=count)) for _ in range(SAMPLES))
            texts = [f"Size,{header}\n50{',1.5' * count}\n" for header in headers]
            tallies = [
                Counter(outcome(read(text.encode(codec)), text) for text in texts)
                for read in (ours, theirs)
            ]
            figures = (f"{t['right']:>8}{t['refused']:>5}{t['wrong']:>5}" for t in tallies)
            print(f"{codec:<8}{count:>3}", *figures, paths[0].stem)


if __name__ == "__main__":
    main()
