// Draws the charts whose data a page carries or points to.
"use strict";

const DAY = 86400000;
const FEW_POINTS = 62;
const MOST_POINTS = 1200;
const DOUBLE_CLICK = 300; // Milliseconds.
const FONT = "system-ui, sans-serif";
const TOUCH = matchMedia("(pointer: coarse)").matches;
// `network`, `version` and `withdrawn`. On a site also its root `site`, the `keptVersion` of links and the page's `subject`.
const PAGE = document.body.dataset;
const WORDS = document.querySelector("[data-save-picture]")?.dataset; // In the page's language, from parts.html.
const PERIODS = {
  day: { length: 10, format: "%-d %B %Y", width: DAY, dtick: DAY, tickformat: "%-d %b<br>%Y" },
  month: { length: 7, format: "%B %Y", width: 31 * DAY, dtick: "M1", tickformat: "%b<br>%Y" },
  year: { length: 4, format: "%Y", width: 366 * DAY, dtick: "M12", tickformat: "%Y" },
};
const MARKERS = { mode: "markers", cliponaxis: false }; // Or the axis would cut a spotless day's dot in half.
const STROKES = { plain: { width: 1.3 }, bold: { width: 2.6 }, dashed: { width: 1.5, dash: "dot" }, faint: { width: 0.8 } };

const shown = new Map(); // For each figure, the `chart` and the `xaxis` that it was last drawn with.
const read = (script) => JSON.parse(script.textContent);
const isDate = (x) => /^\d{4}-\d\d-\d\d$/.test(x);
const iso = (time) => new Date(time).toISOString().slice(0, 10);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const filled = (message, values) => message.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

// One of the stylesheet's, in six digits, so that two more can make it translucent.
function colour(name) {
  const value = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return value.length === 4 ? value.replace(/\w/g, "$&$&") : value;
}

// Plotly fills across gaps, so a band is drawn as one closed shape for each unbroken stretch.
function outline({ x, y, low }) {
  const shape = { x: [], y: [] };
  let start = 0;
  for (let end = 0; end <= x.length; end++) {
    if (end < x.length && y[end] !== null) continue;
    const days = x.slice(start, end);
    shape.x = shape.x.concat(days, [...days].reverse(), null);
    shape.y = shape.y.concat(y.slice(start, end), low.slice(start, end).reverse(), null);
    start = end + 1;
  }
  return shape;
}

function trace(drawn) {
  const { name, style, stroke, x, y } = drawn;
  const color = colour(drawn.hue);
  if (style === "band") return { name, ...outline(drawn), mode: "none", fill: "toself", fillcolor: color + "44", hoverinfo: "skip" };
  if (style === "bars") return { name, x, y, type: "bar", marker: { color, line: { width: 0 }, opacity: stroke === "dashed" ? 0.55 : 1 } };
  if (style === "points") return { name, x, y, ...MARKERS, marker: { color, size: x.length > 100 ? 4 : 6 } };
  if (style === "rings") return { name, x, y, ...MARKERS, marker: { color, size: 8, symbol: "circle-open" } };
  if (style === "density") {
    const colorscale = [[0, colour("shade-1")], [0.5, color], [1, colour("shade-4")]];
    return { name, x, y, z: drawn.shade, type: "heatmap", colorscale, zmin: 0, zmax: 1, showscale: false, hoverinfo: "skip" };
  }
  // A value between two gaps has no line, and gets a dot. So does each of a few values.
  const isShort = x.length <= FEW_POINTS && stroke === "plain";
  const dotted = (_, at) => isShort || (y[at - 1] == null && y[at + 1] == null);
  return [
    { name, x: x.filter(dotted), y: y.filter(dotted), ...MARKERS, marker: { color, size: isShort ? 5 : 4 }, showlegend: false, hoverinfo: "skip" },
    { name, x, y, mode: "lines", line: { color, ...STROKES[stroke] }, showlegend: stroke !== "faint" && name !== "" },
  ];
}

// A chart that is not English has a `locale`, from locales.py.
function periodOf({ opens, locale }) {
  const period = PERIODS[opens ?? "day"];
  if (period !== PERIODS.day || !locale) return period;
  return { ...period, format: locale.wholeDay, tickformat: `${locale.format.dayMonth}<br>%Y` };
}

// Left to itself, Plotly divides the axis of a few days into hours, and that of a few monthly means into weeks.
function wholePeriods(chart) {
  const xs = chart.traces.flatMap((each) => each.x).filter((x) => x !== null);
  if (!xs.length || !xs.every(isDate)) return {};
  const days = xs.sort();
  const [first, last] = [Date.parse(days[0]), Date.parse(days.at(-1))];
  const { width, dtick, tickformat } = periodOf(chart);
  if (last - first > 7 * width) return {};
  const margin = Math.max(DAY, width / 2);
  return { type: "date", tick0: days[0], dtick, tickformat, range: [first - margin, last + margin].map(iso) };
}

// Values that reach 10, like sunspot numbers, are drawn from zero and get one decimal. Smaller ones, like k, get three digits.
function scaleOf({ traces }) {
  const reachTen = traces.some((each) => each.y.some((y) => Math.abs(y) >= 10));
  return reachTen ? { rangemode: "tozero", hoverformat: ",.1~f" } : { hoverformat: ".3~r" };
}

// What Plotly needs to draw a figure's chart, in the colours that the page has at this moment.
function plot(figure) {
  const { chart, xaxis } = shown.get(figure);
  const overTime = chart.traces.some((each) => isDate(each.x[0]));
  const axis = (text) => ({ title: { text, standoff: 6 }, automargin: true, gridcolor: colour("head"), zeroline: false });
  const named = chart.rows ? { type: "category", dtick: 1, autorange: "reversed", tickfont: { size: 9 } } : {};
  const layout = {
    xaxis: { ...axis(chart.x), hoverformat: overTime ? periodOf(chart).format : ".2~f", ...xaxis },
    yaxis: { ...axis(chart.y), ...scaleOf(chart), ...named, fixedrange: true },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: FONT, color: colour("muted") },
    paper_bgcolor: "rgba(0, 0, 0, 0)",
    plot_bgcolor: "rgba(0, 0, 0, 0)",
    showlegend: chart.traces.filter((each) => each.name).length > 1 || figure.closest("#series, .choice") !== null,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hovermode: chart.opens ? "x" : "closest", // A click need not hit the line.
    hoverlabel: { namelength: -1, bgcolor: colour("ground"), bordercolor: colour("edge"), font: { color: colour("ink") } },
    barmode: "overlay",
    dragmode: TOUCH ? false : "zoom", // On a phone, a drag scrolls the page.
  };
  const { locale } = chart;
  const language = locale ? { locale: locale.code, locales: { [locale.code]: { format: locale.format } } } : {};
  // Plotly takes an axis's type from the first trace, so an empty band, as of a lone observer, would hide all dates.
  return { data: chart.traces.filter((each) => each.x.length).flatMap(trace), layout, language };
}

const heightOf = (chart, least) => Math.max(least, 80 + 16 * chart.rows);

async function draw(figure, chart, xaxis = wholePeriods(chart)) {
  const isNew = !shown.has(figure);
  const box = figure.querySelector(".chart");
  shown.set(figure, { chart, xaxis });
  if (chart.rows) box.style.height = `${heightOf(chart, 320)}px`;
  box.setAttribute("role", "img");
  box.setAttribute("aria-label", inWords(chart));
  box.classList.toggle("opens", Boolean(PAGE.site && chart.opens));
  offerSaving(figure, chart);
  const { data, layout, language } = plot(figure);
  await Plotly.react(box, data, layout, { ...language, responsive: true, displayModeBar: false, doubleClick: "autosize" });
  if (isNew && PAGE.site) followClicks(figure, box);
  return box;
}

// For those who cannot see the chart: how far each trace reaches.
function inWords(chart) {
  const code = chart.locale?.code;
  const rounded = (value) => Number(value.toFixed(Math.abs(value) < 10 ? 2 : 1)).toLocaleString(code ?? "en", { useGrouping: false });
  const where = (at) => {
    if (!code) return at;
    return isDate(at) ? new Date(at).toLocaleDateString(code, { timeZone: "UTC" }) : at.toLocaleString(code, { useGrouping: false });
  };
  const reaches = chart.traces.filter((each) => each.style !== "band" && each.style !== "density").flatMap(({ name, x, y }) => {
    const known = x.map((at, place) => ({ at, value: y[place] })).filter(({ value }) => typeof value === "number");
    if (!known.length) return [];
    const byValue = [...known].sort((one, other) => one.value - other.value);
    const [low, high] = [byValue[0], byValue.at(-1)];
    const ends = { low: rounded(low.value), low_at: where(low.at), high: rounded(high.value), high_at: where(high.at) };
    return filled(WORDS.reach, { name: name || chart.y, ...ends });
  });
  return unescaped([filled(WORDS.chart, { title: chart.title }), ...reaches].join(" "));
}

// A click waits a moment, since it may be half of the double click that zooms out.
function followClicks(figure, box) {
  let waiting;
  box.on("plotly_doubleclick", () => clearTimeout(waiting));
  box.on("plotly_click", ({ points, event }) => {
    const { opens } = shown.get(figure).chart;
    if (!opens || event.detail > 1) return;
    const query = PAGE.keptVersion ? `?${new URLSearchParams({ version: PAGE.keptVersion })}` : "";
    const period = String(points[0].x).slice(0, PERIODS[opens].length);
    waiting = setTimeout(() => location.assign(`${PAGE.site}${opens}/${period}${query}`), DOUBLE_CLICK);
  });
}

// The series shows the finest of its levels that the span in view has room for.
// From a site it first fetches an overview, which lacks the finest level's traces.
async function zoomable(figure) {
  const { source } = figure.dataset;
  const fetched = async (address) => (await fetch(address)).json();
  const data = source ? await fetched(`${source}?overview=1`) : read(figure.querySelector("script"));
  const levels = data.map((level) => ({ ...level, width: level.days * DAY }));
  const days = levels.at(-1).ends ?? levels.at(-1).traces.find((each) => each.style === "line").x;
  const all = [Date.parse(days[0]) - DAY, Date.parse(days.at(-1)) + DAY];
  let view = all;
  let inFull;

  async function show(middle, span) {
    span = Math.min(Math.max(span, 10 * DAY), all[1] - all[0]);
    const first = Math.min(Math.max(middle - span / 2, all[0]), all[1] - span);
    view = [first, first + span];
    const level = levels.findLast((each) => span / each.width <= MOST_POINTS) ?? levels[0];
    if (!level.traces) {
      Object.assign(level, (await (inFull ??= fetched(source))).at(-1));
      return show((view[0] + view[1]) / 2, view[1] - view[0]); // The view may have moved meanwhile.
    }
    const [from, to] = [iso(view[0] - level.width), iso(view[1] + level.width)];
    const traces = level.traces.map((whole) => {
      const within = (values) => values?.filter((_, at) => whole.x[at] >= from && whole.x[at] <= to);
      return { ...whole, x: within(whole.x), y: within(whole.y), low: within(whole.low) };
    });
    return draw(figure, { ...level, traces }, { type: "date", range: view.map(iso) });
  }

  const box = await show(all[0], Infinity);
  box.on("plotly_relayout", (change) => {
    const [from, to] = [0, 1].map((end) => Date.parse(String(change[`xaxis.range[${end}]`]).slice(0, 10)));
    if (change["xaxis.autorange"]) show(all[0], Infinity);
    else if (to >= from) show((from + to) / 2, to - from);
  });
  for (const button of figure.querySelectorAll("[data-zoom], [data-pan]")) {
    const { zoom = 1, pan = 0 } = button.dataset;
    button.addEventListener("click", () => {
      const span = view[1] - view[0];
      show(view[0] + span / 2 + pan * span, zoom === "all" ? Infinity : span * zoom);
    });
  }
}

addEventListener("beforeprint", () => shown.forEach((_, figure) => preparePrinting(figure)));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => shown.forEach(({ chart, xaxis }, figure) => draw(figure, chart, xaxis)));

for (const figure of document.querySelectorAll("figure:has(.chart)")) {
  const scripts = figure.querySelectorAll("script");
  const choice = figure.closest(".choice")?.querySelector("select");
  const redraw = () => draw(figure, read(scripts[choice?.selectedIndex ?? 0]));
  choice?.addEventListener("change", () => {
    const caption = figure.querySelectorAll("template")[choice.selectedIndex];
    figure.querySelector("figcaption").replaceWith(caption.content.cloneNode(true));
    redraw();
  });
  if (figure.id === "series") zoomable(figure);
  else redraw();
}
