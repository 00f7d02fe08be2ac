"""What people do. Nobody waits for the bot, and each move is entered in the ledger."""

from collections import defaultdict

from bot.chat import texts
from bot.chat.buttons import Action
from bot.chat.language import language
from tests.bot.stateful.scene import CHOICES, TOPIC, VOTING_BUTTONS, is_inside, sights_of
from tests.bot.world import from_bot

_OPTIONS = (
    ["rule=triadic", "rule=triadic-final", "", "", ""],
    ["collect=10m", "collect=2h", "collect=0", "", ""],
    ["vote=20m", "vote=3h", "vote=3d", ""],
    ["patience=1m", "patience=30m", "", ""],
    ["effort=quick", "effort=quick balls=30", "effort=thorough", "balls=1", "", ""],
    ["ties=remove", "", ""],
    ["quorum=3", "quorum=50%", *[""] * 6],
    ["each=1", "each=2", "each=0", "", ""],
    ["names=shown", "names=after", ""],
    ["record=open", ""],
    ["ask=group", ""],
    ["repeat=daily tz=UTC", "repeat=daily tz=UTC carry=rest", *[""] * 7],
    ["voters=admins", "voters=@user_p0 @user_p1, @user_p2 @user_p4", *[""] * 6],
    ["winners=2", "", "", "", ""],
)
_SETTINGS = (
    *("voters=@user_p1,@user_p2,@user_p3", "voters=default"),
    *("starters=admins", "starters=anyone", "newcomers=wait", "newcomers=wait", "newcomers=vote"),
    *("rule=triadic", "rule=default", "winners=2", "winners=default", ""),
)
_SAY = language("en")
_ENTRANCES = Action.JOIN, Action.VOTE_IN_PRIVATE
_REVIEW = (
    Action.REMOVE,
    Action.REWORD,
    Action.MERGE_PAGE,
    Action.MERGE,
    Action.WITHDRAW_FROM_VOTE,
    Action.LIKELY_PAIRS,
    Action.STOP_AUTHOR,
)
_SMALL_TALK = "thanks!", "ok", "A", "b", "1", "2", "yes", "replace", "👍", "just vote"
_PRIVATE_COMMANDS = "/start", "/start", "/status", "/proposals", "/withdraw", "/help"
_STEERING = {
    None: ["/again", "/again vote=1h", "/results", "/status", "/finish", "/history"],
    "collecting": ["/question Where?", "/question When?", "/extend 5m", "/cancel_election"],
    "voting": ["/extend 1h", "/finish", "/cancel_election", "/start_voting", "/status", "/results"],
}


class Moves:
    def __init__(self, scene, ledger):
        self.scene, self.ledger, self.random = scene, ledger, scene.random
        # Each run leans its own way, which reaches further than one mixture for all.
        self._leanings = defaultdict(lambda: self.random.choice([0.2, 1, 1, 3]))

    def make_one(self):
        """Mostly what the phase of some group's election calls for."""
        group = self.random.choice(self.scene.groups)
        phase, _ = self.scene.running_in(group)
        weights = {
            self.open: 0.3,
            self.steer: 1.2,
            self.undo_cancellation: 0.2,
            self.tap_card: 3,
            self.propose: 0.5,
            self.chat: 2,
            self.answer: 1,
            self.tap_visible: 4,
            self.tap_from_memory: 2,
            self.come_or_go: 1.5,
            self.intrude: 2.5,
            self.configure: 1,
            self.send_file: 0.1,  # Each starts a process.
        } | {
            None: {self.open: 10, self.steer: 4, self.undo_cancellation: 12},
            "collecting": {
                self.tap_card: 10,
                self.propose: 14,
                self.edit: 1,
                self.start_voting: 1.5,
            },
            "voting": {self.answer: 20, self.answer_together: 5, self.tap_card: 6},
        }[phase]
        leant = [weight * self._leanings[move] for move, weight in weights.items()]
        (move,) = self.random.choices(list(weights), leant)
        move(self.random.choice(self.scene.members_of(group)), group)

    def open(self, person, group):
        options = " ".join(filter(None, map(self.random.choice, _OPTIONS)))
        listed = self.random.choice(["", self._list("- "), self._list("- "), self._list("")])
        self._say(person, f"/start_election What next? {options}\n{listed}".strip(), group)

    def start_voting(self, _, group):
        self._say(self._organiser(group), self.random.choice(["/start_voting", "/finish"]), group)

    def steer(self, _, group):
        commands = _STEERING[self.scene.running_in(group)[0]]
        with_words = f"/add {self._list('- ')}", f"/withdraw {self._plan()}"
        command = self.random.choice([*commands, *with_words])
        self._say(self._organiser(group), command, group)

    def review(self, group):
        """Go one step further into the owner's review of the proposals."""
        owner = self.scene.owner
        screen = from_bot(owner.chat)[-1:]
        sights = [sight for message in screen for sight in sights_of(message)]
        if screen and _SAY(texts.REWORD_PROMPT) in screen[0].text:
            self._say(owner, self._plan())
        elif steps := [s for s in sights if s.press.action in _REVIEW or "Review" in s.label]:
            self._tap_any(owner, steps)
        else:
            self._tap_any(owner, self._visible(group), [Action.ORGANISE], last=1)

    def configure(self, person, group):
        person = self.random.choice([person, self.scene.owner, self.scene.owner])
        self._say(person, f"/settings {self.random.choice(_SETTINGS)}".strip(), group)

    def undo_cancellation(self, _, group):
        """Or take up another offer to the organiser: a run-off, or the start of the vote."""
        self._tap_any(
            self._organiser(group),
            self._visible(group),
            [Action.RESTORE, Action.RUN_OFF, Action.START_VOTE, Action.FILE],
            last=2,
        )

    def tap_card(self, person, group):
        self._tap_any(person, self._visible(group), _ENTRANCES, last=4)

    def propose(self, person, group):
        chat, command = self.random.choice(
            [(None, "")] * 4 + [(where, c) for where in (None, group) for c in ("/propose", "/add")]
        )
        photos = self._leanings["photos"]
        (kind,) = self.random.choices(
            ["text", "list", "photo", "album"], [8, 1, 3 * photos, photos]
        )
        if kind in ("text", "list"):
            twin = self.random.choice(["", "", "", "!"])
            words = self._plan() + twin if kind == "text" else self._list("- ")
            self._say(person, f"{command} {words}".strip(), chat)
            return
        album = f"album{len(self.scene.trail)}" if kind == "album" else None
        for place in range(3 if album else 1):
            number = self.random.randrange(8)
            caption = "" if place else f"{command} {f'Logo {number}' * (number % 2)}".strip()
            self._note(person, f"sends photo {number} {caption!r} {album or ''}", chat)
            self.ledger.note_words(person, caption)
            person.send_photo(b"\x89PNG%d" % number, caption, chat, album)

    def send_file(self, person, group):
        """Send a list whose other column is private, or tap the preview of an earlier one."""
        person = self.random.choice([person, self._organiser(group), self._organiser(group)])
        chat = self.random.choice([person.chat, group])
        if any(sight.press.action is Action.FILE for sight in self._visible(chat)):
            self._tap_any(person, self._visible(chat), [Action.FILE], last=4)
            return
        rows = "".join(f"{self._plan()},p{n}@example.org\n" for n in range(3))
        caption = "/add" if self.scene.running_in(group)[0] else "/start_election What next?"
        self._note(person, f"sends a file {caption!r} {rows!r}", chat)
        self.ledger.note_words(person, caption)
        topic = TOPIC if chat is group and group.is_forum else None
        person.send_document("list.csv", rows.encode(), caption, chat, thread_id=topic)

    def edit(self, *_):
        if self.scene.written:
            person, message = self.random.choice(self.scene.written[-8:])
            if message.chat is person.chat or is_inside(person, message.chat):
                command = message.text.split()[0] if message.text.startswith("/") else ""
                text = f"{command} {self._plan()}".strip()
                self._note(person, f"edits {message.text!r} to {text!r}", message.chat)
                self.ledger.note_words(person, text)
                person.edit(message, text)

    def chat(self, person, group):
        if self.random.random() < 0.8:
            self._say(person, self.random.choice([*_SMALL_TALK, *_PRIVATE_COMMANDS]))
        elif posts := from_bot(chat := self.random.choice([group, person.chat])):
            words = self.random.choice([self._plan(), "A"])
            self._say(person, words, chat, reply_to=self.random.choice(posts[-4:]))

    def answer(self, person, _):
        if self.random.random() < 0.1:
            for _ in range(self.random.choice([1, 1, 2])):
                self._say(person, self.random.choice(["A", "B", self._plan()]))
        else:
            self._tap_any(person, self._own_screens(person), VOTING_BUTTONS)

    def answer_together(self, _, group):
        """Whoever has no question goes to the card for one."""
        for person in self.scene.members_of(group):
            screens = self._own_screens(person)
            if any(sight.press.action in VOTING_BUTTONS for sight in screens):
                self._tap_any(person, screens, [*CHOICES, Action.KEEP_GOING])
            else:
                self._tap_any(person, self._visible(group), [Action.JOIN], last=1)

    def tap_visible(self, person, group):
        person = self.random.choice([person, person, self._organiser(group)])
        chat = self.random.choice([person.chat, person.chat, group])
        self._tap_any(person, self._visible(chat), last=10)

    def tap_from_memory(self, _, group):
        """Even someone who has left may still have the group on their screen."""
        person = self.random.choice([p for p in self.scene.people if p.user.id in group.statuses])
        chat = self.random.choice([person.chat, person.chat, group])
        self._tap_any(person, self.scene.seen[chat.id], last=self.random.choice([10, 30, 1_000]))

    def come_or_go(self, _, group):
        owner, person = self.scene.owner, self.random.choice(self.scene.people[:-1])
        ways = ["leaves", "is banned", "blocks the bot", "/forget_me"]
        way = self.random.choice(ways) if is_inside(person, group) else "joins"
        if way == "/forget_me":
            self._say(person, way, self.random.choice([None, group]))
            return
        self._note(person, way, group)
        if way == "joins":
            person.join(group)
        elif way == "leaves":
            person.leave(group)
        elif way == "is banned":
            owner.ban(group, person)
        else:
            person.block_bot()
        self.ledger.note_passage(person, group, way)

    def intrude(self, _, group):
        """With a forwarded link, as a reader of a public group, or with what a member was sent."""
        outside = [person for person in self.scene.people if not is_inside(person, group)]
        person = self.random.choice([self.scene.stranger, *outside, *outside])
        if self.random.random() < 0.5:
            self._tap_any(person, self._visible(person.chat), last=6)
        if group.username and self.random.random() < 0.5:
            self._tap_any(person, self._visible(group), last=6)
        elif self.scene.links and self.random.random() < 0.5:
            self._follow(person, self.random.choice(self.scene.links[-10:]))
        else:
            words = self._plan(), f"/propose {self._plan()}", "/start", "A"
            self._say(person, self.random.choice(words))

    def _organiser(self, group):
        """Now and then someone who only thinks so."""
        _, organiser_id = self.scene.running_in(group)
        members = self.scene.members_of(group)
        organisers = [person for person in members if person.user.id == organiser_id]
        return self.random.choice([self.scene.owner, *organisers] * 4 + members[:1])

    def _plan(self):
        number = self.random.randrange(14)
        return f"Plan {number}" if number else "https://example.org/plan"

    def _list(self, mark):
        return "\n".join(mark + self._plan() for _ in range(self.random.randint(2, 6)))

    def _visible(self, chat):
        return [sight for message in from_bot(chat) for sight in sights_of(message)]

    def _own_screens(self, person):
        shown_to = person.telegram.ephemerals.shown_to
        in_groups = (shown for group in self.scene.groups for shown in shown_to(person.user, group))
        return [sight for m in (*from_bot(person.chat), *in_groups) for sight in sights_of(m)]

    def _say(self, person, text, chat=None, **details):
        self._note(person, f"says {text!r}{' as a reply' * bool(details)}", chat)
        self.ledger.note_words(person, text)
        if chat in self.scene.groups and chat.is_forum:
            details["thread_id"] = details["reply_to"].thread_id if details else TOPIC
        self.scene.written.append((person, person.say(text, chat, **details)))

    def _tap_any(self, person, sights, actions=tuple(Action), last=1_000):
        sights = [sight for sight in sights if sight.press.action in actions][-last:]
        if not sights or person.chat.blocked:
            return
        sight, follows = self.random.choice(sights), self.random.random() < 0.9
        for _ in range(self.random.choices([1, 2], [9, 1])[0]):
            answer = person.tap(sight.message, sight.data)
            tap_id = next(reversed(person.telegram.open_taps))
            what = f"taps {sight.label!r} {sight.data} on #{sight.message.id} (tap {tap_id})"
            self._note(person, what, sight.message.chat)
            self.ledger.note_tap(person, sight, tap_id)
            if follows:
                answer.add_done_callback(lambda done: self._follow_if_link(person, done.result()))

    def _follow_if_link(self, person, answer):
        if answer.url:
            self.scene.links.append(answer.url)
            self._follow(person, answer.url)

    def _follow(self, person, url):
        self._say(person, f"/start {url.partition('?start=')[2]}")

    def _note(self, person, what, chat):
        where = f" in {chat.title}" if chat and chat is not person.chat else ""
        self.scene.note(f"{person.user.name} {what}{where}")
