// The side pane: the standings under the default rule, and the urn's draws under the paper's.

import { element, setText } from "./chat.js";

const KEYS = {
  standings:
    "Each bar is the share of voters who prefer that proposal to its toughest rival. " +
    "Where a voter has not compared the two, the rule estimates their choice.",
  urn:
    "Three balls are drawn: a triad. The member behind each ball chooses between the other " +
    "two proposals, and the winner takes all three balls. Two balls that agree win with no vote.",
};
const STAND_INS = {
  "like-minded": "by a stand-in",
  "last-tried": "by a stand-in",
  lot: "by lot",
};
const $ = (id) => document.getElementById(id);
let shownSteps;

export function showCount({ urn, sentence, names }) {
  const hasStandings = urn.shares.some(({ support }) => support !== null);
  setText($("sentence"), sentence);
  setText($("key"), hasStandings ? KEYS.standings : urn.steps.length ? KEYS.urn : "");
  showShares(urn, hasStandings);
  const steps = JSON.stringify([urn.election, urn.steps]);
  if (steps === shownSteps) return;
  shownSteps = steps;
  const title = (number) => titleOf(urn.shares[number - 1]);
  $("steps").replaceChildren(...urn.steps.map((step) => renderStep(step, title, names)).reverse());
}

function showShares(urn, hasStandings) {
  const list = $("shares");
  const total = urn.shares.reduce((sum, { balls }) => sum + balls, 0) || 1;
  const measure = ({ balls, support, withdrawn }) => {
    if (withdrawn) return ["out", 0];
    if (hasStandings) return [support === null ? "" : `${Math.round(100 * support)}%`, support];
    if (urn.steps.length) return [balls ? count(balls, "ball") : "out", balls / total];
    return [balls ? count(balls, "backer") : "", balls / total];
  };
  while (list.children.length > urn.shares.length) list.lastChild.remove();
  urn.shares.forEach((share, index) => {
    const row = list.children[index] ?? list.appendChild(element("li"));
    if (!row.firstChild) row.append(element("bdi"), element("span"), element("div", "bar"));
    const [name, amount, bar] = row.children;
    const [words, fraction] = measure(share);
    setText(name, titleOf(share));
    setText(amount, words);
    bar.style.width = `${100 * fraction}%`;
    row.classList.toggle("out", words === "out");
    row.classList.toggle("leader", urn.leaders.includes(share.number));
    row.classList.toggle("winner", share.number === urn.winner);
  });
}

function renderStep(step, title, names) {
  const { first_draw: first, last_draw: last, rounds, moved } = step;
  const draws = first === last ? `Draw ${first}` : `Draws ${first} to ${last}`;
  if (!rounds.length) {
    const change = moved ? `${count(moved, "ball")} changed hands` : "no ball moved";
    return element("li", "quiet", `${draws} needed no vote, and ${change}.`);
  }
  const table = element("table");
  const headings = ["Member", "Ball", "Vote", "Repeat vote"].slice(0, 2 + rounds.length);
  table.insertRow().append(...headings.map((heading) => element("th", "", heading)));
  step.proposals.forEach((proposal, seat) => {
    const member = element("td", "", names[step.members[seat]] ?? "Nobody");
    const votes = rounds.map((round) => renderVote(round[seat], title, step.waiting));
    table.insertRow().append(member, element("td", "", title(proposal)), ...votes);
  });
  const node = element("li", step.waiting ? "triad waiting" : "triad");
  node.classList.toggle("tied", rounds.length > 1 || !(step.waiting || step.winner));
  node.append(element("b", "", draws), table, element("p", "", outcomeOf(step, title)));
  return node;
}

function renderVote({ choice, by }, title, waiting) {
  const cell = element("td", "", choice ? title(choice) : "");
  const note = choice ? STAND_INS[by] : waiting ? "not yet" : "not needed";
  if (note) cell.append(" ", element("small", "", note));
  return cell;
}

function outcomeOf({ rounds, waiting, winner, moved }, title) {
  const tie = rounds.length > 1 ? "The first vote was a tie. " : "";
  if (waiting) return `${tie}Waiting for two votes to agree. The bot also asks about later draws.`;
  if (winner) return `${tie}“${title(winner)}” wins, and takes the other ${count(moved, "ball")}.`;
  return `${tie ? "Both votes were ties" : "The vote was a tie"}, so the three balls leave the urn.`;
}

function titleOf({ number, text }) {
  return text || `Photo ${number}`;
}

function count(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
