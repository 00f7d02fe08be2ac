"""Naming a proposal in a picture: in its own words if they can be drawn, else by its number."""

import unicodedata
from pathlib import Path

import matplotlib
import regex
from matplotlib import ft2font
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.textpath import text_to_path

# The font that comes with matplotlib, so that a picture is the same on every host.
_FONT_FILE = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
# Before 3.11, matplotlib draws every letter unjoined and from left to right.
_CAN_SHAPE = hasattr(ft2font, "__libraqm_version__")
_NEEDS_SHAPING = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}\p{Mark}]")
_CONTROLS = regex.compile(r"[\p{Cc}\p{Bidi_Control}]")
_EMOJI = regex.compile(r"[\p{Extended_Pictographic}\p{Regional_Indicator}]")
_INVISIBLE = regex.compile(r"(?V1)[\p{Default_Ignorable_Code_Point}--\p{Join_Control}]")
_MOST_LETTERS = 60
_MOST_MARKS = 3


def font(points: float) -> FontProperties:
    return FontProperties(fname=_FONT_FILE, size=points)


def label(number: int, name: str, points: float, width: float) -> str:
    """One line of at most `width` points, such as `3. Sushi` or `#3`."""
    letters = _letters(name)
    for length in range(min(len(letters), _MOST_LETTERS), 0, -1):
        if all(map(_can_draw, shown := letters[:length])):
            text = f"{number}. {''.join(shown).rstrip()}{'…' if length < len(letters) else ''}"
            if _width(text, points) <= width:
                return text
        elif _width(f"{number}. {'n' * length}", points) <= width:
            break  # What cannot be drawn would be in view.
    return f"#{number}"


def _letters(name: str) -> list[str]:
    """Letters with their marks. The words of "Pizza 🍕" are worth keeping without the emoji."""
    plain = _INVISIBLE.sub("", _CONTROLS.sub(" ", unicodedata.normalize("NFC", name)))
    kept = (g for g in regex.findall(r"\X", plain) if _can_draw(g) or not _EMOJI.match(g))
    return regex.findall(r"\X", " ".join("".join(kept).split()))


def _can_draw(letter: str) -> bool:
    has_glyphs = all(map(get_font(_FONT_FILE).get_char_index, map(ord, letter)))
    can_shape = _CAN_SHAPE or not _NEEDS_SHAPING.search(letter)
    return has_glyphs and can_shape and len(letter) <= 1 + _MOST_MARKS


def _width(text: str, points: float) -> float:
    return text_to_path.get_text_width_height_descent(text, font(points), ismath=False)[0]
