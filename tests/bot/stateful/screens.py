"""What must be true of the private chats whenever the bot has nothing left to send."""

from collections import Counter

from bot.chat import texts
from bot.chat.buttons import Action
from bot.chat.language import language
from tests.bot.stateful.scene import sights_of
from tests.bot.world import from_bot

_VOTING_BUTTONS = Action.ANSWER, Action.NO_PREFERENCE, Action.UNDO, Action.KEEP_GOING
_RESTS = texts.DONE, texts.ALL_FOR_NOW, texts.COUNTED_FOR_OWN, texts.NOTHING_TO_ANSWER


class Screens:
    """The bot is excused for messages that it was never told of, or was kept from changing."""

    def __init__(self, scene, ledger):
        self.scene, self.ledger, self.world = scene, ledger, scene.world
        self._excused = set()
        self._excused_tokens = set()
        self._last_posted = {}
        self._read_up_to = 0
        self.world.telegram.on_message.append(self._note_message)
        self.world.telegram.on_call.append(self._note_call)

    def check(self):
        self._excuse()
        query = "SELECT chat_title FROM elections WHERE phase = 'voting'"
        allowed = Counter(title for (title,) in self.world.rows(query))
        for person in self.scene.people:
            live = [m for m in from_bot(person.chat) if _is_live(m) and m not in self._excused]
            titles = Counter(message.text.split()[1] for message in live)
            assert titles <= allowed, (
                f"{person.user.name} has the live messages {[message.id for message in live]}, "
                f"and the votes are {list(allowed)}"
            )
        for user_id, token in self._awaited():
            chat = self.world.telegram.chats[user_id]
            shown = {s.press.numbers[1:2] for m in from_bot(chat) for s in sights_of(m)}
            assert (token,) in shown or token in self._excused_tokens, (
                f"{self.scene.name_of(user_id)} cannot see the question {token}, which is awaited"
            )

    def _awaited(self):
        return self.world.rows(
            "SELECT user_id, token FROM members JOIN elections ON elections.id = election_id"
            " WHERE phase = 'voting' AND token AND reachable AND NOT has_left AND NOT away"
        )

    def _excuse(self):
        news, self._read_up_to = self.scene.trail[self._read_up_to :], len(self.scene.trail)
        gave_up = any("Gave up on" in line for line in news)
        if gave_up:
            self._excused_tokens.update(token for _, token in self._awaited())
        out_of_reach = "SELECT user_id FROM members WHERE has_left OR NOT reachable"
        absent = self.ledger.absent.union(*self.world.rows(out_of_reach))
        for person in self.scene.people:
            if gave_up or person.user.id in absent:
                self._excused.update(from_bot(person.chat))
        self.ledger.absent.clear()

    def _note_message(self, message):
        if message.sender is self.world.telegram.bot and not message.edits:
            self._last_posted[message.chat.id] = message

    def _note_call(self, call):
        if call.method.startswith("send"):
            posted = self._last_posted.pop(call.parameters["chat_id"], None)
            if posted and call.refusal:
                self._excused.add(posted)


def _is_live(message):
    rests = message.text.startswith("👥") and message.text.endswith(
        tuple(map(language("en"), _RESTS))
    )
    return rests or any(sight.press.action in _VOTING_BUTTONS for sight in sights_of(message))
