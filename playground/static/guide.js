// The next step for a newcomer. Each step's button does just what they could do in the chat.

const SUGGESTION = "Pizza in the park";
const BETWEEN_ELECTIONS = {
  none:
    "This is the real bot, in a group of simulated friends. Ask them our question, or type " +
    "/start_election with your own, and a list below it (Shift+Enter starts a new line).",
  finished: "The result is in the group chat. Try the other rule next, or a list of your own.",
  cancelled: "The election was cancelled. Tap Undo in the group chat, or start another.",
};

export function nextStep(state, chats, showPane) {
  const { phase } = state.urn;
  const say = (chat, text) => () => {
    showPane(chat);
    chats[chat].say(text);
  };
  if (phase in BETWEEN_ELECTIONS) {
    return {
      advice: BETWEEN_ELECTIONS[phase],
      label: phase === "none" ? "Start an election" : "Start another",
      act: say("group", `/start_election ${state.question}`),
    };
  }
  if (!state.urn.card) return { advice: "The bot is posting the election's card…" };
  const tapCard = () => chats.group.tap(state.urn.card, `j:${state.urn.election}`);
  const tapInPrivate = (message, data) => () => {
    showPane("private");
    chats.private.tap(message, data);
  };
  if (phase === "collecting") return whileCollecting(state, { say, tapCard, tapInPrivate });
  if (!state.asked_in) return whileVoting(state, tapCard);
  const pane = state.asked_in;
  const where = pane === "group" ? "right here in the group" : "in your private chat";
  return {
    advice: `Your turn: ${where}, tap the proposal that you like best.`,
    label: "Go to my question",
    act: () => {
      showPane(pane);
      chats[pane].focusQuestion(state.open_question);
    },
  };
}

function whileCollecting(state, actions) {
  const { urn, crowd_proposes: gathersIdeas } = state;
  if (urn.list_in_doubt) {
    return { advice: "The bot asks whether your lines are proposals. Answer it in the group chat." };
  }
  if (!gathersIdeas && urn.shares.length < 2) {
    return { advice: "A vote needs two proposals. Send /add in the group, with one on each line." };
  }
  const skipsEntry = !gathersIdeas || urn.visitor_just_votes || state.vote_from_card;
  const wantsEntry = !(urn.everyone_votes && skipsEntry);
  if (wantsEntry && !urn.visitor_entered) return entering(state, actions);
  if (state.arriving && (gathersIdeas || !urn.everyone_votes)) {
    return { advice: "Your friends are still arriving…" };
  }
  return {
    advice: "The proposals are in. As the organiser, you need not wait for the deadline.",
    label: "Start voting",
    act: actions.say("group", "/start_voting"),
  };
}

function entering({ urn, crowd_proposes: gathersIdeas, chats }, { say, tapCard, tapInPrivate }) {
  if (!urn.visitor_joined) {
    const advice = urn.everyone_votes
      ? "Your friends are sending their ideas in private. Join them."
      : "Under the paper's rule, only those who propose or back something can vote. Join in.";
    return { advice, label: "Take part", act: tapCard };
  }
  if (gathersIdeas) {
    return {
      advice: "Type your own idea in the private chat, or borrow this one.",
      label: `Propose “${SUGGESTION}”`,
      act: say("private", SUGGESTION),
    };
  }
  const advice = "To get your vote, back the proposal that you like best in the private chat.";
  const { id, keyboard = [] } = chats.private.at(-1) ?? {};
  const find = (action) => keyboard.flat().find(([, data]) => data.startsWith(action));
  const [back, list] = [find("b:"), find("l:")];
  if (back) return { advice, label: `Back “${back[0]}”`, act: tapInPrivate(id, back[1]) };
  return { advice, label: "See the proposals", act: list ? tapInPrivate(id, list[1]) : tapCard };
}

function whileVoting({ urn, vote_from_card: mustTapCard }, tapCard) {
  if (mustTapCard) {
    const where = urn.asks_in_group ? "in the group, for your eyes only" : "in your private chat";
    return {
      advice: `The vote waits for you. Your questions come ${where}. To end it now, send /finish.`,
      label: "Vote",
      act: tapCard,
    };
  }
  const opening =
    urn.everyone_votes || urn.visitor_entered
      ? "You have nothing to answer just now."
      : "You backed no proposal, so under the paper's rule you only watch.";
  return { advice: `${opening} Follow the count, while the clock skips any waiting.` };
}
