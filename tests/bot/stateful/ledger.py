"""What people did and were told since the last audit, against what the database then gained."""

import json
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from bot.chat import texts
from bot.chat.buttons import Action
from bot.chat.language import language
from bot.chat.markup import side_mark
from bot.proposals.draft_screens import Choice
from tests.bot.stateful.scene import is_inside, sights_of
from tests.bot.world import from_bot

_SAY = language("en")
_NOTES = {
    Action.ANSWER: {_SAY(texts.ANSWER_SAVED), _SAY(texts.ALL_FOR_NOW)},
    Action.FAVOURITE: {_SAY(texts.ANSWER_SAVED)},
    Action.NO_PREFERENCE: {_SAY(texts.ANSWER_SAVED)},
    Action.UNDO: {_SAY(texts.ANSWER_UNDONE)},
}
_RECEIPTS = texts.PROPOSAL_SAVED, texts.PROPOSAL_REPLACED, texts.PROPOSAL_ADDED
_TAKES_BACK = re.compile(r"/(propose|withdraw|forget_me)")
_KEEPS_ALL = Choice.LEAVE, Choice.ADD, Choice.SPLIT, Choice.LIST
_ELECTIONS = "SELECT id, chat_id, organiser_id FROM elections"
_RUN_OFFS = "SELECT id FROM elections WHERE run_off_of"
_IN_A_RUN_OFF = f"SELECT 1 FROM members WHERE id = ? AND election_id IN ({_RUN_OFFS})"
# Where only entrants vote, a wording that the organiser changed comes back as voting starts.
_WORDING_CAME_BACK = """SELECT 1 FROM changes JOIN elections ON elections.id = election_id
    WHERE member_id = ? AND rule = 'triadic' AND length(key)"""
_EITHER, _NEITHER = "either", "no preference"

SHOWN_AS = """iif(photo_id IS NULL, text,
    '🖼 ' || iif(text = '', trim('Photo ' || ifnull(number, '')), text))"""


class Books(NamedTuple):
    """The rows that stand for what people did."""

    members: dict[int, tuple[int, int]]
    """The user and the chat, of those who have joined."""
    answers: dict[int, tuple[str, ...]]
    authors: set[tuple[int, int]]
    listed: set[int]
    elections: dict[int, tuple[int, int | None]]
    """The chat and the organiser."""
    settings: dict[int, str]
    enrolled: set[int]
    """The ids of all members, including those who have only tapped the card."""

    @classmethod
    def read(cls, world):
        members = world.rows(
            "SELECT members.id, user_id, chat_id FROM members"
            " JOIN elections ON elections.id = election_id WHERE joined"
        )
        answers = defaultdict(tuple)
        for member_id, choice in world.rows(
            f"SELECT member_id, {SHOWN_AS} FROM answers LEFT JOIN proposals"
            " ON proposals.election_id = answers.election_id AND number = choice ORDER BY position"
        ):
            answers[member_id] += (choice or _NEITHER,)
        return cls(
            {member_id: (user_id, chat_id) for member_id, user_id, chat_id in members},
            answers,
            set(world.rows("SELECT member_id, proposal_id FROM authors")),
            {key for (key,) in world.rows("SELECT id FROM proposals WHERE listed")},
            {key: rest for key, *rest in world.rows(_ELECTIONS)},
            dict(world.rows("SELECT chat_id, settings FROM chats WHERE settings IS NOT NULL")),
            {key for (key,) in world.rows("SELECT id FROM members")},
        )


class Ledger:
    def __init__(self, scene):
        self.scene = scene
        self.figures = Counter()
        self.absent = set()
        """Users whom the bot could not write to at some time since the last audit."""
        self._books = Books({}, defaultdict(tuple), set(), set(), {}, {}, set())
        self._may_have_configured = False
        self._newcomers = set()
        """Elections, with each user who first came to the group after it was seen to be open."""
        self._notes = {}
        self._deeds = defaultdict(list)
        self._took_back, self._removed = set(), set()
        self._receipts, self._outdated = [], set()
        self._were_inside, self._ever_inside, self._left_unheard = set(), set(), set()
        self._note_who_is_inside()
        self._ever_inside |= self._were_inside
        scene.world.telegram.on_call.append(self._note_call)
        scene.world.telegram.on_message.append(self._note_receipt)

    def note_words(self, person, text):
        self._may_have_configured |= text.startswith("/settings")
        if _TAKES_BACK.match(text):
            self._took_back.add(person.user.id)
        if text == "/forget_me":
            self.absent.add(person.user.id)
            self._left_unheard |= {  # That they had left is forgotten too.
                (person.user.id, group.title)
                for group in self.scene.groups
                if _is_opaque(group) and not is_inside(person, group)
            }
        # However often they type an answer, only one can count until the bot writes again.
        typed = None, ("typed below", max((m.id for m in from_bot(person.chat)), default=0))
        deeds = self._deeds[person.user.id]
        if not text.startswith("/") and deeds[-1:] != [typed]:
            deeds.append(typed)

    def note_tap(self, person, sight, tap_id):
        action, numbers = sight.press
        self._may_have_configured |= action is Action.GROUP_SETTING
        replaces = action is Action.SETTLE_DRAFT and numbers[1] not in _KEEPS_ALL
        restores = sight.label == _SAY(texts.MY_WORDING_BUTTON)
        if action in _NOTES:
            self._deeds[person.user.id].append((sight, tap_id))
        elif replaces or restores or action in (Action.WITHDRAW, Action.DROP, Action.BACK_TWIN):
            self._took_back.add(person.user.id)
            if replaces:  # A list that is read another way replaces the proposals that it names.
                listed = self.scene.world.rows("SELECT id, text FROM proposals WHERE listed")
                named = " ".join(sight.text.split())  # A receipt shows each on one line.
                self._removed |= {key for key, text in listed if " ".join(text.split()) in named}
        elif action is Action.STOP_AUTHOR and numbers[-1]:  # It does not say whose they are.
            written = self.scene.world.rows("SELECT proposal_id FROM authors")
            self._removed |= {key for (key,) in written} | {key for _, key in self._books.authors}
        elif action in (Action.REMOVE, Action.REWORD, Action.MERGE) and numbers[-1]:
            self._removed.add(numbers[0])
            self.figures[f"confirmed {action.name.lower()}"] += 1

    def note_passage(self, person, group, way):
        place = person.user.id, group.title
        if way == "blocks the bot":
            self.absent.add(person.user.id)
            return
        is_admin = group.bot_status == "administrator"
        is_announced = is_admin or not group.is_channel  # A channel has no service messages.
        if way == "joins":
            if place not in self._ever_inside and is_announced:
                here = (key for key, (chat, _) in self._books.elections.items() if chat == group.id)
                self._newcomers |= {(key, person.user.id) for key in here}
            self._were_inside.add(place)
            self._left_unheard.discard(place)
            return
        self.absent.add(person.user.id)
        is_secret_ban = way == "is banned" and not is_admin
        is_elsewhere = self.scene.untold_upgrade and group is self.scene.groups[0]
        if is_secret_ban or is_elsewhere or not is_announced:
            self._left_unheard.add(place)

    def audit(self):
        """Call this once the bot has handled every update."""
        before, now = self._books, Books.read(self.scene.world)
        self._check_answers(before, now)
        self._check_nothing_vanished(before, now)
        self._check_receipts()
        self._check_no_outsider_counts(before, now)
        self._check_settings_hold(before, now)
        self._check_only_voters_take_part()
        self._books, self._may_have_configured = now, False
        self._ever_inside |= self._were_inside
        for since_last_audit in self._deeds, self._took_back, self._removed, self._were_inside:
            since_last_audit.clear()
        self._note_who_is_inside()

    def _check_answers(self, before, now):
        for member_id, (user_id, _) in (now.members | before.members).items():
            user_ids = [user_id] if user_id or member_id in before.members else list(self._deeds)
            possible = {
                answers
                for author in user_ids or [None]
                for answers in self._outcomes(member_id, before.answers[member_id], author)
            }
            stored = now.answers[member_id]
            assert any(_agree(stored, answers) for answers in possible), (
                f"member {member_id} has the answers {stored}, and was promised one of {possible}"
            )

    def _outcomes(self, member_id, answers, user_id):
        """A typed answer has no note, and a tap's may be lost, so those may or may not count."""
        possible = {answers}
        for sight, tap_id in self._deeds.get(user_id, []):
            if sight and sight.press.numbers[0] != member_id:
                continue
            counted = {_after(sight, answers) for answers in possible}
            if tap_id not in self._notes:
                possible |= counted
            elif self._notes[tap_id] in _NOTES[sight.press.action]:
                possible = counted
                self.figures[f"acknowledged {sight.press.action.name.lower()}"] += 1
                self.figures["acknowledged in the group"] += bool(sight.message.receiver)
        return possible

    def _check_nothing_vanished(self, before, now):
        for member_id, proposal_id in before.authors - now.authors:
            is_meant = (
                before.members[member_id][0] in self._took_back or proposal_id in self._removed
            )
            assert is_meant, f"member {member_id} lost proposal {proposal_id} without asking"
        unlisted = before.listed - now.listed - self._removed
        assert not unlisted, f"the listed proposals {unlisted} vanished"

    def _check_receipts(self):
        """One that was on its way may tell of a proposal that has been taken back since."""
        world = self.scene.world
        self._outdated |= {p.user.id for p in self.scene.people if self._removed} | self._took_back
        promised = {receipt for user_id, receipt in self._receipts if user_id not in self._outdated}
        query = "SELECT election_id, text FROM proposals WHERE photo_id IS NULL AND NOT removed"
        # Its author may have sent it again in another case, which mends it.
        on_ballot = {(key, text.lower()) for key, text in world.rows(query)}
        lost = {(key, text) for key, text in promised if (key, text.lower()) not in on_ballot}
        assert not lost, f"{lost} had a receipt, and are not on the ballot"
        self.figures["receipts checked"] += len(promised)
        self._receipts.clear()
        if not world.count("outbox"):
            self._outdated.clear()

    def _check_no_outsider_counts(self, before, now):
        """A bot that is no admin hears of no ban, and finds out only if it may ask."""
        for member_id, (user_id, chat_id) in now.members.items():
            group = self.scene.group_of(chat_id)
            if user_id is None or (place := (user_id, group.title)) in self._were_inside:
                continue
            is_unheard = place in self._left_unheard
            came_in = member_id not in before.members
            # A run-off takes the first vote's members along, and checks each at their first tap.
            is_unchecked = _is_opaque(group) or self.scene.world.rows(_IN_A_RUN_OFF, member_id)
            assert not came_in or (is_unheard and is_unchecked), (
                f"{self.scene.name_of(user_id)} joined from outside {group.title}"
            )
            gained, lost = (
                {proposal for author, proposal in authors if author == member_id}
                for authors in (now.authors - before.authors, before.authors - now.authors)
            )
            proposed = len(gained) > len(lost & self._removed)  # A merge moves its authors.
            if self.scene.world.rows(_WORDING_CAME_BACK, member_id):
                proposed = False
            voted = now.answers[member_id] != before.answers[member_id]
            assert is_unheard or not (proposed or voted), (
                f"{self.scene.name_of(user_id)} took part from outside {group.title}"
            )

    def _check_settings_hold(self, before, now):
        """A setting that may have changed since the last audit is not held to."""
        if self._may_have_configured:
            return
        for key, (chat_id, organiser_id) in now.elections.items():
            settings = json.loads(before.settings.get(chat_id, "{}"))
            is_run_off = (key,) in self.scene.world.rows(_RUN_OFFS)  # It keeps its organiser.
            if (
                key not in before.elections
                and not is_run_off
                and settings.get("starters") == "admins"
            ):
                assert organiser_id in (None, self.scene.owner.user.id), f"a member opened {key}"
                self.figures["opened by an admin alone"] += 1
            if settings.get("newcomers") == "wait":
                query = (
                    "SELECT members.id, user_id FROM members JOIN elections ON elections.id = ?1"
                    " WHERE election_id = ?1 AND voters = 'anyone'"
                )
                for member_id, user_id in self.scene.world.rows(query, key):
                    is_new = member_id not in before.enrolled and (key, user_id) in self._newcomers
                    assert not is_new, f"a newcomer joined election {key}"

    def _check_only_voters_take_part(self):
        """The owner is the only admin, and nobody changes their username."""
        world = self.scene.world
        for key, voters, user_id in world.rows(
            "SELECT elections.id, voters, user_id FROM members"
            " JOIN elections ON elections.id = election_id WHERE voters != 'anyone' AND user_id"
        ):
            user = world.telegram.users[user_id]
            listed = world.rows("SELECT username FROM voter_lists WHERE election_id = ?", key)
            is_listed = user.username and (user.username.lower(),) in listed
            may_vote = user is self.scene.owner.user if voters == "admins" else is_listed
            assert may_vote, f"{user.name} is in election {key}, and is none of its voters"
            self.figures[f"{voters} voters checked"] += 1

    def _note_who_is_inside(self):
        self._were_inside |= {
            (person.user.id, group.title)
            for person in self.scene.people
            for group in self.scene.groups
            if is_inside(person, group)
        }

    def _note_call(self, call):
        if call.parameters.get("url"):  # A link comes with no note, and so promises nothing.
            return
        if call.method == "answerCallbackQuery":
            self._notes[call.parameters["callback_query_id"]] = call.parameters.get("text")

    def _note_receipt(self, message):
        lists = [sight for sight in sights_of(message) if sight.press.action is Action.LIST]
        if lists and any(_SAY(text) in message.text for text in _RECEIPTS):
            _, proposal, *_ = message.parts("blockquote")
            if not proposal.startswith("🖼"):
                self._receipts.append((message.chat.id, (lists[0].press.numbers[0], proposal)))


def plain_name(shown):
    for side in 0, 1:
        shown = shown.removeprefix(f"{side_mark(side)} ")
    return shown.removesuffix(f" ({_SAY(texts.PHOTO_LOST)})")


def _is_opaque(group):
    """Telegram may not have said who is in it. Alpha's old id stops working when it is upgraded."""
    return group.hides_members or (group.title, group.type) == ("Alpha", "supergroup")


def _after(sight, answers):
    if sight is None:
        return *answers, _EITHER
    action, numbers = sight.press
    if action is Action.UNDO:
        return answers[:-1]
    if sight.under_favourite:  # A skip leaves no answer.
        return (*answers, sight.label) if action is Action.FAVOURITE else answers
    is_choice = action is Action.ANSWER
    return *answers, plain_name(sight.quotes[-2:][numbers[2]]) if is_choice else _NEITHER


def _agree(stored, promised):
    same_length = len(stored) == len(promised)
    return same_length and all(b in (a, _EITHER) for a, b in zip(stored, promised, strict=True))
