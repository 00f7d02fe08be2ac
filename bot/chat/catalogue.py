"""Every text that the bot says, by name."""

from bot.chat import reading_texts, texts
from bot.chat.language import Plural, Text

TEXTS: dict[str, Text | Plural] = {
    name: text
    for module in (texts, reading_texts)
    for name, text in vars(module).items()
    if isinstance(text, Text | Plural)
}
_NAMES = {text: name for name, text in TEXTS.items()}


def name_of(text: Text | Plural) -> str:
    """For the log, which may say why something was refused but never what."""
    return _NAMES.get(text, "OTHER")
