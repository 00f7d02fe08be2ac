"""Working out the encoding of a text file.

charset-normalizer needs more text than a short list has. So the common code pages are first tried
by their spelling: in the right one, each word keeps to the alphabet of one language.
"""
# ruff: noqa: RUF001

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

import charset_normalizer
import regex

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE = "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"
_EAST_ASIAN = ["gb18030", "big5", "cp932", "euc_jp", "cp949"]
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
_NOT_TEXT = regex.compile(r"[\x00-\x08\p{Co}\p{Cn}]")
_COMMON = re.compile(r"[\t\n\r -~\u0400-\u04ff]")
_WORD = regex.compile(r"[^\x00-@\[-`{-\x7f\s«»„“”‘’–—…]+")
_WELL_CASED = regex.compile(r"\p{Lu}+|\p{Lu}?[\p{Ll}\p{Lo}]+")
_SIGN = regex.compile(r"[¿¡€£°©®™•·№½×ºª§،؟؛]+")
_LATIN_LETTER = re.compile("[a-zA-Z]")

_WESTERN = "àâçéèêëîïôùûœ", "äöüßé", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя", "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"
# The letters beyond ASCII of each language that a code page serves. The likeliest page is first.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1251": _CYRILLIC,
    "cp1254": ("çğıöşüâîû\u0307",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "áäčéíľňóôšťúýž"),
    "cp1256": ("ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک",),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
    "cp1255": ("אבגדהוזחטיךכלםמןנסעףפץצקרשת",),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp866": _CYRILLIC,
    "koi8_r": _CYRILLIC,
}
_USUAL_PAGE = {"ru": "cp1251", "uk": "cp1251", "tr": "cp1254", "fa": "cp1256", "ar": "cp1256"}
_SAMPLE_BYTES = 20_000
_WELL_SPELT = 0.7
_ENOUGH_FOR_STATISTICS = 100


class Decoded(NamedTuple):
    text: str
    is_guess: bool = False


def decode(content: bytes, language: str = "") -> Decoded | None:
    """Decode a file, or return None if it is not text. Its sender's language settles ties."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return _as_wide(content, (encoding,), marked=True)
    bare = content.replace(b"\0", b"")
    if content.count(0) * 10 < len(content) and _is_utf8(bare) and not _CONTROL_BYTE.search(bare):
        content = bare  # Too few for UTF-16, so they are padding.
    if _CONTROL_BYTE.search(content):
        return _as_wide(content, _WIDE, marked=False)
    content = content.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return Decoded(content.decode())
    # Lines in another encoding may have been appended to a file in UTF-8.
    lines = content.splitlines(keepends=True)
    legacy = [line for line in lines if not _is_utf8(line)]
    is_mixed = sum(not line.isascii() for line in lines) >= 2 * len(legacy)
    if (page := _code_page(b"".join(legacy), language)) is None:
        return None
    parts = (n.decode("utf-8" if is_mixed and _is_utf8(n) else page, "replace") for n in lines)
    return Decoded("".join(parts), is_guess=True)


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _as_wide(content: bytes, encodings: tuple[str, ...], *, marked: bool) -> Decoded | None:
    """Read UTF-16 or UTF-32, in the byte order that gives the most everyday characters."""
    texts = []
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            if marked or (_COMMON.search(text) and not _NOT_TEXT.search(text)):
                texts.append(text)
    return Decoded(max(texts, key=lambda text: len(_COMMON.findall(text)))) if texts else None


def _code_page(content: bytes, language: str) -> str | None:
    usual = _USUAL_PAGE.get(language, "cp1252")
    sample = content[:_SAMPLE_BYTES]
    scores = {page: _spelling(sample, page) for page in (usual, *_ALPHABETS)}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    page = _likeliest(content, _EAST_ASIAN) if scores[best[0]] < _WELL_SPELT else None
    # Two bytes of a Western word can pass for one Chinese character.
    if page and not re.search(r"[a-z][^\x00-\x7f][a-z]", content.decode(page, "replace")):
        return page
    if best[0] != usual and sum(byte > 127 for byte in sample) > _ENOUGH_FOR_STATISTICS:
        return _likeliest(content, best) or best[0]
    return best[0] if scores[best[0]] >= 0 else None


def _likeliest(content: bytes, pages: list[str]) -> str | None:
    match = charset_normalizer.from_bytes(content, cp_isolation=pages).best()
    return match.encoding if match else None


def _spelling(content: bytes, page: str) -> float:
    """Return the share of the words beyond ASCII that look right, or -1 if the page cannot be."""
    try:
        text = content.decode(page)
    except UnicodeDecodeError:
        return -1
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    return sum(_is_spelt(word, _ALPHABETS[page]) for word in words) / len(words) if words else 1


def _is_spelt(word: str, alphabets: tuple[str, ...]) -> bool:
    word = regex.sub(rf"^{_SIGN.pattern}|{_SIGN.pattern}$", "", word)
    if len(word) <= 1 and word.isascii():
        return True
    letters = {letter for letter in word.lower() if not letter.isascii()}
    has_ascii = bool(_LATIN_LETTER.search(word))
    is_latin = alphabets[0][0] < "\u0250"
    keeps_to_script = (has_ascii or len(word) <= 2) if is_latin else not has_ascii
    is_known = any(letters <= set(alphabet) for alphabet in alphabets)
    return keeps_to_script and is_known and bool(_WELL_CASED.fullmatch(word))
