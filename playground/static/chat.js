// One chat pane. Text only ever goes in through textContent, so it can never become markup.

const TAGS = {
  bold: "b",
  italic: "i",
  underline: "u",
  strikethrough: "s",
  code: "code",
  pre: "code",
};
const CHART = {
  alt: "A chart of the result",
  width: 1080,
  height: 810,
};
const MOST_ROWS = 8;
const MARGIN = 8;
const PHOTO = { alt: "A photo", className: "photo" };

export function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text; // Or a screen reader repeats it.
}

export class Chat {
  #name;
  #list;
  #shown = new Map();
  #result = null; // Its id. Kept in view, or the chart that follows would push the winner out.
  #tapped = null; // The last tap here, until a new message comes.

  constructor(name, { say, tap, sendPhotos }) {
    this.#name = name;
    const pane = document.getElementById(name);
    this.#list = pane.querySelector(".messages");
    this.input = pane.querySelector("textarea");
    this.say = (text) => say(name, text);
    this.tap = (message, data) => {
      // The card's edits are no reply: it changes whenever anyone joins.
      this.#tapped = { repliesIn: data.startsWith("j:") ? null : message };
      this.#result = null;
      return tap(name, message, data);
    };
    const form = pane.querySelector("form");
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const text = this.input.value;
      this.#type("");
      if (text.trim() && !(await this.say(text))) this.#type(this.input.value || text);
    });
    this.input.addEventListener("input", () => this.#fitInput());
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      form.requestSubmit();
    });
    const picker = pane.querySelector("[type=file]");
    pane.querySelector(".attach").addEventListener("click", () => picker.click());
    picker.addEventListener("change", async () => {
      const files = [...picker.files];
      picker.value = ""; // Or the same file could not be chosen twice.
      if (files.length && (await sendPhotos(name, files, this.input.value))) this.#type("");
    });
  }

  // Returns whether the bot has said anything new.
  show(messages) {
    const changed = messages.filter(({ id, edits }) => this.#shown.get(id)?.edits !== edits);
    const added = changed.filter(({ id }) => !this.#shown.has(id));
    const edited = changed.find(({ id }) => id === this.#tapped?.repliesIn);
    const follow = this.#nearEnd() || added.some((message) => message.mine);
    this.#removeAllBut(new Set(messages.map(({ id }) => id)));
    for (const message of changed) this.#put(message);
    if (added.some(({ id }) => id === this.#result)) this.scrollToNews();
    else if (added.length && this.#tapped) this.#reveal(added.at(-1).id);
    else if (edited) this.#reveal(edited.id);
    else if (changed.length && follow) this.scrollToNews();
    if (added.length) this.#tapped = null;
    return changed.some((message) => !message.mine);
  }

  scrollToNews() {
    const result = this.#shown.get(this.#result)?.node;
    this.#list.scrollTop = result ? result.offsetTop - MARGIN : this.#list.scrollHeight;
  }

  focusQuestion(id) {
    this.#shown.get(id)?.node.querySelector(".keyboard button")?.focus();
    this.#reveal(id);
  }

  // Scrolls as little as will show the whole message, or else its top.
  #reveal(id) {
    const [list, node] = [this.#list, this.#shown.get(id)?.node];
    if (!node) return;
    const least = node.offsetTop + node.offsetHeight + MARGIN - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, least), node.offsetTop - MARGIN);
  }

  #type(text) {
    this.input.value = text;
    this.#fitInput();
  }

  #fitInput() {
    const input = this.input;
    input.rows = 1;
    while (input.rows < MOST_ROWS && input.value && input.scrollHeight > input.clientHeight) {
      input.rows += 1;
    }
  }

  #nearEnd() {
    const { scrollHeight, scrollTop, clientHeight } = this.#list;
    return scrollHeight - scrollTop - clientHeight < 120;
  }

  #removeAllBut(ids) {
    for (const [id, { node }] of this.#shown) {
      if (ids.has(id)) continue;
      if (node.contains(document.activeElement)) this.#list.focus();
      node.remove();
      this.#shown.delete(id);
    }
  }

  #put(message) {
    const old = this.#shown.get(message.id)?.node;
    const node = this.#render(message);
    const focused = [...(old?.querySelectorAll("button") ?? [])].indexOf(document.activeElement);
    if (old) old.replaceWith(node);
    else this.#list.append(node);
    // An edit replaces the buttons, and someone at a keyboard must not lose their place.
    const buttons = node.querySelectorAll("button");
    if (focused >= 0) (buttons[focused] ?? buttons[0] ?? this.#list).focus();
    if (message.mine) this.#result = null;
    else if (!old && node.textContent.startsWith("🏆")) this.#result = message.id;
    this.#shown.set(message.id, { node, edits: message.edits });
  }

  #render(message) {
    const bubble = element("div", "bubble");
    if (message.ephemeral) bubble.append(element("small", "only-you", "👁 Only you can see this"));
    if (message.file) bubble.append(this.#renderFile(message));
    for (const { quote, runs } of message.blocks) {
      const block = element(quote ? "blockquote" : "p");
      block.dir = "auto";
      block.append(...runs.map((run) => this.#renderRun(run)));
      bubble.append(block);
    }
    const node = element("article", message.mine ? "message mine" : "message");
    node.classList.toggle("ephemeral", message.ephemeral);
    node.append(bubble);
    if (message.keyboard.length) node.append(this.#renderKeyboard(message));
    return node;
  }

  #renderRun(run) {
    let node = this.#renderWords(run);
    for (const style of run.styles) if (TAGS[style]) node = wrap(TAGS[style], node);
    return run.styles.includes("spoiler") ? spoiler(node) : node;
  }

  #renderWords({ text, styles, unix, url }) {
    if (unix) {
      const style = { dateStyle: "medium", timeStyle: "short" };
      return element("time", "", new Date(unix * 1000).toLocaleString([], style));
    }
    if (styles.includes("bot_command")) return button(text, () => this.say(text), "command");
    return url ? link(url, text) : element("span", "", text);
  }

  #renderFile({ id, file }) {
    const src = `file/${this.#name}/${id}`;
    if (file.kind !== "photo") {
      return Object.assign(link(src, `📄 ${file.name}`), { download: file.name });
    }
    // A person's photo is always a .jpg, as in Telegram, so a .png is the bot's own drawing.
    const look = file.name.endsWith(".png") ? CHART : PHOTO;
    return link(src, Object.assign(element("img"), { src }, look));
  }

  #renderKeyboard({ id, keyboard }) {
    const node = element("div", "keyboard");
    for (const buttons of keyboard) {
      const row = element("div");
      row.append(...buttons.map(([label, data]) => button(label, () => this.tap(id, data))));
      node.append(row);
    }
    return node;
  }
}

function button(label, onclick, className = "") {
  return Object.assign(element("button", className, label), { type: "button", onclick });
}

function wrap(tag, content) {
  const node = element(tag);
  node.append(content);
  return node;
}

function link(href, content) {
  return Object.assign(wrap("a", content), { href, target: "_blank", rel: "noreferrer" });
}

// Not a <button>, which could not break across lines with the text around it.
function spoiler(content) {
  const cover = wrap("span", content);
  const reveal = () => cover.replaceWith(content);
  return Object.assign(cover, {
    className: "spoiler",
    role: "button",
    ariaLabel: "Show the spoiler",
    tabIndex: 0,
    onclick: reveal,
    onkeydown: ({ key }) => {
      if (key === "Enter" || key === " ") reveal();
    },
  });
}
