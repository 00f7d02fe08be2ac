"""What a member sees in a chat, and what stands on the ballot."""

from playground.tastes import Taste
from tests.bot.world import from_bot


def ranking(*best_first):
    """Proposes the first, and likes a text by the first of these names that it holds."""
    return Taste(best_first[0], lambda text: [name in text for name in best_first].index(True))


def photo(name):
    return b"\x89PNG" + name.encode()


def labels(message):
    return [button.text for button in message.buttons]


def ballot(world):
    return sorted(text for (text,) in world.rows("SELECT text FROM proposals WHERE NOT removed"))


def entry_of(world, person):
    query = (
        "SELECT text FROM members JOIN proposals ON proposals.id = proposal_id WHERE user_id = ?"
    )
    return next((text for (text,) in world.rows(query, person.user.id)), None)


def photos(chat):
    return [message for message in from_bot(chat) if message.photo_id]


def since(chat, message):
    return [later for later in from_bot(chat) if later.id > message.id]
