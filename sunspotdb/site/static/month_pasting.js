// Spread a pasted block over a month's grid, once every column of it is understood.
// A panel shows how the columns were taken, asks for those in doubt, and lets them be changed.
import { dayIn, isNothing, readings, roleOf, split } from "./month_blocks.js";

const form = document.getElementById("month");
const panel = document.getElementById("pasted");
const choices = panel.querySelector(".roles");
const rows = [...form.querySelectorAll("tr.cells")];
const columns = [...rows[0].querySelectorAll("[data-column]")].map((cell) => cell.dataset.column);
const [year, month] = form.dataset.month.split("-").map(Number);
const vocabulary = JSON.parse(panel.dataset.vocabulary);
const UNCHOSEN = "unchosen";
const rowsOf = (day) => rows.filter((row) => Number(row.dataset.day) === day);
const overwritten = new Map();
let pasted;

class Misfit extends Error {
  constructor(sentence, values = {}) {
    super(sentence);
    this.values = values;
  }
}

function say(sentence, values = {}) {
  const text = panel.querySelector("template.sentences").content.getElementById(sentence).textContent;
  panel.querySelector("[role=status]").textContent = text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
  panel.querySelector(".send-files").hidden = !["title", "untitled"].includes(sentence);
}

// A role for each column, or UNCHOSEN where the readings differ. A title that is not the grid's own refuses the block.
function rolesOf(block, at) {
  const places = [...Array(block.width).keys()];
  if (!block.titles) {
    const fitting = readings(block, columns, at);
    const candidates = places.map((place) => [...new Set(fitting.map((roles) => roles[place]))]);
    return candidates.map((roles) => (roles.length === 1 ? roles[0] : UNCHOSEN));
  }
  return places.map((place) => {
    const title = block.titles[place];
    if (!title && block.rows.some((cells) => cells[place])) throw new Misfit("untitled", { n: place + 1 });
    const role = title ? roleOf(title, vocabulary) : "";
    if (role === undefined) throw new Misfit("title", { title });
    return role;
  });
}

// Each line of the block with the grid's row that takes it.
function placed({ block, start }, roles) {
  const dayAt = roles.indexOf("day");
  const named = roles.filter(Boolean);
  if (block.shortRows.some((cells) => cells.length > 1 || ![dayAt, roles.indexOf(UNCHOSEN)].includes(0))) throw new Misfit("ragged");
  if (roles.includes(UNCHOSEN)) throw new Misfit("choose");
  if (new Set(named).size < named.length) throw new Misfit("twice");
  if (!roles.some((role) => columns.includes(role))) throw new Misfit("no-column");
  if (dayAt < 0) {
    const first = Number(start.dataset.day);
    const targets = block.rows.map((_, at) => (at ? rowsOf(first + at)[0] : start));
    if (targets.includes(undefined)) throw new Misfit("too-long", { n: targets.length, day: first });
    return block.rows.map((cells, at) => [cells, targets[at]]);
  }
  const taken = new Set();
  return block.rows.filter((cells) => !cells.every(isNothing)).map((cells) => {
    const day = dayIn(cells[dayAt] ?? "", year, month);
    if (!rowsOf(day).length) throw new Misfit("no-day", { written: cells.join(" ").trim() });
    const row = rowsOf(day).find((each) => !taken.has(each));
    if (!row) throw new Misfit("no-row", { day });
    taken.add(row);
    return [cells, row];
  });
}

function takeBack() {
  for (const [cell, value] of overwritten) {
    cell.value = value;
    cell.classList.remove("pasted");
  }
  overwritten.clear();
}

function fill(lines, roles) {
  for (const [cells, row] of lines) {
    roles.forEach((role, at) => {
      if (!columns.includes(role)) return;
      const cell = row.querySelector(`[data-column=${role}]`);
      overwritten.set(cell, cell.value);
      cell.value = isNothing(cells[at]) ? "" : cells[at];
      cell.classList.add("pasted");
    });
  }
}

function spread() {
  takeBack();
  try {
    const { block, at } = pasted;
    if (!choices.children.length) choices.append(...rolesOf(block, at).map((role, place) => choiceFor(block, role, place)));
    const roles = [...choices.querySelectorAll("select")].map((choice) => choice.value);
    const lines = placed(pasted, roles);
    const days = lines.map(([, row]) => Number(row.dataset.day));
    fill(lines, roles);
    say(roles.includes("day") ? "by-day" : "in-order", { first: Math.min(...days), last: Math.max(...days) });
  } catch (misfit) {
    if (!(misfit instanceof Misfit)) throw misfit;
    say(misfit.message, misfit.values);
  }
  panel.classList.toggle("refused", overwritten.size === 0);
  form.dispatchEvent(new Event("input"));
}

function choiceFor(block, role, at) {
  const choice = panel.querySelector("template.role").content.cloneNode(true);
  const examples = [block.titles?.[at], ...block.rows.map((cells) => cells[at])].filter(Boolean).slice(0, 3);
  choice.querySelector("span").textContent = examples.join(" · ").slice(0, 30);
  choice.querySelector("select").value = role;
  return choice;
}

form.addEventListener("paste", (event) => {
  const { column } = event.target.dataset;
  const text = event.clipboardData.getData("text/plain");
  const isOneValue = !/[\s;]|,.*,/.test(text.trim()) && !/^[\t\r\n]/.test(text);
  if (!column || isOneValue) return;
  const block = split(text);
  if (!block.rows.some((cells) => cells.some(Boolean))) return;
  event.preventDefault();
  for (const cell of overwritten.keys()) cell.classList.remove("pasted");
  overwritten.clear();
  pasted = { block, start: event.target.closest("tr"), at: columns.indexOf(column) };
  choices.replaceChildren();
  panel.hidden = false;
  spread();
  panel.scrollIntoView({ block: "nearest" });
});
choices.addEventListener("change", spread);
panel.querySelector("button").addEventListener("click", () => {
  takeBack();
  panel.hidden = true;
  form.dispatchEvent(new Event("input"));
});
