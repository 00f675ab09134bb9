// Spread a pasted block over a month's grid. A panel shows how its columns were taken, and lets that be changed.
import { dayIn, guessRoles, split } from "./month_blocks.js";

const form = document.getElementById("month");
const panel = document.getElementById("pasted");
const choices = panel.querySelector(".roles");
const rows = [...form.querySelectorAll("tr.cells")];
const columns = [...rows[0].querySelectorAll("[data-column]")].map((cell) => cell.dataset.column);
const [year, month] = form.dataset.month.split("-").map(Number);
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
}

// Each line of the block with the grid's row that takes it.
function placed({ block, start }, roles) {
  const dayAt = roles.indexOf("day");
  const named = roles.filter(Boolean);
  if (new Set(named).size < named.length) throw new Misfit("twice");
  const hasLoneCells = block.bySpaces && block.width > 1 && block.rows.some((cells) => cells.length === 1 && cells[0]);
  if (block.isRagged || (hasLoneCells && dayAt !== 0)) throw new Misfit("ragged");
  if (dayAt < 0) {
    const first = Number(start.dataset.day);
    const targets = block.rows.map((_, at) => (at ? rowsOf(first + at)[0] : start));
    if (targets.includes(undefined)) throw new Misfit("too-long", { n: targets.length, day: first });
    return block.rows.map((cells, at) => [cells, targets[at]]);
  }
  const taken = new Set();
  return block.rows.filter((cells) => cells.some(Boolean)).map((cells) => {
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
      cell.value = cells[at] ?? "";
      cell.classList.add("pasted");
    });
  }
}

function spread() {
  takeBack();
  const roles = [...choices.querySelectorAll("select")].map((choice) => choice.value);
  try {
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
  const examples = [block.titles[at], ...block.rows.map((cells) => cells[at])].filter(Boolean).slice(0, 3);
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
  pasted = { block, start: event.target.closest("tr") };
  choices.replaceChildren(...guessRoles(block, columns, columns.indexOf(column)).map((role, at) => choiceFor(block, role, at)));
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
