// Keep each row's R and the month's totals up to date while it is typed, by the rules of etl/edits/months/totals.py.
const form = document.getElementById("month");

function count(row, name) {
  const typed = (column) => row.querySelector(`[data-column=${column}]`)?.value.trim() ?? "";
  const parts = typed(name) ? [typed(name)] : [typed(`${name}_north`), typed(`${name}_south`)];
  if (parts.every((part) => /^\d{1,5}$/.test(part))) return parts.reduce((sum, part) => sum + Number(part), 0);
  return name === "spots" && !typed(name) && count(row, "groups") === 0 ? 0 : NaN;
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const mean = (values) => total(values) / values.length;
const written = (number, minimumFractionDigits) =>
  Number(number.toFixed(1)).toLocaleString(document.documentElement.lang, { minimumFractionDigits, useGrouping: false });

function update() {
  const byDay = { groups: {}, spots: {}, sunspot_number: {} };
  for (const row of form.querySelectorAll("tr.cells")) {
    const counts = { groups: count(row, "groups"), spots: count(row, "spots") };
    counts.sunspot_number = 10 * counts.groups + counts.spots;
    row.querySelector(".r").textContent = Number.isNaN(counts.sunspot_number) ? "" : counts.sunspot_number;
    for (const [name, value] of Object.entries(counts)) {
      if (!Number.isNaN(value)) (byDay[name][row.dataset.day] ??= []).push(value);
    }
  }
  for (const [name, days] of Object.entries(byDay)) {
    const daily = Object.values(days).map(mean);
    const show = (what, value) => { document.getElementById(`${what}-of-${name}`).textContent = daily.length ? value : ""; };
    show("days", daily.length);
    show("total", written(total(daily), 0));
    show("mean", written(mean(daily), 1));
  }
}

form.addEventListener("input", update);
