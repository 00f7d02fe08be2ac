"""What the bot says when it cannot use a time or a zone."""

from bot.chat.language import Text

TIME_UNREADABLE = Text(
    "I can't read {value} as a time. Try <code>10m</code>, <code>2 days</code>, "
    "<code>tomorrow</code> or <code>Friday 18:00</code>."
)
TIME_AMBIGUOUS = Text("{value} could be {one} or {other}. Please send the one you mean.")
TIME_PASSED = Text("{value} has already passed. Please choose a later time.")
TIME_NEEDS_ZONE = Text(
    "Which time zone is {value} in? Add your city, such as <code>tz=Berlin</code>."
)
ZONE_UNKNOWN = Text(
    "I don't know the time zone {value}. Try a large city, such as <code>tz=Berlin</code>, or an "
    "offset, such as <code>tz=UTC+2</code>."
)
VOTE_ENDS_TOO_SOON = Text(
    "The vote would end before proposals close. Please make <code>vote</code> later or "
    "<code>collect</code> earlier."
)
