"""Builds Telegram's HTML, in which members' text is shown as it was typed."""

from datetime import UTC, datetime
from html import escape as escape_html
from html import unescape
from itertools import groupby
from operator import attrgetter

import regex

from bot.chat.styled_characters import Character, characters, joined, marked
from triadic.proposals import END_SPOILER, END_STRIKE, MARKS, SPOILER, STRIKE, unmarked

# Telegram ignores a message's entities after the 100th, and a message may quote many texts.
_MOST_PIECES = 3
_MOST_STYLES = 4
_TAGS = str.maketrans(
    {STRIKE: "<s>", END_STRIKE: "</s>", SPOILER: "<tg-spoiler>", END_SPOILER: "</tg-spoiler>"}
)
_SPELT_STRIKES = str.maketrans({STRIKE: "~~", END_STRIKE: "~~"})
_WORD_JOINER, _LONG_STROKE, _ONE_DOT_LEADER = "\u2060", "\u0336", "\u2024"
_LEFT_TO_RIGHT_MARK = "\u200e"
_COVERED = "▒▒▒"
_NEEDS_CARE = regex.compile(f"[@/{MARKS}]")
_LIKE_A_LINK = regex.compile(r"[^.]\.\p{L}|\d\.\d+\.\d")
_SOON_SECONDS = 3_600

# Only letters old enough to be letters to every version of Telegram.
_WORD = r"[[\p{L}\p{N}_]&&[\x00-\u04ff\u05d0-\u05ea\u0620-\u06ff\u3041-\u3096\u4e00-\u9fa5]]"
_NAME = r"[A-Za-z0-9_]"
_MENTION = rf"(?<!{_WORD})@{_NAME}{{3,}}+(?!{_WORD})"
_COMMAND = rf"(?<!{_WORD}|/)/{_NAME}++(?:@{_NAME}++)?(?!{_WORD}|/)"
_APP_LINK = r"[Tt][Gg]://\S*"
# Inside a link nothing is a mention or a command, so this takes only what is surely a link.
_HOST = r"(?:[A-Za-z0-9]{1,30}+(?:-[A-Za-z0-9]{1,15}+){0,2}\.){1,4}"
_WEB_LINK = (
    rf"(?<![^ \n])\(?(?:https?://{_HOST}[a-z]{{2,20}}|{_HOST}(?:com|org|net|me|io))"
    r"/[A-Za-z0-9_/@#?&=%+~.,:;!-]*(?<=[A-Za-z0-9_/])"
)
_TRIGGER = regex.compile(
    rf"{_APP_LINK}|(?!\S{{0,300}}?[Tt][Gg]://){_WEB_LINK}(*SKIP)(*FAIL)"
    rf"|(?:{_MENTION}|{_COMMAND})(?:(?<=[Tt][Gg])://\S*)?",
    regex.VERSION1,
)
# Telegram drops these before it looks.
_DROPPED = frozenset("\r\u030a\u0333\u033f\u2028\u2029\u202a\u202b\u202c\u202d\u202e")


class Html(str):
    """Text that is safe to send. Any other string is escaped on its way into a message."""

    __slots__ = ()


def escape(text: object) -> Html:
    """Make any value safe to send. `Html` passes unchanged."""
    return text if isinstance(text, Html) else Html(escape_html(plain(str(text)), quote=False))


def visible(html: str) -> str:
    """Return the text that Telegram shows for this HTML."""
    return unescape(regex.sub(r"<[^>]*>", "", html))


def inert(text: str) -> Html:
    """Render a member's text with its styles and links, but with no live mention or command."""
    if not _NEEDS_CARE.search(text):
        return escape(text)
    shown = _with_few_styles(characters(text))
    pieces = find_triggers(joined(shown))
    parts, done, few = [], 0, len(pieces) <= _MOST_PIECES
    if not few and text == unmarked(text) and not _LIKE_A_LINK.search(text):
        return code(text)
    for piece in pieces:
        # Code takes no other style, so it would uncover a spoiler or undo a strike-out.
        if few and not any(c.struck or c.hidden for c in shown[piece]):
            parts += [_styled(shown[done : piece.start]), code(joined(shown[piece]))]
            done = piece.stop
        else:
            shown[piece] = map(_disarmed, shown[piece])
    return Html("".join(parts) + _styled(shown[done:]))


def unstyled(text: str) -> Html:
    """Render a member's text with no entity at all, for a message that names many."""
    return escape(joined(map(_disarmed, map(Character, plain(text)))))


def code(text: str) -> Html:
    return Html(f"<code>{escape(text)}</code>")


def quote(text: str) -> Html:
    """Render a member's text as a block quote, so that it cannot pass for the bot's own words."""
    return Html(f"<blockquote>{inert(text)}</blockquote>")


def lines(*parts: str | None) -> Html:
    return Html("\n".join(escape(part) for part in parts if part))


def paragraphs(*parts: str | None) -> Html:
    return Html("\n\n".join(escape(part) for part in parts if part))


def shorten(text: str, length: int) -> str:
    """Cut a text to one line of at most `length` characters, never inside an emoji or an accent.

    A link that is cut opens nothing, since its dots give way to a character that looks the same.
    """
    line = _one_line(text)
    if len(line) <= length:
        return marked(line)
    kept = _start_of(line, length)
    last_word = joined(kept).rpartition(" ")[2]
    if _LIKE_A_LINK.search(last_word):
        if line[len(kept)].text == " " and len(kept) + len(" …") <= length:
            return marked(kept) + " …"
        for at in range(len(kept) - len(last_word), len(kept)):
            kept[at] = kept[at]._replace(text=kept[at].text.replace(".", _ONE_DOT_LEADER))
    return marked(kept) + "…"


def plain(text: str) -> str:
    """Render a text without styles: spoilers are covered, and struck letters have a stroke."""
    if text == unmarked(text):
        return text
    return _with_strokes(_covered(characters(text)))


def label(text: str, length: int) -> str:
    """Render a text for a button: plain, on one line, and at most `length` characters wide."""
    if text == unmarked(text):  # The usual case, which need not be taken apart to its end.
        text = " ".join(text.split())[: length + 2]
        if len(text) <= length:
            return text
    line = _covered(_one_line(text))
    return _with_strokes(
        line if len(line) <= length else [*_start_of(line, length), Character("…")]
    )


def side_mark(side: int) -> str:
    """Return 🅰️ for 0 or 🅱️ for 1, after a mark that makes the line run left to right."""
    return _LEFT_TO_RIGHT_MARK + ("🅰️", "🅱️")[side]


def moment(unix: float, now_unix: float) -> Html:
    """Render a time that Telegram shows in each reader's own zone. An old app shows it in UTC."""
    style = "T" if unix - now_unix < _SOON_SECONDS else "wDt"
    utc = f"{datetime.fromtimestamp(round(unix), UTC):%Y-%m-%d %H:%M} UTC"
    return Html(f'<tg-time unix="{round(unix)}" format="{style}">{utc}</tg-time>')


def _styled(text: list[Character]) -> str:
    return escape_html(marked(text), quote=False).translate(_TAGS)


def _disarmed(character: Character) -> Character:
    """Put an invisible joiner after @ or /. It is copied with the text, so code is preferred."""
    if character.text in "@/":
        return character._replace(text=character.text + _WORD_JOINER)
    return character


def _with_few_styles(text: list[Character]) -> list[Character]:
    """Limit the number of styles, by spelling out strike-outs and joining spoilers into one."""
    stored = marked(text)
    if stored.count(STRIKE) + stored.count(SPOILER) <= _MOST_STYLES:
        return text
    before, start, rest = stored.translate(_SPELT_STRIKES).partition(SPOILER)
    hidden, end, after = rest.rpartition(END_SPOILER)
    return characters(before + start + " ".join(unmarked(hidden).splitlines()) + end + after)


def _one_line(text: str) -> list[Character]:
    line: list[Character] = []
    for is_space, run in groupby(characters(text), lambda character: character.text.isspace()):
        if not is_space:
            line += run
        elif line:
            line.append(next(run)._replace(text=" "))
    return line[: len(joined(line).rstrip())]


def _start_of(line: list[Character], length: int) -> list[Character]:
    """Keep the whole letters and emoji that fit, with room left for an ellipsis."""
    whole = regex.findall(r"\X", joined(line[:length]))[:-1]
    return line[: len("".join(whole).rstrip())]


def _covered(text: list[Character]) -> list[Character]:
    return [
        character
        for hidden, run in groupby(text, attrgetter("hidden"))
        for character in (map(Character, _COVERED) if hidden else run)
    ]


def _with_strokes(text: list[Character]) -> str:
    return "".join(
        regex.sub(r"\X", rf"\g<0>{_LONG_STROKE}", joined(run)) if struck else joined(run)
        for struck, run in groupby(text, attrgetter("struck"))
    )


def find_triggers(text: str) -> list[slice]:
    """Find what Telegram would make a mention, a command or a link into the app."""
    kept = [at for at, character in enumerate(text) if character not in _DROPPED]
    matches = _TRIGGER.finditer("".join(text[at] for at in kept))
    return [slice(kept[match.start()], kept[match.end() - 1] + 1) for match in matches]
