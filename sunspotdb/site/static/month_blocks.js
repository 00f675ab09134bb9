// Read a block that was copied from a spreadsheet or a text: its cells, and what its columns are, where that is sure.
// A column's role is "day", "r" or one of the grid's columns.
const DAY = /^\d\d?\.?$/;
const DATE = /^\d+([-./]) ?\d+\1 ?\d*$/;
const COUNT = /^\d+$/;
const LOOKS = { time: /^(\d\d?[:h]\d\d(:\d\d)?|\d\d?[.,]\d+|\d{3,4})$/, quality: /^[1-5]([.,]\d+)?$/ };
const USUAL_ORDERS = [[], ["time"], ["quality"], ["time", "quality"]].map((first) => [...first, "groups", "spots"]);
const FEWEST_RISING_DAYS = 4; // Fewer rising numbers may well be counts.

export const isNothing = (cell) => /^[-–—]?$/.test(cell ?? "");
const isTitles = (cells) => cells.some((cell) => /\p{L}/u.test(cell)) && !cells.some((cell) => /^\d/.test(cell));
const valuesOf = (rows, at) => rows.map((cells) => cells[at]).filter((cell) => !isNothing(cell));
const firstCells = (rows) => rows.filter((cells) => cells.some(Boolean)).map((cells) => cells[0]);

export function split(text) {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/);
  const hasCommas = /\p{L},|, /u.test(text) || lines.every((line) => !line || /^\S*,\S*,\S*$/.test(line));
  const separator = ["\t", ";"].find((each) => text.includes(each)) ?? (hasCommas ? "," : null);
  const cellsOf = (line) => (separator ? line.split(separator) : line.trim().split(/\s+(?![\s(])/)); // "Time (UT)" is one.
  const all = lines.map((line) => cellsOf(line).map((cell) => cell.trim()));
  const top = all.findIndex((cells) => cells.some(Boolean));
  const titles = top >= 0 && isTitles(all[top]) ? all[top] : null;
  const rows = titles ? all.slice(top + 1) : all;
  const width = Math.max(0, ...all.map((cells) => cells.findLastIndex(Boolean) + 1));
  // Spaces cannot show an empty cell, so a shorter row would slide to the left. A day's number alone is safe.
  const shortRows = separator ? [] : rows.filter((cells) => cells.length < width && !cells.every(isNothing));
  return { rows, width, titles, shortRows };
}

// The day of the month that a cell names, as 7, 7.3. or 2001-03-07. NaN if it is none, or of another month.
export function dayIn(cell, year, month) {
  if (DAY.test(cell)) return parseInt(cell, 10);
  if (!DATE.test(cell) && !/^\d+[./]\d+$/.test(cell)) return NaN;
  const numbers = cell.match(/\d+/g).map(Number);
  if (numbers[0] > 31) return numbers[0] === year && numbers[1] === month ? numbers[2] : NaN;
  if (numbers.length > 2 && numbers[2] !== year && numbers[2] !== year % 100) return NaN;
  if (numbers[1] === month) return numbers[0];
  return numbers[0] === month && cell.includes("/") ? numbers[1] : NaN;
}

// The role that a title names, by the server's `vocabulary`. Undefined if any word is left over, as in "Time (JST)".
export function roleOf(title, vocabulary) {
  const words = title.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const telling = words.filter((word) => !vocabulary.idle.includes(word));
  return vocabulary.roles.find(([spelling]) => spelling === words.join("") || spelling === telling.join(""))?.[1];
}

function couldBeDays(cells, mayRepeat) {
  if (cells.every((cell) => DATE.test(cell))) return true;
  const days = cells.map((cell) => (DAY.test(cell) ? parseInt(cell, 10) : NaN));
  return days.every((day, at) => day > 0 && day <= 31 && (!at || day > days[at - 1] || (mayRepeat && day === days[at - 1])));
}

function fits(roles, { rows, width }) {
  const suits = (role, at) => (role === "day"
    ? couldBeDays(firstCells(rows), roles.includes("time"))
    : valuesOf(rows, at).every((cell) => (LOOKS[role] ?? COUNT).test(cell)));
  return roles.length === width && roles.every(suits);
}

// In how many rows the last column is 10 × groups + spots. None if that is under half of the rows, as by chance.
function rowsEndingInR({ rows, width }) {
  const ends = width < 3 ? [] : rows.map((cells) => cells.slice(width - 3)).filter(([groups, , r]) => groups > 0 && r > 0);
  const agreeing = ends.filter(([groups, spots, r]) => 10 * groups + Number(spots) === Number(r));
  return 2 * agreeing.length >= ends.length ? agreeing.length : 0;
}

// Every list of roles that fits a block without titles, pasted into the grid's column number `at`.
export function readings(block, columns, at) {
  const cellByCell = columns.slice(at, at + block.width);
  const withR = rowsEndingInR(block);
  const days = firstCells(block.rows);
  const risesLikeDays = days.length >= FEWEST_RISING_DAYS && couldBeDays(days, false);
  const mayLackSeeing = at === 0 && cellByCell.at(-1) === "groups"; // 9:45 2 7 may be time, groups and spots.
  if (fits(cellByCell, block) && !withR && !risesLikeDays && !mayLackSeeing) return [cellByCell];

  const withoutDays = [cellByCell, ...USUAL_ORDERS.filter(([first]) => at === 0 || first === columns[at])];
  const orders = [...withoutDays, ["day", "groups"], ...USUAL_ORDERS.map((order) => ["day", ...order])];
  const endingInR = orders.filter((order) => withR && order.at(-1) === "spots").map((order) => [...order, "r"]);
  return [...endingInR, ...(withR > 1 ? [] : orders)].filter((roles) => fits(roles, block));
}
