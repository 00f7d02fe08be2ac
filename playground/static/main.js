// Keeps the page in step with the playground's state.

import { Chat, setText } from "./chat.js";
import { showCount } from "./count.js";
import { nextStep } from "./guide.js";

const REFRESH_MS = 200;
const TOAST_MS = 2500;
const TOAST_MS_A_LETTER = 40;
const $ = (id) => document.getElementById(id);

const actions = {
  say: (chat, text) => post("say", { chat, text: withChosenRule(text) }),
  async sendPhotos(chat, files, caption) {
    return post("photos", { chat, caption, photos: await Promise.all(files.map(toBase64)) });
  },
  async tap(chat, message, data) {
    const answer = await post("tap", { chat, message, data });
    if (answer?.note) toast(answer.note);
    if (answer?.opened) {
      showPane("private");
      chats.private.input.focus();
    }
  },
};
const chats = { group: new Chat("group", actions), private: new Chat("private", actions) };
let toastTimer;
let lastState;

// The switch does what an organiser would: it adds the option to the command's first line.
function withChosenRule(text) {
  if (!$("papers-rule").checked || /\brule\s*=/i.test(text)) return text;
  return text.replace(/^\s*\/start_election\b.*/, "$& rule=triadic");
}

async function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  try {
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(body) });
    if (response.ok) return await response.json();
    toast(await response.text());
  } catch {
    toast("The playground has stopped.");
  }
}

function toBase64(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve(reader.result?.split(",")[1] ?? "");
    reader.readAsDataURL(file);
  });
}

function toast(text) {
  $("toast").textContent = text;
  clearTimeout(toastTimer);
  const time = TOAST_MS + TOAST_MS_A_LETTER * text.length;
  toastTimer = setTimeout(() => ($("toast").textContent = ""), time);
}

// On a narrow screen only one pane shows at a time.
function showPane(name) {
  document.body.dataset.pane = name;
  for (const tab of document.querySelectorAll("nav button")) {
    tab.setAttribute("aria-pressed", tab.dataset.show === name);
  }
  tabOf(name).classList.remove("unread");
  chats[name]?.scrollToNews();
}

function tabOf(name) {
  return document.querySelector(`nav [data-show=${name}]`);
}

function showStep({ advice, label = "", act }) {
  setText($("advice"), advice);
  setText($("next-step"), label);
  Object.assign($("next-step"), { hidden: !act, onclick: act });
}

function describeGroup({ crowd: { members }, onlookers }) {
  const group = `The group has ${1 + members + onlookers}: you`;
  if (!onlookers) return `${group} and ${members} simulated members.`;
  return `${group}, ${members} simulated members who take part, and ${onlookers} who only look on.`;
}

function show(state) {
  for (const [name, chat] of Object.entries(chats)) {
    const hasNews = chat.show(state.chats[name]);
    if (hasNews && document.body.dataset.pane !== name) tabOf(name).classList.add("unread");
  }
  if (!lastState) {
    $("members").value = state.crowd.members;
    $("silent").value = state.crowd.silent;
  }
  if (state.urn.phase === "finished" && lastState?.urn.phase !== "finished") showPane("group");
  setText($("onlookers"), describeGroup(state));
  showCount(state);
  showStep(nextStep(state, chats, showPane));
  lastState = state;
}

async function refresh() {
  try {
    show(await (await fetch("state")).json());
  } catch {
    showStep({ advice: "The playground has stopped. Start it again, and reload this page." });
    return;
  }
  setTimeout(refresh, REFRESH_MS);
}

$("crowd").addEventListener("change", () => {
  if ($("members").reportValidity() && $("silent").reportValidity()) {
    $("silent").value = Math.min($("silent").valueAsNumber, $("members").valueAsNumber);
    post("crowd", { members: $("members").valueAsNumber, silent: $("silent").valueAsNumber });
  }
});
for (const tab of document.querySelectorAll("nav button")) {
  tab.addEventListener("click", () => showPane(tab.dataset.show));
}
showPane("group");
refresh();
