"""Everyday words for the options that /settings offers on buttons, and for their values."""

from babel import Locale

from bot.chat import texts
from bot.chat.language import Language
from bot.parsing.options import OPTIONS, validate

_LABELS = {
    "each": texts.EACH_BUTTON,
    "winners": texts.WINNERS_BUTTON,
    "voters": texts.VOTERS_BUTTON,
    "ask": texts.ASK_BUTTON,
    "repeat": texts.REPEAT_BUTTON,
    "carry": texts.CARRY_OPTION_BUTTON,
    "record": texts.RECORD_BUTTON,
    "lang": texts.LANGUAGE_BUTTON,
    "rule": texts.RULE_BUTTON,
    "ties": texts.TIES_BUTTON,
}
_VALUES = {
    "each=0": texts.ONLY_THE_LIST,
    "voters=anyone": texts.EVERY_MEMBER,
    "voters=admins": texts.ONLY_ADMINS,
    "ask=private": texts.IN_PRIVATE,
    "ask=group": texts.IN_THE_GROUP,
    "repeat=never": texts.JUST_ONCE,
    "repeat=daily": texts.EVERY_DAY,
    "repeat=weekly": texts.EVERY_WEEK,
    "repeat=monthly": texts.EVERY_MONTH,
    "carry=list": texts.THE_SAME_LIST,
    "carry=rest": texts.WHAT_DID_NOT_WIN,
    "record=private": texts.KEEP_PRIVATE,
    "record=open": texts.PUBLISH_IT,
    "ties=repeat": texts.ASK_AGAIN,
    "ties=remove": texts.DO_NOT_ASK_AGAIN,
}


def option_label(say: Language, name: str) -> str:
    """Name an option for a button. One that has no words yet goes by the name that is typed."""
    menu = OPTIONS[name].menu
    words = menu.label if menu else _LABELS.get(name)
    return say(words) if words else name


def value_label(say: Language, name: str, value: str) -> str:
    """Name an option's value for a button. Numbers and the rules' names stay as they are."""
    if menu := OPTIONS[name].menu:
        return menu.describe(say, validate({name: value}))
    if name == "lang":
        return str(Locale.parse(value).display_name).capitalize()
    words = _VALUES.get(f"{name}={value}")
    return say(words) if words else value
