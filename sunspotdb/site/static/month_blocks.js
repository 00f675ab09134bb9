// Read a block that was copied from a spreadsheet or a text: its cells, and what each column seems to be.
const TITLES = {
  day: /^(day|date|d|den|datum|data|dzien|tag)$/,
  time: /^(time|ut|utc|cas|czas|godzina|zeit)$/,
  quality: /^(seeing|quality|q|podminky|warunki)$/,
  groups: /^(groups?|g|ng|skupiny?|grupy?|gruppen)$/,
  spots: /^(spots?|f|s|ns|skvrny?|plamy?|flecken)$/,
  groups_north: /^(groups north|gn)$/,
  groups_south: /^(groups south|gs)$/,
  spots_north: /^(spots north|fn)$/,
  spots_south: /^(spots south|fs)$/,
};
const TIME = /^(\d\d?[:h]\d\d.*|\d\d?[.,]\d+|\d{3,4})$/;
const DATE = /^\d+([-./]) ?\d+\1 ?\d*$/;
const FEWEST_RISING_DAYS = 4; // Fewer rising numbers may well be counts.

const hasWords = (cells) => cells.some((cell) => /\p{L}/u.test(cell));
const hasNumbers = (cells) => cells.some((cell) => /^\d/.test(cell));
const plain = (title) => title.normalize("NFD").replace(/\p{M}|\(.*\)|[.:]/gu, "").trim().toLowerCase();
const areTimes = (cells) => cells.length > 0 && cells.every((cell) => TIME.test(cell) || /^[-–—]$/.test(cell));
const columnOf = (rows, at) => rows.map((cells) => cells[at] ?? "").filter(Boolean);

export function split(text) {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/);
  const hasCommas = lines.every((line) => !line || /^\S*,\S*,\S*$/.test(line));
  const separator = ["\t", ";"].find((each) => text.includes(each)) ?? (hasCommas ? "," : null);
  const cellsOf = (line) => (separator ? line.split(separator) : line.replace(/\(.*?\)/g, "").trim().split(/\s+/));
  const all = lines.map((line) => cellsOf(line).map((cell) => cell.trim()));
  const firstWithNumbers = all.findIndex(hasNumbers);
  const start = all.slice(0, firstWithNumbers).findLastIndex(hasWords) + 1; // Below the titles, if there are any.
  const rows = all.slice(start);
  // Spaces cannot show an empty cell, so a shorter row would slide to the left. A day's number alone is safe.
  const widths = new Set(rows.map((cells) => cells.length).filter((width) => width > 1));
  const width = Math.max(0, ...rows.map((cells) => cells.length));
  const titles = all[start - 1] ?? [];
  return { rows, width, titles: separator || titles.length === width ? titles : [], bySpaces: !separator, isRagged: !separator && widths.size > 1 };
}

// The day of the month that a cell names, as 7, 7.3. or 2001-03-07. NaN if it is none, or of another month.
export function dayIn(cell, year, month) {
  const numbers = (cell.match(/\d+/g) ?? []).map(Number);
  if (numbers.length === 1) return /^\d\d?\.?( \p{L}+)?$/u.test(cell) ? numbers[0] : NaN;
  if (numbers[0] > 31) return numbers[0] === year && numbers[1] === month ? numbers[2] : NaN;
  if (numbers.length > 2 && numbers[2] !== year && numbers[2] !== year % 100) return NaN;
  if (numbers[1] === month) return numbers[0];
  return numbers[0] === month && cell.includes("/") ? numbers[1] : NaN;
}

function startsWithDays({ rows, width }, room) {
  const cells = columnOf(rows, 0).filter((cell) => /^\d/.test(cell));
  if (width < 2 || !cells.length) return false;
  if (cells.every((cell) => DATE.test(cell))) return true;
  const days = cells.map((cell) => (/^\d\d?\.?( \p{L}+)?$/u.test(cell) ? parseInt(cell, 10) : NaN));
  const isInOrder = days.every((day, at) => day > 0 && day <= 31 && day >= (days[at - 1] ?? 0));
  const timesFollow = areTimes(columnOf(rows, 1).filter((cell) => !/^\d+$/.test(cell)));
  return isInOrder && (new Set(days).size >= FEWEST_RISING_DAYS || width > room || timesFollow);
}

function endsWithR({ rows, width }) {
  const last = rows.map((cells) => cells.slice(width - 3)).filter((cells) => cells[2]);
  return width > 2 && last.some(([groups]) => groups > 0) && last.every(([groups, spots, r]) => 10 * groups + Number(spots) === Number(r));
}

// For each column of the block, "day", one of the grid's `columns`, or "" to leave it out. `at` is the column pasted into.
export function guessRoles(block, columns, at) {
  const roleOf = (title) => ["day", ...columns].find((name) => TITLES[name].test(plain(title))) ?? "";
  const titled = Array.from({ length: block.width }, (_, column) => roleOf(block.titles[column] ?? ""));
  if (titled.includes("groups")) return titled;

  const width = block.width - (endsWithR(block) ? 1 : 0);
  const roles = startsWithDays({ ...block, width }, columns.length - at) ? ["day"] : [];
  const hasTimes = (at === 0 || roles.length > 0) && (width === 1 || areTimes(columnOf(block.rows, roles.length)));
  if (hasTimes) roles.push("time");
  const startsTheRow = at === 0 || roles.length > 0;
  const first = startsTheRow ? columns.indexOf(width - roles.length === 2 ? "groups" : "quality") : at;
  roles.push(...columns.slice(width - roles.length === 1 ? Math.max(first, at) : first));
  return titled.map((_, column) => (column < width ? roles[column] ?? "" : ""));
}
