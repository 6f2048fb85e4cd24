"""Finding the vocabulary's phrases in a text: inflected, run together, or slightly misspelt."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Generic, NamedTuple, TypeVar

from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import CJK, fold, lower

T = TypeVar("T")

_WORD = re.compile(rf"[{CJK}]|[^\W\d_{CJK}]+|\d+|[^\s.·・、/'’_&-]")
_STEM, _PART, _LONG, _LONGEST = 4, 3, 6, 40


class Word(NamedTuple):
    """A word in its dictionary form, or one Chinese, Japanese or Korean character."""

    form: str
    start: int
    end: int
    is_misspelt: bool = False


class Found(NamedTuple, Generic[T]):
    """A phrase in a text, and what it stands for."""

    meaning: T
    start: int
    end: int
    is_misspelt: bool


def _unaccented(word: str) -> str:
    """Capitals and careless typing lose accents. Korean would fall apart into its letters."""
    if word.isascii() or len(word) == 1:
        return word
    # "Maße" are dimensions, and "Masse" is the mass.
    spelt = re.sub("(?<!ma)ß", "ss", word.lower().replace("ı", "i"))
    letters = unicodedata.normalize("NFD", spelt)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _plain_words(text: str) -> list[str]:
    return [_unaccented(word) for word in _WORD.findall(fold(text))]


@cache
def _forms() -> tuple[dict[str, str], list[str]]:
    """Every form of every word, to the one that stands for them all; and the words as listed."""
    listed: dict[str, str] = {}
    inflected: dict[str, str] = {}
    for language in lexicon.languages():
        endings = sorted(map(_unaccented, language.get("endings", [])), key=len, reverse=True)
        tables = ("terms", "qualifiers", "bounds", "parts", "conditions", "lists")
        texts = (t for name in tables for each in language.get(name, {}).values() for t in each)
        stems: dict[str, str] = {}
        for word in dict.fromkeys(_plain_words(" , ".join(texts))):
            shorter = (word[: -len(e)] for e in endings if word.endswith(e))
            stem = next((each for each in shorter if len(each) >= _STEM), word)
            form = listed.setdefault(word, stems.get(stem, word))
            stems.setdefault(stem, form)
            if len(word) >= _STEM:
                for ending in ("", *endings):
                    inflected.setdefault(stem + ending, form)
                    inflected.setdefault(word + ending, form)
    return inflected | listed, list(listed)


@cache
def _one_letter_off() -> dict[str, set[str]]:
    """Each long word, whole and less any one letter, to its form."""
    forms, listed = _forms()
    index = defaultdict(set)
    for word in (word for word in listed if len(word) >= _LONG - 1):
        for variant in (word, *_shortened(word)):
            index[variant].add(forms[word])
    return index


def _shortened(word: str) -> Iterator[str]:
    return (word[:at] + word[at + 1 :] for at in range(1, len(word)))


@lru_cache(maxsize=16384)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that a compound is made of; none if any part is unknown."""
    forms = _forms()[0]
    if word in forms:
        return (word,)
    for cut in range(len(word) - _PART, _PART - 1, -1):
        if word[:cut] in forms and (rest := _parts(word[cut:])):
            return (word[:cut], *rest)
    return ()


def _respelt(word: str) -> str | None:
    """The one known word that a long one misses by a letter, or by two that changed places."""
    index = _one_letter_off()
    close = {form for variant in (word, *_shortened(word)) for form in index.get(variant, ())}
    # Another last letter makes another word: "reduced" is no "reducer".
    close -= {form for form in close if word.isascii() and form[:-1] == word[:-1]}
    return close.pop() if len(close) == 1 else None


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[Word, ...]:
    """The words of a text that `squeeze` has been through, with their places in it."""
    forms = _forms()[0]
    found: list[Word] = []
    for match in _WORD.finditer(lower(text)):
        word, (start, end) = _unaccented(match[0]), match.span()
        before = found[-1] if found and found[-1].end + 1 == start else None
        if (
            before
            and word not in forms
            and before.form not in forms
            and before.form + word in forms
        ):
            # A narrow cell broke the word.
            found[-1] = Word(forms[before.form + word], before.start, end)
        elif word in forms or not _LONG <= len(word) <= _LONGEST or not word.isalpha():
            found.append(Word(forms.get(word, word), start, end))
        elif parts := _parts(word):
            for part in parts:
                found.append(Word(forms[part], start, min(start + len(part), end)))
                start = found[-1].end
        else:
            meant = _respelt(word)
            found.append(Word(meant or word, start, end, meant is not None))
    return tuple(found)


class Phrases(Generic[T]):
    """Phrases with their meanings. Of two with the same words, the first holds."""

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        forms = _forms()[0]
        self._meanings: dict[tuple[str, ...], T] = {}
        self._longest: dict[str, int] = defaultdict(int)
        for text, meaning in entries:
            words = tuple(forms.get(word, word) for word in _plain_words(text))
            self._meanings.setdefault(words, meaning)
            self._longest[words[0]] = max(self._longest[words[0]], len(words))

    def find(self, text: str) -> Iterator[Found[T]]:
        """The longest phrase at each place, from left to right."""
        words, at = words_of(text), 0
        while at < len(words):
            for length in range(self._longest.get(words[at].form, 0), 0, -1):
                run = words[at : at + length]
                forms = tuple(word.form for word in run)
                if forms in self._meanings:
                    is_misspelt = any(word.is_misspelt for word in run)
                    yield Found(self._meanings[forms], run[0].start, run[-1].end, is_misspelt)
                    at += len(run) - 1
                    break
            at += 1


@cache
def _listed(name: str) -> Phrases[str]:
    return Phrases((text, name) for text in lexicon.spellings("lists")[name])


def holds(name: str, text: str) -> bool:
    """Whether a text holds a word of one of the languages' lists."""
    return any(not found.is_misspelt for found in _listed(name).find(fold(text)))


def is_one_of(name: str, text: str) -> bool:
    """Whether a text is a word of one of the languages' lists, and nothing more."""
    text = fold(text)
    return any(found.end - found.start == len(text) for found in _listed(name).find(text))
