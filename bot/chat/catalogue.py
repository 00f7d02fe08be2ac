"""Every text that the bot says, by name."""

from bot.chat import texts
from bot.chat.language import Plural, Text

TEXTS: dict[str, Text | Plural] = {
    name: text
    for name, text in vars(texts).items()
    if isinstance(text, Text | Plural) and text not in texts.RETIRED
}
_NAMES = {text: name for name, text in TEXTS.items()}


def name_of(text: Text | Plural) -> str:
    """For the log, which may say why something was refused but never what."""
    return _NAMES.get(text, "OTHER")
