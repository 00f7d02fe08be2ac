"""Finding what Telegram would turn into a mention or a command.

The patterns follow TDLib's `MessageEntity.cpp`. Where they differ from it, they find more.
"""

import regex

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


def find_triggers(text: str) -> list[slice]:
    kept = [at for at, character in enumerate(text) if character not in _DROPPED]
    matches = _TRIGGER.finditer("".join(text[at] for at in kept))
    return [slice(kept[match.start()], kept[match.end() - 1] + 1) for match in matches]
