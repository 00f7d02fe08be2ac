"""Everything that the bot says, in English. Texts are Telegram HTML.

Write for people who have never heard of an urn, and end with what to do next. A text that can
answer a tap is shown as a plain note, so it takes no tags and at most 200 characters.
"""

from bot.chat.language import Plural, Text

# The bot's profile and menus
SHORT_DESCRIPTION = Text("Your group proposes, answers a few quick questions, and gets one result.")
DESCRIPTION = Text(
    "I help a group choose one of its own ideas. Everyone proposes, I ask each of you a few "
    "“this or that” questions in private, and I announce the proposal that a majority "
    "prefers. Add me to a group and send /start_election."
)
MENU_START_ELECTION = Text("Ask the group a question")
MENU_PROPOSE = Text("Make a proposal in public")
MENU_ADD = Text("Add more proposals")
MENU_QUESTION = Text("Correct the question")
MENU_AGAIN = Text("Hold the last election again")
MENU_STATUS = Text("See how far things have come")
MENU_START_VOTING = Text("Close proposals and start voting")
MENU_EXTEND = Text("Allow more time")
MENU_FINISH = Text("End this phase now")
MENU_CANCEL = Text("Cancel the election")
MENU_RESULTS = Text("Show the last result")
MENU_HISTORY = Text("List past results")
MENU_SETTINGS = Text("Group settings, for admins")
MENU_HELP = Text("How it works")
MENU_PROPOSALS = Text("Read the proposals, and back one")
MENU_WITHDRAW = Text("Take back my entry")
MENU_FORGET = Text("Erase my identity")

# Help
GREETING = Text(
    "👋 Hello! I help this group choose one of its own ideas: everyone proposes, and then answers "
    "a few quick questions in private.\n\nTo begin, send {command}"
)
HOW_IT_WORKS = Text(
    "<b>How it works</b>\n"
    "1. Someone asks the group a question.\n"
    "2. You send me your proposal in private, or just vote.\n"
    "3. I show you a few pairs of proposals, and you tap the better one.\n"
    "4. The group hears which proposal a majority prefers."
)
OPTIONS_HELP = Text(
    "The organiser can change the settings with ⚙️ on the card, or type them after the question:\n"
    "<code>{examples}</code>\n"
    "To offer proposals of your own, list them under the question, with a dash before each."
)
HOW_TO_BEGIN = Text(
    "Nothing is open for you right now. To join an election, tap the first button on its card in "
    "your group. To start one, add me to a group and send {command} there."
)
HOW_TO_START = Text("To start an election, add me to a group and send {command} there.")
GROUPS_ONLY = Text("That command works in a group. Add me to one, and send it there.")
PRIVATE_ONLY = Text("Please send me that command in our private chat.")
UNKNOWN_COMMAND = Text("I don't know that command. Send /help to see what I can do.")
EDITED_COMMAND = Text("Editing a message changes nothing. To use that command, send it anew.")
SLOW_DOWN = Text("That is too much at once, so I'm ignoring you for a minute. Then try again.")
UNKNOWN_BUTTON = Text("This button no longer does anything.")
WENT_WRONG = Text("Something went wrong on my side, and nothing was changed. Please try again.")
TAP_A_BUTTON = Text("Please tap one of the buttons above. Nothing has changed yet.")
GROUP_NOT_SERVED = Text(
    "Sorry, I only work in groups that my operator has chosen. To be added, send them this "
    "group's id: {chat_id}"
)

# Starting an election
MEMBERS_ONLY = Text("Only a member of this group can start an election here.")
TOO_MANY_ELECTIONS = Text("The limit of new elections in a day is {limit}. Please try tomorrow.")
QUESTION_BLANK = Text("I see no question there. Please type it first, as text.")
WHICH_ZONE = Text("🌍 Which time zone is that in? I'll remember it for this group.")
OTHER_ZONE_BUTTON = Text("Another…")
ZONE_SAVED = Text("🌍 This group's time zone is now {zone}. To change it, use <code>tz=</code>.")
ARE_LINES_PROPOSALS = Text("Are these lines proposals? If so, the organiser can tap below.")
NOT_READ_AS_SETTING = Text(
    "I couldn't read {words} as a time or a setting, so it is part of the question. To change "
    "either, use ⚙️ on the card."
)
TIME_IN_QUESTION = Text(
    "I took {words} as part of the question. If it is the time for proposing or for voting, use ⚙️ "
    "on the card, or add {collect} or {vote} next time."
)
SCHEDULE_IN_QUESTION = Text(
    "I took {words} as part of the question. To make an election repeat, start it with {option} at "
    "the time when it should open."
)
PHOTOS_NOT_LISTED = Text(
    "Photos sent with the question are not on the ballot. Send each with /add as its caption, or "
    "send me an album in private."
)
LINES_LEFT_OUT = Text(
    "The lines under the question don't fit in it: its limit is {limit} characters."
)
SEND_AS_COMMAND = Text("To use that, send it with the command: {command}")
CARRY_OFFER = Text("The organiser can bring back last time's proposals, without the winner.")
CARRY_LIMIT = Text("There is room for {limit} of the {count}, picked by chance.")
CARRY_BUTTON = Plural("♻️ Bring back {n} proposal", "♻️ Bring back {n} proposals")
ASK_QUESTION = Text("What should the group decide? Reply to this message with your question.")
ALREADY_RUNNING = Text("An election is already running here. Send /status to see it.")
NO_ELECTION = Text("No election is running here. To start one, send {command}")
WHICH_OF_THESE_ELECTIONS = Text("Several elections are running here. Which one do you mean?")
CONFIRM_AGAIN = Text("Open a new election on this question? You would be its organiser.")
ALREADY_ASKED = Text("I have already asked about that further down. Please answer there.")
QUESTION_TOO_LONG = Text("That question is too long ({length} of {limit} characters). Shorten it.")
OPTION_MISSPELT = Text("There is no option {name}. Did you mean {nearest}?")
OPTION_UNKNOWN = Text(
    "There is no option {name}. The options are: {names}. If it is part of your question, end the "
    "question with a question mark."
)
OPTION_MISPLACED = Text("The option {name} is inside your question. Please put it at the very end.")
OPTION_FOLLOWED = Text(
    "I can't read {words} after {option}. Please correct it, or move it into your question."
)
OPTION_TWICE = Text("The option {name} has two different values. Please keep one.")
OPTION_EMPTY = Text("The option {name} needs a value after the equals sign.")
OPTION_INVALID = Text("I can't use {option}. It can be: {allowed}.")
QUORUM_INVALID = Text(
    "I can't use {option}. Give a whole number of people, like <code>quorum=15</code>, or a share "
    "of the group up to 100%, like <code>quorum=40%</code>."
)
QUORUM_ABOVE_LIST = Text(
    "A quorum of {needed} can never be reached, because the voter list has only {size}. Lower the "
    "quorum, or list more voters."
)
GROUP_NOT_COUNTED = Text(
    "Telegram didn't tell me the size of this group, so I can't work out the quorum. Try again, or "
    "give a number of people in place of a share."
)
DURATION_NEEDS_UNIT = Text(
    "Is that {value} minutes, hours or days? Add a unit: <code>{value}m</code>, "
    "<code>{value}h</code> or <code>{value}d</code>."
)
DURATION_UNREADABLE = Text(
    "I can't read {value} as a length of time. Try <code>10m</code>, <code>1h30m</code> or "
    "<code>2 days</code>."
)
DURATION_OUT_OF_RANGE = Text("{value} is out of range: choose from 1 second to {days} days.")
TIME_UNREADABLE = Text(
    "I can't read {value} as a time. Try <code>10m</code>, <code>2 days</code>, "
    "<code>tomorrow</code> or <code>Friday 18:00</code>."
)
TIME_AMBIGUOUS = Text("{value} could be {one} or {other}. Please send the one you mean.")
TIME_UNCLEAR = Text("I'm not sure what {value} means. Did you mean {examples}? Please send that.")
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
NEEDS_A_LIST = Text(
    "To start the vote at once, I need two or more proposals. List them under the question, with "
    "a dash before each."
)
RULE_NEEDS_ENTRIES = Text(
    "Under the rule {rule}, members vote only if they first enter a proposal. Please use {one} or "
    "{other}."
)
ONE_WINNER_ONLY = Text(
    "The rule {rule} finds one winner and does not rank the rest, so it can't elect several. "
    "Please use {one} or {other}."
)

# The card
CARD_COLLECTING = Text("🗳 <b>Proposals wanted</b>")
CARD_SOON = Text("🗳 <b>Voting begins soon</b>")
CARD_VOTING = Text("🗳 <b>Voting is under way</b>")
CARD_FINISHED = Text("🗳 <b>This election is over</b>")
CARD_CANCELLED = Text("🗳 <b>This election was cancelled</b>")
PROPOSAL_COUNT = Plural("{n} proposal", "{n} proposals")
MEMBER_COUNT = Plural("{n} member taking part", "{n} members taking part")
PROPOSALS_CLOSE = Text("⏰ Proposals close: {moment}")
VOTING_ENDS = Text("⏰ Voting ends at the latest: {moment}")
VOTING_ENDS_AS_CHOSEN = Text("⏰ Voting ends: {moment}")
VOTING_LASTS = Text("⏳ Voting lasts: {duration}")
VOTING_BEGINS = Text("⏰ Voting begins: {moment}")
EXPECTED_QUESTIONS = Plural("👆 About {n} quick question each", "👆 About {n} quick questions each")
NAMES_ARE_HIDDEN = Text("🔒 Proposals sent in private are anonymous.")
NAMES_COME_AFTER = Text("🎭 Authors stay hidden in the vote. The result names those who win.")
NAMES_ARE_SHOWN = Text("👤 Proposals are shown with their authors' names.")
RECORD_IS_OPEN = Text(
    "⚠️ <b>Open record:</b> the answers given for each proposal will be public. Anyone who knows "
    "which proposal is yours can see how you answered."
)
RECORD_IS_NUMBERED = Text(
    "⚠️ <b>Open record:</b> each voter's answers will be public, under a number that only they know."
)
ANSWERS_ARE_SECRET = Text("🙈 Nobody here sees your answers. Only whoever runs this bot could.")
SEED_HASH = Text("Seed hash: {hash}")
CARD_CALL_TO_JOIN = Text("Tap below to propose an answer, or to back someone else's.")
CARD_CALL_TO_READ = Text("Tap below to read the list, and I'll write when voting begins.")
CARD_CALL_TO_VOTE = Text("If you entered a proposal, look for my questions in private.")
CARD_CALL_TO_ALL = Text("Tap below to propose an answer, or just to get your vote.")
CARD_ANYONE_MAY_VOTE = Text("Everyone in the group can vote, even without proposing. Tap below.")
SILENT_NOT_AWAITED = Text("💤 I won't wait for anyone who is silent for {duration}.")
SEVERAL_WILL_WIN = Text("🥇 Winners to be chosen: {count}")
TURNOUT_SO_FAR = Text("🙋 Have voted: {voted} of {members}")
TURNOUT_WITH_ENTRIES = Text(
    "💡 Entering a proposal counts too, so the turnout is {counted} of {members}."
)
QUORUM = Plural("🎯 Quorum: {n} voter.", "🎯 Quorum: {n} voters.")
QUORUM_SHARE = Plural("🎯 Quorum: {share}, or {n} voter.", "🎯 Quorum: {share}, or {n} voters.")
QUORUM_EXPLAINED = Text("With fewer, nobody wins.")
QUORUM_STILL_NEEDS = Plural(
    "It needs {n} more, or nobody wins.", "It needs {n} more, or nobody wins."
)
QUORUM_REACHED = Text("It has been reached.")
STILL_TIME_TO_VOTE = Text("🔔 <b>Reminder:</b> there is still time to vote. Tap below.")
LAST_CALL_UNTIL = Text("📣 <b>Last call!</b> Unless someone new takes part, voting ends: {moment}")
PROPOSALS_CLOSING = Text("⏳ <b>Proposals close soon.</b> Got one? Tap below.")
VOTING_IS_OPEN = Text("👆 <b>Voting has begun!</b> Everyone here can vote. Tap below.")
VOTING_IS_OPEN_TO_SOME = Text(
    "👆 <b>Voting has begun!</b> If you are one of the voters, tap below."
)
CARD_SUBSCRIBERS_MAY_VOTE = Text("Every subscriber can vote, even without proposing. Tap below.")
CARD_VOTERS_MAY_VOTE = Text("If you are one of the voters, tap below. You need no proposal.")
VOTERS_ADMINS = Text("👥 Voters: the group's admins only")
VOTERS_NAMED = Text("👥 Voters: only {names}")
VOTERS_COUNTED = Plural("👥 Voters: a list of {n} person", "👥 Voters: a list of {n} people")
NOT_ON_VOTER_LIST = Text(
    "Only the people on this election's voter list can propose or vote, and you are not on it. "
    "If that is a mistake, tell the organiser."
)
NOT_A_VOTING_ADMIN = Text(
    "This election is for the group's admins. Only those who are admins when voting starts can "
    "vote."
)
VOTERS_UNREADABLE = Text(
    "I can't read {value} as voters. Write <code>voters=anyone</code>, <code>voters=admins</code> "
    "or <code>voters=@ann,@ben</code>. For someone with no username, type @ and pick their name."
)
VOTERS_ERASED = Text(
    "The names on the voter list have been erased. Say who can vote, by adding "
    "<code>voters=@ann,@ben</code>, <code>voters=admins</code> or <code>voters=anyone</code> to "
    "the command."
)
TAP_TO_TAKE_PART = Text("To take part, tap below.")
REPLY_TO_CARD = Text("If that is a proposal, tap to put it on the ballot.")
VOTE_NOW_BUTTON = Text("👆 Vote")
CARD_SEE_RESULTS = Text("Send /results to see how it ended.")
JOIN_BUTTON = Text("✍️ Take part")
VOTE_BUTTON = Text("👆 Open my questions")
ORGANISE_BUTTON = Text("⚙️ Organise")
CANNOT_POST = Text(
    "I can't post this election's card in the group. Let me send messages there, and then send "
    "{command} in the group."
)
CANNOT_POST_IN_CHANNEL = Text(
    "I can't post or update this election's card. Please let me post in the channel again."
)
POSTED_HERE_INSTEAD = Text("I couldn't post this in the group, so please pass it on:")

# Joining and proposing
WELCOME = Text(
    "<b>Send me your proposal</b> as a text or a photo, or back one that is already there."
)
MAY_JUST_VOTE = Text(
    "Nothing to propose? That's fine: you're in, and I'll write when voting starts."
)
BACK_ONE_TO_VOTE = Text("To get your vote, open the list and back the proposal that you like best.")
ONLY_THE_ORGANISER_ADDS = Text(
    "In this election only the organiser adds proposals, so nothing changed. You can still vote."
)
USE_ADD = Text("Nothing changed. To put that on your list, send it with /add in front.")
JUST_VOTE_BUTTON = Text("🙋 I'll just vote")
JUST_VOTING = Text("✅ You're in. I'll write when voting starts.")
YOUR_ENTRY = Text("Your entry:")
PROPOSAL_SAVED = Text("✅ Your proposal is in:")
PROPOSAL_REPLACED = Text("✅ Your proposal is now:")
PROPOSAL_SHARED = Text("✅ Someone had the same idea, so you now back it together:")
PROPOSAL_BACKED = Text("✅ You now back:")
SAME_IDEA = Text("🤔 Same idea? This is on the ballot too:")
BACK_TWIN_BUTTON = Text("👍 Back that one, withdraw mine")
TWINS_CHANGED = Text("One of those two proposals has changed since, so I left them as they are.")
PROPOSAL_ADDED = Text("✅ Added to the ballot:")
FAVOURITE_CHOSEN = Text("⭐ Your favourite is now:")
ON_THE_BALLOT = Text("✅ That is on the ballot now.")
IT_REPLACES = Text("It replaces:")
STILL_ON_BALLOT = Text("Yours on the ballot:")
TAKEN_BACK = Text("🗑 Withdrawn:")
KEPT_FOR_OTHERS = Text("It stays on the ballot, since the organiser or another member wants it.")
MAY_STILL_VOTE = Text("You still get your vote. To propose something else, send it to me.")
OWN_HINT = Text("I count you as preferring the one with a ⭐ to all others. Tap one to choose it.")
OWN_LIMIT = Text("Proposals for each member in this election: at most {limit}.")
BALLOT_FULL = Text("Sorry, the ballot is full: its limit of proposals is {limit}. Please back one.")
WHAT_NEXT = Text("I'll write when voting starts. Got another idea? Just send it.")
PROPOSAL_BLANK = Text("That has no visible text, so nothing changed. Please type your proposal.")
PROPOSAL_NOT_TEXT = Text(
    "A proposal has to be text or a photo, not a file or a recording. Nothing changed."
)
UNKNOWN_KIND_OF_MESSAGE = Text(
    "I can't read this kind of message, so nothing changed. Please send plain text or a photo."
)
NO_PHOTOS_HERE = Text("This election began before I could take photos. Please send a text.")
ALBUMS_IN_PRIVATE = Text("In a group I may get only one photo of an album. Send albums in private.")
NEEDS_A_PROPOSAL = Text(
    "Put your proposal after the command, like <code>{command} Pizza</code>, or tap the card's "
    "first button to propose in private."
)
PROPOSAL_TOO_LONG = Text(
    "That is too long ({length} of {limit} characters), so nothing changed. Please shorten it."
)
PROPOSAL_WAS_REMOVED = Text("The organiser has removed that proposal. Please try another.")
PROPOSAL_GONE = Text("That proposal is no longer there.")
EDITS_ARE_IGNORED = Text(
    "Editing a message changes nothing. To change your proposal, send it anew."
)
ELECTION_FULL = Text("Sorry, this election is full: its limit of members is {limit}.")
PROPOSALS_CLOSED = Text("Voting has begun, so proposals can no longer be added or changed.")
ELECTION_OVER = Text("That election is over. You'll find the outcome in the group.")
NOT_IN_GROUP = Text(
    "This election is only for the members of its group. If you are one, tap the first button on "
    "the card there. An anonymous admin must first turn off “Remain anonymous”."
)
NOT_SEEN_IN_GROUP = Text(
    "This election is only for the members of its group. If you are one, send {command} there, and "
    "then try again."
)
JOIN_THE_DISCUSSION = Text(
    "This election is only for the members of its group. Join the discussion group first, and then "
    "tap the button again."
)
SUBSCRIBE_FIRST = Text(
    "This is for the channel's subscribers. Subscribe first, and then tap again."
)
SUBSCRIPTION_UNKNOWN = Text(
    "Telegram won't tell me if you subscribe to the channel. Please try again later, or ask its "
    "admins to check my rights there."
)
ANSWERED_IN_GROUP = Text("You'll find my answer in the group itself, not in these comments.")
NEEDS_OWN_ACCOUNT = Text(
    "I can't tell who you are while you post anonymously. Tap the card's first button instead, or "
    "turn off “Remain anonymous” in your admin rights."
)
POST_HAS_NO_AUTHOR = Text(
    "A channel's post doesn't tell me who you are. Tap the card's first button instead, or use "
    "/add to put it on the organiser's list."
)
OPEN_THE_CHAT = Text(
    "Your proposal counts, but I can't message you yet. If you proposed here, tap below and press "
    "Start, so that I can send you your questions."
)
WHICH_ELECTION = Text("Which election is this proposal for?")
NO_ENTRY = Text("You have no entry to withdraw.")
WITHDRAWN = Text("Your entry is withdrawn. To take part again, send me a proposal.")
REMOVED_BY_ORGANISER = Text("The organiser removed this proposal. You can send me another.")
MISSED_THE_START = Text(
    "Voting began before you entered a proposal, so I have no questions for you."
)
LIST_BUTTON = Text("📋 See the proposals")
WITHDRAW_BUTTON = Text("🗑 Withdraw")
OWN_BUTTON = Text("⭐ My proposals")
KEEP_BOTH_BUTTON = Text("➕ Keep both")  # noqa: RUF001
PHOTO = Text("Photo")
PHOTO_LOST = Text("no longer available")
NAMELESS = Text("A member")

# Asking what was meant
YOU_SENT = Text("You sent:")
IS_IT_A_PROPOSAL = Text("Is that a proposal? Nothing changes until you tap.")
REPLACE_OR_ADD = Text("If that is a proposal, tap what to do with it. If not, nothing changes.")
ONE_OR_SEVERAL = Plural(
    "Is that {n} proposal, or a single one? Nothing changes until you tap.",
    "Is that {n} proposals, or a single one? Nothing changes until you tap.",
)
WHICH_PHOTOS = Text("Which of these photos are proposals? Nothing changes until you tap.")
NOTHING_CHANGED = Text("👌 Nothing changed.")
DRAFT_GONE = Text("That is already settled. To change something, send it again.")
NEVER_TAPPED = Text(
    "Proposals have closed. This was still waiting for your tap, so it is not on the ballot:"
)
SOME_NEVER_TAPPED = Text(
    "Proposals have closed. Anything here that was still waiting for a tap is not on the ballot."
)
PROPOSE_IT_BUTTON = Text("✅ Propose it")
REPLACE_BUTTON = Text("🔁 Replace")
ADD_BUTTON = Text("➕ Add as another")  # noqa: RUF001
LEAVE_BUTTON = Text("Leave it")
SEPARATE_BUTTON = Plural("✅ {n} proposal", "✅ {n} separate proposals")
FIRST_FEW_BUTTON = Text("Only the first {count}")
FIRST_ONLY_BUTTON = Text("Only the first")
ONE_PROPOSAL_BUTTON = Text("One proposal")
AS_TYPED_BUTTON = Text("Keep the lines as typed")
NOT_IN_THE_LIST = Text("I left this out, as it is not part of the list:")

# Lists of proposals
LIST_HEADING = Text("<b>Proposals {first} to {last} of {total}</b>")
LIST_EMPTY = Text("There are no proposals yet.")
LIST_TAP_TO_BACK = Text("Tap one to back it, or send me your own.")
TAP_TO_BACK = Text("Tap one to back it.")
PREVIOUS_BUTTON = Text("◀️ Previous")
NEXT_BUTTON = Text("Next ▶️")
TYPE_TO_SEARCH = Text("🔎 To find one, type a word from it.")
TAP_TO_READ = Text("Tap a shortened one to read all of it.")
MATCHES = Text("<b>Proposals with “{words}”</b>")
NO_MATCHES = Text("No proposal has “{words}” in it. You can type another word.")
MORE_MATCHES = Text("There are more. Type a longer word, or two words, to narrow them down.")
MEANT_AS_PROPOSAL = Text("If you meant that as a proposal of your own, tap “Propose it”.")
BACK_IT_BUTTON = Text("👍 Make it my favourite")

# Reviewing proposals
TAP_TO_REVIEW = Text("Tap one to remove it, reword it or merge it with another.")
TAP_TO_MERGE = Text("Tap the proposal that should take the place of this one:")
PROPOSAL_MENU = Text(
    "What should happen to this proposal? Those who entered it will be told, and removing it "
    "cannot be undone."
)
REMOVE_BUTTON = Text("🗑 Remove")
REWORD_BUTTON = Text("✏️ Reword")
MERGE_BUTTON = Text("🔗 Merge")
LIKELY_PAIRS = Text("🔗 Some proposals look like the same idea. Tap a pair below to merge it.")
MORE_PAIRS_BUTTON = Text("More pairs")
OTHER_WORDING_BUTTON = Text("Keep the first wording")
WILL_BE_ASKED = Text("That is a real change, so their votes and names follow only if they agree.")
REWORD_PROMPT = Text("Send me the new wording for this proposal:")
CONFIRM_REWORDING = Text(
    "Change the first wording to the second? Those who entered it will be told."
)
CONFIRM_MERGE = Text(
    "Merge these two, and keep the second wording? Those who entered either will be told."
)
REWORDED = Text("✏️ The organiser reworded this proposal:")
MERGED = Text("🔗 The organiser merged this proposal with another:")
IT_NOW_READS = Text("It now reads:")
IF_YOU_AGREE = Text("If that suits you, you need do nothing.")
MY_WORDING_BUTTON = Text("↩️ Keep my wording")
FOLLOW_BUTTON = Text("✅ Accept the new wording")
FOLLOW_BY_TAPPING = Text(
    "The new wording counts as yours only if you accept it below. You can vote either way."
)
FOLLOW_OR_IT_COMES_BACK = Text(
    "The new wording counts as yours only if you accept it below. If you do nothing, the earlier "
    "one comes back as your entry when voting starts."
)
CHANGE_ACCEPTED = Text("✅ You accepted this wording:")
WORDING_IS_BACK = Text("✅ Your wording is back on the ballot:")
WORDING_CAME_BACK = Text("You did not accept the organiser's change, so this is your entry again:")
EDITED_BY_ORGANISER = Text("edited by the organiser")
REMOVED_TOO = Text("The organiser removed this proposal:")
OTHER_IS_ENTRY = Text("So that you can still vote, your other proposal is now your entry:")
CHOOSE_FAVOURITE_AGAIN = Text(
    "What else you proposed is still on the ballot. To choose a new favourite, tap below."
)
OFFER_TO_STOP = Text(
    "🗑 Removed. You can also stop its author from proposing for the rest of this election. They "
    "can still vote, and I won't say who they are."
)
STOP_BUTTON = Text("🚫 Stop its author")
STOP_AND_CLEAR_BUTTON = Text("🚫 Stop them and remove their others")
AUTHOR_STOPPED = Text("🚫 Its author can propose no more in this election.")
STOPPED_AND_CLEARED = Text(
    "🚫 Its author can propose no more in this election, and any others that only they wrote are "
    "removed."
)
STOPPED_FROM_PROPOSING = Text(
    "The organiser has stopped you from proposing in this election. You can still back a proposal "
    "from /proposals, and vote."
)

# Withdrawing a proposal from the vote
TAP_TO_WITHDRAW = Text("If one has become impossible, tap it to withdraw it from the vote.")
WITHDRAWN_MARK = Text("🚫 Withdrawn:")
RULE_CANNOT_WITHDRAW = Text(
    "This election's rule has no ranking to fall back on, so nothing can be withdrawn from its "
    "vote. You can cancel the election and hold it again."
)
CONFIRM_WITHDRAWAL = Text(
    "Withdraw this from the vote for good? It can then no longer win, and the group will be told "
    "that you did it."
)
ONE_WOULD_BE_LEFT = Text("Only one proposal would be left, so the vote would end at once.")
WHICH_TO_WITHDRAW = Text("Tap the proposal that you mean. Nothing has changed yet.")
WITHDRAW_HOW = Text(
    "Name a proposal on the ballot after the command, like <code>{command} Pizza</code>, or tap ⚙️ "
    "on the card to pick it from the list."
)
REMOVE_IN_PANEL = Text("Voting has not begun. To remove a proposal, tap ⚙️ on the card.")
ALREADY_WITHDRAWN = Text("That proposal is already withdrawn.")
WITHDRAWN_BY = Text("🚫 {name} withdrew this proposal from the vote, so it can no longer win:")

# Voting
VOTING_STARTED = Text("Voting has begun. I'm sending the first questions in private.")
ALREADY_VOTING = Text("Voting has already begun.")
NOT_YET_VOTING = Text("Voting has not begun yet.")
IT_IS_CLOSE = Text("⚖️ It's close, and your answer could decide it.")
A_FEW_MORE_BUTTON = Text("👍 A few more")
WHICH_OF_TWO = Text("<b>Which of these two?</b>")
REPEAT_VOTE = Text(
    "🔁 Three proposals tied with one vote each, so I'm asking once more. You may keep your answer "
    "or change it. If they tie again, all three lose ground."
)
QUESTION_PROGRESS = Text("Question {number} · election {percent}% done")
FIRST_ANSWER_STANDS = Text("You need do nothing: your first answer stands unless you change it.")
SITTING_PROGRESS = Text("Question {number}")
NO_PREFERENCE = Text("🤷 No preference")
UNDO_BUTTON = Text("↩️ Undo")
ANSWER_UNDONE = Text("Undone. Please answer again.")
TAP_TO_ANSWER = Text("To answer, tap a button under this question, or type A or B.")
DONE = Text(
    "✅ Thank you, that's all for now! The result will appear here and in the group. I'll write "
    "again only if it's close."
)
COUNTED_FOR_OWN = Text(
    "✅ Voting has begun. There are just two proposals, so I've counted you for the one you "
    "entered. The result will appear here and in the group."
)
VOTE_IS_SPENT = Text("You asked me to forget you during this vote, so you can't vote in it again.")
GENTLE_REMINDER = Text("⏳ The group is waiting for your vote. It takes just a few taps.")
ANSWER_SAVED = Text("Saved ✓")
ALL_FOR_NOW = Text(
    "✅ Thank you, that's all for now. I'll write if I need you again, and the result will be "
    "posted in the group."
)
NOTHING_TO_ANSWER = Text("I have no question for you right now. I'll write when I do.")
STALE_QUESTION = Text("That question is already settled, so this tap changed nothing.")
NOT_YOUR_BUTTON = Text("This button isn't yours, so this tap changed nothing.")
NOT_AN_ENTRANT = Text("Voting has begun, and only those who entered a proposal are asked.")
REMINDER = Text(
    "⏳ The group is waiting for your answer to this. If you're busy, I'll soon ask someone else "
    "in your place."
)
LAST_REMINDER = Text("⏰ Your answer is still needed, and voting ends soon: {moment}")
OFFER_MORE = Text(
    "Everyone who is here has done their share, and the race is still close. Could you answer a "
    "few more?"
)
KEEP_GOING_BUTTON = Text("👍 Keep going")
THANKS_FOR_MORE = Text("Thank you! More questions are on their way.")
VOTING_IS_OVER = Text("Voting is over. Thank you! You'll find the outcome in the group.")
VOTE_CANCELLED = Text("Voting is over: this election was cancelled.")
YOURS_WON = Text("🎉 <b>Your proposal won!</b>")
ENTRY_NUMBER = Text("You are entry <b>{number}</b> in this election's public record.")
VOTER_NUMBER = Text("Your answers are those of voter <b>{number}</b> in the public record.")

# The favourite question
WHICH_FAVOURITE = Text("<b>Which is your favourite?</b>")
THEN_A_FEW_PAIRS = Text("Tap one. A few quick pairs follow, and you can stop whenever you like.")
SKIP_BUTTON = Text("🤷 Skip")

# Asking in the group
VOTE_IN_PRIVATE_BUTTON = Text("💬 Vote in private")
DONE_IN_GROUP = Text("✅ Thank you, that's all! Watch this group for the result.")
WENT_ON_IN_PRIVATE = Text(
    "This question is already settled: you finished voting in our private chat. To answer more or "
    "change an answer, open that chat."
)
LOOK_AGAIN_LATER = Text(
    "✅ That's all for now. I can't call you back here, so tap the card later for any more."
)

# The organiser
PANEL_TURNOUT = Text("🙋 Have voted: {voted} · still awaited: {awaited}")
REFRESH_BUTTON = Text("🔄 Refresh")
HELD_UP = Plural(
    "💤 Only {n} silent member holds up the result. I'll wait until the deadline, unless the "
    "organiser finishes now.",
    "💤 Only {n} silent members hold up the result. I'll wait until the deadline, unless the "
    "organiser finishes now.",
)
GONE_QUIET = Text(
    "💤 The vote has gone quiet: {voted} of {members} have voted. I'll wait until the deadline, "
    "unless the organiser finishes now."
)
NO_LONGER_WAITING = Text("I am no longer waiting for votes on this:")
FINISH_SO_SOON = Text("Voting has only just begun, and people need time to answer. End it anyway?")
FINISH_FINAL_PROMPT = Text("End voting now? The result will rest on the answers given so far.")
ENDED_BY_ORGANISER = Text("🏁 Voting was ended early:")
QUESTION_BUTTON = Text("✏️ Question")
QUESTION_PROMPT = Text("Send me the corrected question. Those who have proposed will be told.")
QUESTION_HOW = Text("Put the question after the command, like <code>{command} Lunch?</code>")
IS_IT_THE_QUESTION = Text("Make this the question?")
NOT_AN_EXTENSION = Text("That is before the present deadline, so nothing changed.")
QUESTION_CHANGED = Text("✏️ The organiser corrected the question:")
ONLY_QUESTION_FOLLOWS = Text(
    "An edit can change only the question. For the settings use ⚙️ on the card, and for more "
    "proposals use /add."
)
EXTEND_HOW_MUCH = Text("Say how much more time, like <code>{command} 2h</code>.")
LISTED = Plural("✅ Added {n} proposal:", "✅ Added {n} proposals:")
ALREADY_LISTED = Plural("{n} of these was there already.", "{n} of these were there already.")
LIST_TOO_LONG = Text("That would list {count} proposals, and the limit is {limit}. None was added.")
FILE_HOLDS = Plural("📄 This file has {n} proposal:", "📄 This file has {n} proposals:")
FILE_COLUMN_HOLDS = Plural(
    "📄 Column {column} of this file has {n} proposal:",
    "📄 Column {column} of this file has {n} proposals:",
)
FILE_HEADER = Text("I skipped its heading:")
FILE_COLUMN_HIDDEN = Text(
    "I'm not showing them here, in case they are private. Once added, everyone can read them."
)
FILE_LEFT_OUT = Plural(
    "I left out {n} row that is longer than {limit} characters.",
    "I left out {n} rows that are longer than {limit} characters.",
)
FILE_ENCODING_GUESSED = Text("If any letters look wrong, save it as UTF-8 and send it again.")
FILE_AWAITS_TAP = Text("Nothing is added until you tap.")
FILE_AWAITS_START = Text("The election starts when you tap.")
FILE_ADD_BUTTON = Plural("✅ Add {n} proposal", "✅ Add {n} proposals")
FILE_START_BUTTON = Plural("✅ Start with {n} proposal", "✅ Start with {n} proposals")
COLUMN_BUTTON = Text("Column {column}")
SKIP_FIRST_ROW_BUTTON = Text("Skip the first row")
KEEP_FIRST_ROW_BUTTON = Text("Keep the first row")
FILES_FOR_ORGANISERS = Text(
    "Only the organiser and admins can add a list from a file. Please type your proposal instead."
)
FILE_NEEDS_QUESTION = Text(
    "Reply to the file with the question too, like <code>{command} Lunch?</code>"
)
FILE_OF_ANOTHER_KIND = Text(
    "I can read a list only from a .txt, .csv, .tsv or .xlsx file. Please save it as one of those."
)
FILE_TOO_LARGE = Text("That file is too large: the limit is 1 MB. Please send only the list.")
FILE_HOLDS_TOO_MUCH = Text(
    "That file is too large once it is opened. Please copy only the list into a new file."
)
FILE_UNREADABLE = Text(
    "I can't read that file: it is damaged, or not what its name says. Please save it again as "
    ".csv or .xlsx."
)
FILE_LOCKED = Text(
    "I can't read that file: it has a password, or is in Excel's old format. Please save it as "
    ".xlsx with no password."
)
FILE_EMPTY = Text("I found no proposals there: the list is empty. Nothing changed.")
FILE_ROWS_TOO_LONG = Text(
    "Every row is longer than {limit} characters. Please put each proposal on its own row."
)
FILE_NOT_FETCHED = Text("I couldn't download that file, so nothing changed. Please try again.")
FILES_UNAVAILABLE = Text(
    "This bot's server doesn't let me download files. Please paste the list as text instead."
)
RESTORED = Text("↩️ The cancellation was undone, and this election goes on:")
ALREADY_RESTORED = Text("This election is running again.")
TOO_LATE_TO_RESTORE = Text("It is too late to undo that. /again opens a new election like it.")
ANOTHER_IS_RUNNING = Text("Another election is running here now. End that one first.")
ORGANISERS_ONLY = Text(
    "Sorry, only the organiser or an admin of the group can do that. An anonymous admin can send "
    "the command in the group."
)
ADMINS_ONLY = Text("Only an admin of the group can do that. Please ask one.")
CHANNEL_ADMINS_ONLY = Text("Sorry, only an admin of the channel can do that.")
TURNING_AWAY = Text(
    "⚠️ This election is full, so I'm turning people away. Its limit of members is {limit}."
)
ADMIN_DECIDED = Text("An admin of the group decided that, so only an admin can change it.")
PANEL = Text("⚙️ <b>Organise</b>")
PANEL_VOTE = Text("⏳ Voting lasts at most: {duration}")
PANEL_EFFORT = Text("💪 Effort: {effort}")
EFFORT_QUICK = Text("quick, up to {cap} questions each")
EFFORT_NORMAL = Text("normal, up to {cap} questions each")
EFFORT_THOROUGH = Text("thorough, up to {cap} questions each")
COLLECT_BUTTON = Text("⏰ Proposal time")
COLLECT_PROMPT = Text("How long from now should proposals stay open?")
VOTE_TIME_BUTTON = Text("⏳ Voting time")
VOTE_TIME_PROMPT = Text("How long may voting last? It ends as soon as there is a result.")
VOTE_TIME_STANDS_PROMPT = Text(
    "How long should voting last? It then ends sooner only if everyone has voted."
)
EXTENSION_STANDS = Text("Voting then runs until the new time, unless everyone has voted sooner.")
EFFORT_BUTTON = Text("💪 Effort")
EFFORT_PROMPT = Text("More questions make the result more reliable. How much may I ask?")
NAMES_BUTTON = Text("👤 Names")
NAMES_PROMPT = Text("Show who wrote each proposal? Those who joined anonymously stay anonymous.")
HIDE_NAMES_BUTTON = Text("Hide names")
SHOW_NAMES_BUTTON = Text("Show names")
NAMES_AFTER_BUTTON = Text("Only the winners', at the end")
ADD_ITEMS_BUTTON = Text("💡 Add proposals")
ADD_ITEMS_PROMPT = Text("Send me what to add to the ballot, with one proposal on each line.")
EXTEND_BUTTON = Text("⏩ Extend")
EXTEND_PROMPT = Text("How much more time?")
REVIEW_BUTTON = Text("📋 Review proposals")
START_VOTING_BUTTON = Text("▶️ Start voting")
START_VOTING_PROMPT = Text("Close proposals and start voting now?")
START_NOW_BUTTON = Text("▶️ Start the vote now")
VOTE_STARTED_NOTE = Text("The ballot is closed. Look at the card for what comes next.")
FINISH_BUTTON = Text("🏁 Finish now")
FINISH_PROMPT = Text("End voting now? Votes that are still missing will be drawn by lot.")
CANCEL_BUTTON = Text("✖️ Cancel election")
CANCEL_PROMPT = Text("Cancel the election? Nothing will be chosen.")
YES_BUTTON = Text("Yes")
RETURN_BUTTON = Text("↩️ Back")
CANCELLED = Text("This election was cancelled:")

# Repeats
REPEATS_DAILY = Text("🔁 Repeats every day, until the organiser stops it below. Next: {moment}")
REPEATS_WEEKLY = Text("🔁 Repeats every week, until the organiser stops it below. Next: {moment}")
REPEATS_MONTHLY = Text("🔁 Repeats every month, until the organiser stops it below. Next: {moment}")
STOP_REPEATING_BUTTON = Text("⏹ Stop repeating")
REPEAT_NEEDS_ZONE = Text(
    "🌍 I don't know this group's time zone, so the repeats won't follow summer time. An admin can "
    "tell me, like <code>/settings tz=Berlin</code>"
)
REPEAT_MISSED = Text("🔁 I couldn't open this election on time, so it waits until: {moment}")
TOO_MANY_SERIES = Text(
    "This group already has {limit} repeating elections, which is the limit. To stop one, send "
    "/status when no election is running."
)
REPEAT_STOPPED = Text("⏹ This election will no longer repeat:")
REPEAT_REPLACED = Text("⏹ The new election repeats in place of this one:")
STOPPED_FOR_SILENCE = Text("⏹ Nobody voted three times in a row, so this no longer repeats:")
STOPPED_FOR_ORGANISER = Text(
    "⏹ Its organiser may no longer start elections here, so this no longer repeats:"
)
STOPPED_FOR_LIST = Text("⏹ Fewer than two proposals are left, so this no longer repeats:")
STOPPED_FOR_VOTERS = Text("⏹ Nobody is left on the voter list, so this no longer repeats:")
NO_LONGER_REPEATS = Text("That election no longer repeats.")

# A group's settings
SETTINGS_TITLE = Text("⚙️ <b>This group's settings</b>")
ANYONE_STARTS = Text("🗳 Anyone may start an election.")
ADMINS_START = Text("🗳 Only admins may start an election.")
NEWCOMERS_VOTE = Text("👋 Newcomers may take part at once.")
NEWCOMERS_WAIT = Text("👋 Whoever joins during an election waits for the next.")
GROUP_DEFAULTS = Text("📌 New elections start with: {options}")
SETTINGS_HOW = Text(
    "To change something, tap below, or type it like <code>/settings starters=admins vote=2h</code>"
)
ANYONE_STARTS_BUTTON = Text("Let anyone start")
ADMINS_START_BUTTON = Text("Only admins start")
NEWCOMERS_VOTE_BUTTON = Text("Let newcomers vote")
NEWCOMERS_WAIT_BUTTON = Text("Newcomers wait")
DEFAULTS_BUTTON = Text("📌 Defaults for elections")
USUAL_BUTTON = Text("As usual")
EXPERT_BUTTON = Text("🛠 For experts…")
EACH_BUTTON = Text("💡 Ideas per member")
ONLY_THE_LIST = Text("None")
WINNERS_BUTTON = Text("🥇 How many win")
VOTERS_BUTTON = Text("🙋 Who can vote")
EVERY_MEMBER = Text("Every member")
ONLY_ADMINS = Text("Only admins")
ASK_BUTTON = Text("💬 Where to vote")
IN_PRIVATE = Text("In private")
IN_THE_GROUP = Text("In the group")
REPEAT_BUTTON = Text("🔁 How often")
JUST_ONCE = Text("Just once")
EVERY_DAY = Text("Every day")
EVERY_WEEK = Text("Every week")
EVERY_MONTH = Text("Every month")
CARRY_OPTION_BUTTON = Text("♻️ Next time's list")
THE_SAME_LIST = Text("The organiser's list again")
WHAT_DID_NOT_WIN = Text("Everything that did not win")
RECORD_BUTTON = Text("🧾 Record of answers")
KEEP_PRIVATE = Text("Keep it private")
PUBLISH_IT = Text("Publish it")
LANGUAGE_BUTTON = Text("🌍 Language")
RULE_BUTTON = Text("Voting rule")
TIES_BUTTON = Text("When three are level")
ASK_AGAIN = Text("Vote once more")
DO_NOT_ASK_AGAIN = Text("No second vote")
SETTINGS_FOR_ADMINS = Text("Only an admin of the group can change its settings. Please ask one.")
SETTING_UNREADABLE = Text(
    "I see no setting there. Type it like <code>starters=admins</code>, or send /settings alone."
)
TIME_COMES_ONCE = Text(
    "{value} comes only once, so it can't be a default. Try <code>2 days</code> or "
    "<code>Friday 18:00</code>."
)
ONLY_ADMINS_START = Text("In this group only admins start elections. Please ask one of them.")
NEWCOMER_MUST_WAIT = Text(
    "Welcome! This election began before you joined, so it's not open to you. See you in the next!"
)

# The result
WINNER = Text("🥇 <b>Winner</b>")
WINNERS = Text("🥇 <b>Winners</b>, best first")
WINNERS_IN_NO_ORDER = Text("🥇 <b>Winners</b>")
WON_COMPARISONS = Plural(
    "Preferred in {won} of {n} comparison.", "Preferred in {won} of {n} comparisons."
)
WON_UNCOMPARED = Text("It came through the draws without being put to anyone.")
WON_UNOPPOSED = Text("It was the only proposal.")
OTHERS_WITHDRAWN = Text("Every other proposal was withdrawn.")
ROOM_FOR_ALL = Text("There were enough places for every proposal.")
WON_EMPTIED_URN = Text("The last three proposals tied, so this one was picked in a draw.")
HEAD_TO_HEAD = Text("<b>Head to head, in people</b>")
WINNERS_HEAD_TO_HEAD = Text("<b>Head to head, in people,</b> against the best one that lost")
AHEAD_OF = Text("✅ {won} to {lost} over {rival}")
LEVEL_WITH = Text("🟰 {won} to {lost}, level with {rival}")
BEHIND = Text("🔻 {won} to {lost}, behind {rival}")
AND_UNCOMPARED = Plural(
    "{score}, and {n} did not compare them", "{score}, and {n} did not compare them"
)
AND_NO_PREFERENCE = Plural(
    "{score}, and {n} had no preference", "{score}, and {n} had no preference"
)
FEW_COMPARED = Text("❔ few compared it with {rival}: only {compared} of {turnout} voters")
BEAT_THE_REST = Text("It beat every other proposal, head to head.")
EACH_BEAT_THE_REST = Text("Each of them beat every other proposal that was not elected.")
RESULT_IS_CLEAR = Text(
    "This is an estimate, as not everyone compared every pair. The lead is clear."
)
RESULT_IS_LIKELY = Text(
    "This is an estimate, as not everyone compared every pair. It is likely, but not certain."
)
RESULT_IS_TOO_CLOSE = Text(
    "This is an estimate, as not everyone compared every pair. It is too close to call, so this "
    "is only my best guess."
)
IT_IS_A_TIE = Text("⚖️ It is a <b>tie</b> between {winner} and {rival}.")
DRAW_CHOSE = Text("{winner} was picked in a draw.")
URN_CHOSE = Text("The small votes between randomly drawn proposals settled it for {winner}.")
RIVAL_LOST = Text("No draw was needed: {winner} did better against the other proposals.")
TIE_WITHOUT_COUNTS = Text("It was a tie, so chance decided: this one was picked in a draw.")
CIRCLE_OF = Text("🔄 The vote ran in a circle, so no proposal beats all the others: {circle}.")
LOSES_TO = Text("{loser} loses to {winner}")
SMALLEST_DEFEAT = Text("{winner} wins because it lost by the least.")
WINNERS_LEVEL = Text("{one} and {other} are level with each other.")
KIND_COUNTED = Text("The result is counted: the answers leave no doubt.")
KIND_TIED = Text("The result is a tie.")
KIND_CIRCLE = Text("The vote ran in a circle.")
KIND_DRAWN = Text("The draws chose the winner, although a rival is ahead of it.")
RIVAL_OUTWEIGHED = Text(
    "A rival is ahead among those who compared the two, but it does no better overall."
)
RIVAL_UNPROVEN = Text("A rival is ahead, but too few compared the two for that to count.")
RIVAL_WITHOUT_FINAL = Text("A rival is ahead, but this election's rule goes by the draws alone.")
CHANCE_DECIDED = Text("Nobody chose between it and its rivals, so chance decided.")
FEW_VOTED = Text("⚠️ Few voted, so this may not be what most members prefer.")
AGAIN_BUTTON = Text("🔁 Hold it again")
ITS_NUMBER = Text("It is proposal {number}.")
VOTERS = Text("Turnout: {voted} of {members} members voted.")
ONLY_PROPOSED = Plural(
    "{n} of them only proposed, and answered nothing. They count for their own proposal.",
    "{n} of them only proposed, and answered nothing. Each counts for their own proposal.",
)
COUNTS_WITHHELD = Text("With so few voters, counts would show how each voted, so I give none.")
ANSWERS_GIVEN = Text("{answered} of {members} members answered. Answers given: {answers}.")
IN_THE_DRAWS = Text("🎲 Under this rule, many small votes between randomly drawn proposals decide.")
CLOSED_AT = Text("🕒 Voting closed: {moment}")
QUORUM_WAS = Text("👥 Quorum: {needed} had to vote")
QUORUM_MISSED = Text("Too few voted to reach the quorum of {needed}, so nothing was chosen.")
QUORUM_WITHOUT_A_VOTE = Text(
    "There were too few proposals to hold a vote, so the quorum of {needed} was not reached, and "
    "nothing was chosen."
)
RUN_OFF_BUTTON = Text("⚖️ Run-off")
IS_A_RUN_OFF = Text("⚖️ This is a run-off between the two closest proposals.")
RUN_OFF_CHOSE = Text("⚖️ A run-off followed, and it chose {winner}")
FIRST_RESULT_STANDS = Text("⚖️ This was a run-off, so the first result stands.")
RUN_OFF_HELD = Text("That result already has a run-off. Send /status or /history to see it.")
RUN_OFF_RESULT_BUTTON = Text("⚖️ See the run-off")
FIRST_VOTE_BUTTON = Text("⚖️ See the first vote")
BY_STAND_INS = Plural(
    "{n} vote was cast by a stand-in, for a member who was away or had done their share.",
    "{n} votes were cast by stand-ins, for members who were away or had done their share.",
)
BY_LOT = Plural(
    "{n} vote was missing at the end, and was drawn by lot.",
    "{n} votes were missing at the end, and were drawn by lot.",
)
NO_PROPOSALS = Text("Nobody proposed anything, so there is no winner.")
NO_ANSWERS = Text("Nobody answered any question, so there is no winner.")
TRY_AGAIN = Text("To try again, send {command}")
NO_RESULTS = Text("No election has finished here yet.")
RANKED_CHART_CAPTION = Text("The top of the ranking, head to head, in people.")
RIVALS_CHART_CAPTION = Text("The winner against its nearest rivals, in people.")
CHART_CAPTION = Text(
    "The winner against its nearest rivals, and how support moved as the votes were drawn. "
    "/results lists all the proposals."
)
RECORD_CAPTION = Text(
    "The full record. Anyone can check it with <code>triadbot verify</code>.\n"
    "Seed hash: {seed_hash}\nSeats hash: {seats_hash}"
)

# The ranking
RANKING_BUTTON = Text("📊 Ranking")
RANKING_HEADING = Text("<b>Places {first} to {last} of {total}</b>")
THE_NEXT = Text("the next")
TOO_CLOSE_KEY = Text("≈ means too close to call between that place and one above it.")
RANKING_IS_BELOW = Text("You'll find the ranking at the end of this chat.")
RESULT_BUTTON = Text("🏆 Result")

# The spreadsheet
SPREADSHEET_BUTTON = Text("📎 Spreadsheet")
SPREADSHEET_CAPTION = Text("Here is the result, with a row for each proposal.")
SPREADSHEET_FOR_ORGANISERS = Text(
    "Sorry, only the organiser or an admin of the group can get the spreadsheet. Please ask them."
)
COLUMN_PLACE = Text("Place")
COLUMN_PROPOSAL = Text("Proposal")
COLUMN_FOR_PROPOSAL = Text("Prefer it")
COLUMN_FOR_WINNER = Text("Prefer the first")
COLUMN_UNKNOWN = Text("Did not compare them")
COLUMN_NOTE = Text("Note")
COLUMN_NO_PREFERENCE = Text("No preference")
COLUMN_OVER_NEXT = Text("Prefer it to the next")
COLUMN_UNDER_NEXT = Text("Prefer the next")
COLUMN_UNKNOWN_WITH_NEXT = Text("Did not compare it with the next")
COLUMN_LEVEL_WITH_NEXT = Text("No preference between it and the next")
NOTE_WINNER = Text("Winner")
NOTE_TOO_CLOSE = Text("Too close to call with a place above")
NOTE_TIED = Text("Tied with a winner")
NOTE_WITHDRAWN = Text("Withdrawn")

# History
HISTORY_HEADING = Text("🗂 <b>Past results, {first} to {last} of {total}</b>")
HISTORY_HINT = Text("Tap one to see its result.")
HISTORY_NO_WINNER = Text("No winner")
HISTORY_MEMBERS_ONLY = Text("Only the members of this group can see its past results.")
HISTORY_NOT_IN_COMMENTS = Text(
    "Only the members can see that, so please ask in the group itself, not in a comment or a reply."
)
HIDE_BUTTON = Text("🙈 Hide")
CONFIRM_HIDING = Text("Take this result out of /history and /results for good?")
HIDDEN = Text("🙈 That result is no longer listed.")
HISTORY_BUTTON = Text("🗂 Past results")

# Privacy
FORGOTTEN = Text(
    "Done: I no longer know who you are. Where proposals were still open, yours are withdrawn. "
    "Elsewhere your proposals and answers stay, with no link to you, and you can't vote again."
)
FORGOTTEN_BUT_KEPT = Text(
    "Done: I no longer know who you are. A proposal of yours stays on the ballot, with no link to "
    "you, if the organiser's list has it or another member wants it. To have it removed, ask the "
    "organiser. Where voting has begun, your proposals and answers stay, and you can't vote again."
)
ADMINS_TAKE_OVER = Text("From now on, the group's admins run any election that you started.")

TEXTS: dict[str, Text | Plural] = {
    name: text for name, text in globals().items() if isinstance(text, Text | Plural)
}
_NAMES = {text: name for name, text in TEXTS.items()}


def name_of(text: Text | Plural) -> str:
    """Return a text's constant name, so that the log can name a refusal without quoting it."""
    return _NAMES.get(text, "OTHER")
