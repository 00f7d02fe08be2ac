// Keeps the page in step with the playground's state.

import { Chat, element } from "./chat.js";
import { nextStep } from "./guide.js";

const REFRESH_MS = 200;
const TOAST_MS = 2500;
const $ = (id) => document.getElementById(id);

const actions = {
  say: (chat, text) => post("say", { chat, text }),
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
  toastTimer = setTimeout(() => ($("toast").textContent = ""), TOAST_MS);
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

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text; // Or a screen reader repeats it.
}

function showStep({ advice, label = "", act }) {
  setText($("advice"), advice);
  setText($("next-step"), label);
  Object.assign($("next-step"), { hidden: !act, onclick: act });
}

function showUrn({ shares, winner }) {
  const list = $("shares");
  const total = shares.reduce((sum, { balls }) => sum + balls, 0) || 1;
  while (list.children.length > shares.length) list.lastChild.remove();
  shares.forEach(({ number, text, balls }, index) => {
    const row = list.children[index] ?? list.appendChild(element("li"));
    if (!row.firstChild) row.append(element("bdi"), element("span"), element("div", "bar"));
    const [name, percent, bar] = row.children;
    setText(name, `${number}. ${text}`);
    setText(percent, balls ? `${Math.round((100 * balls) / total)}%` : "out");
    bar.style.width = `${(100 * balls) / total}%`;
    row.className = number === winner ? "winner" : balls ? "" : "out";
  });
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
  setText($("sentence"), state.sentence);
  showUrn(state.urn);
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
