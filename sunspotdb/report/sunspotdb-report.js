// Draws the charts whose data a page carries or points to, and lets them be saved and printed.
"use strict";

const DAY = 86400000;
const FEW_POINTS = 62;
const MOST_POINTS = 1200;
const DOUBLE_CLICK = 300; // Milliseconds.
const FONT = "system-ui, sans-serif";
const TOUCH = matchMedia("(pointer: coarse)").matches;
const PAGE = document.body.dataset; // `network`, `version`, and on a site its root `site` and the `keptVersion` of links.
const PERIODS = { day: { length: 10, format: "%-d %B %Y" }, month: { length: 7, format: "%B %Y" }, year: { length: 4, format: "%Y" } };
const STROKES = { plain: { width: 1.3 }, bold: { width: 2.6 }, dashed: { width: 1.5, dash: "dot" }, faint: { width: 0.8 } };

const shown = new Map(); // For each figure, the `chart` and the `xaxis` that it was last drawn with.
const read = (script) => JSON.parse(script.textContent);
const isDate = (x) => /^\d{4}-\d\d-\d\d$/.test(x);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

// One of the stylesheet's, in six digits, so that two more can make it translucent.
function colour(name) {
  const value = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return value.length === 4 ? value.replace(/\w/g, "$&$&") : value;
}

function inColoursOfPaper(make) {
  document.documentElement.classList.add("on-paper");
  try {
    return make();
  } finally {
    document.documentElement.classList.remove("on-paper");
  }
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
  if (style === "points") return { name, x, y, mode: "markers", marker: { color, size: x.length > 100 ? 4 : 6 } };
  if (style === "rings") return { name, x, y, mode: "markers", marker: { color, size: 8, symbol: "circle-open" } };
  if (style === "density") {
    const colorscale = [[0, colour("shade-1")], [0.5, color], [1, colour("shade-4")]];
    return { name, x, y, z: drawn.shade, type: "heatmap", colorscale, zmin: 0, zmax: 1, showscale: false, hoverinfo: "skip" };
  }
  // A value between two gaps has no line, and gets a dot. So does each of a few values.
  const isShort = x.length <= FEW_POINTS && stroke === "plain";
  const dotted = (_, at) => isShort || (y[at - 1] == null && y[at + 1] == null);
  return [
    { name, x: x.filter(dotted), y: y.filter(dotted), mode: "markers", marker: { color, size: isShort ? 5 : 4 }, showlegend: false, hoverinfo: "skip" },
    { name, x, y, mode: "lines", line: { color, ...STROKES[stroke] }, showlegend: stroke !== "faint" && name !== "" },
  ];
}

// Left to itself, Plotly divides the axis of a few days into hours, and that of one day into milliseconds.
function wholeDays({ traces }) {
  const xs = traces.flatMap((each) => each.x).filter((x) => x !== null);
  if (!xs.length || !xs.every(isDate)) return {};
  const days = xs.sort();
  const [first, last] = [Date.parse(days[0]), Date.parse(days.at(-1))];
  if (last - first > 7 * DAY) return {};
  return { type: "date", dtick: DAY, tickformat: "%-d %b<br>%Y", range: [first - DAY, last + DAY].map((time) => new Date(time).toISOString().slice(0, 10)) };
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
    xaxis: { ...axis(chart.x), hoverformat: overTime ? PERIODS[chart.opens ?? "day"].format : ".2~f", ...xaxis },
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
  // Plotly takes an axis's type from the first trace, so an empty band, as of a lone observer, would hide all dates.
  return { data: chart.traces.filter((each) => each.x.length).flatMap(trace), layout };
}

const heightOf = (chart, least) => Math.max(least, 80 + 16 * chart.rows);

async function draw(figure, chart, xaxis = wholeDays(chart)) {
  const isNew = !shown.has(figure);
  const box = figure.querySelector(".chart");
  shown.set(figure, { chart, xaxis });
  if (chart.rows) box.style.height = `${heightOf(chart, 320)}px`;
  box.setAttribute("role", "img");
  box.setAttribute("aria-label", inWords(chart));
  box.classList.toggle("opens", Boolean(PAGE.site && chart.opens));
  offerSaving(figure, chart);
  const { data, layout } = plot(figure);
  await Plotly.react(box, data, layout, { responsive: true, displayModeBar: false, doubleClick: "autosize" });
  if (isNew && PAGE.site) followClicks(figure, box);
  return box;
}

// For those who cannot see the chart: how far each trace reaches.
function inWords(chart) {
  const reaches = chart.traces.filter((each) => each.style !== "band" && each.style !== "density").flatMap(({ name, x, y }) => {
    const known = x.map((at, place) => ({ at, value: y[place] })).filter(({ value }) => typeof value === "number");
    if (!known.length) return [];
    const byValue = [...known].sort((one, other) => one.value - other.value);
    const told = ({ at, value }) => `${Number(value.toFixed(Math.abs(value) < 10 ? 2 : 1))} at ${at}`;
    return `${name || chart.y}: lowest ${told(byValue[0])}, highest ${told(byValue.at(-1))}.`;
  });
  return unescaped([`Chart: ${chart.title}.`, ...reaches].join(" "));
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
  const iso = (time) => new Date(time).toISOString().slice(0, 10);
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

function offerSaving(figure, chart) {
  const title = unescaped(chart.title);
  const picture = element("button", { type: "button", textContent: "Save picture", onclick: () => savePicture(figure) });
  const data = chart.data_address
    ? element("a", { href: chart.data_address, download: "", textContent: "Save data" })
    : element("button", { type: "button", textContent: "Save data", onclick: () => saveData(chart) });
  for (const control of [picture, data]) control.setAttribute("aria-label", `${control.textContent}: ${title}`);
  const controls = element("div", { className: "saving" });
  if (PAGE.site && chart.opens) controls.append(element("span", { textContent: `A ${TOUCH ? "tap" : "click"} opens the ${chart.opens}.` }));
  controls.append(picture, data);
  figure.querySelector(".saving")?.remove();
  figure.append(controls);
}

function download(chart, extension, content) {
  const words = unescaped(chart.title).toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  const name = [...words, PAGE.version].filter(Boolean).join("-");
  const link = element("a", { href: URL.createObjectURL(content), download: `${name}.${extension}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// A row for each value. A band gives two, its edges, and a density has a further column.
function saveData(chart) {
  const rows = chart.traces.flatMap(({ name, style, x, y, low, shade }) => {
    const along = (label, values) => x.map((at, place) => [label, at, values[place]]);
    if (style === "band") return [...along(`${name}, lower edge`, low), ...along(`${name}, upper edge`, y)];
    if (style === "density") return y.flatMap((level, row) => x.map((at, place) => [name, at, level, shade[row][place]]));
    return along(name || chart.title, y);
  });
  const header = ["Series", chart.x || "Date", chart.y || "Value"];
  if (chart.traces.some((each) => each.shade)) header.push("Shade (0 to 1)");
  // The apostrophe keeps a spreadsheet from taking a name such as "=A1" for a formula.
  const cell = (value) => (typeof value === "string" ? `"${unescaped(value).replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"` : value);
  const lines = [header, ...rows.filter((row) => row.at(-1) !== null)].map((row) => header.map((_, place) => cell(row[place])).join(","));
  download(chart, "csv", new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" }));
}

// The figure as the text of an SVG picture, for white paper. It is made at once, since printing waits for nothing.
function asSvg(figure, width, height, fontSize) {
  const { data, layout } = inColoursOfPaper(() => plot(figure));
  const inView = figure.querySelector(".chart").layout.xaxis;
  if (!inView.autorange) layout.xaxis.range = inView.range;
  layout.font.size = fontSize;
  const aside = document.body.appendChild(element("div"));
  Plotly.newPlot(aside, data, { ...layout, width, height }, { staticPlot: true }).then(Plotly.purge);
  const svg = Plotly.Snapshot.toSVG(aside);
  aside.remove();
  return svg;
}

// Plotly's own download has no place for a source, and loads its picture in a way that the site's policy forbids.
async function savePicture(figure) {
  const { chart } = shown.get(figure);
  const [width, height, margin, above, below, scale] = [960, heightOf(chart, 460), 20, 52, 36, 2];
  const drawing = element("img", { src: `data:image/svg+xml,${encodeURIComponent(asSvg(figure, width, height, 14))}` });
  await drawing.decode();
  const canvas = element("canvas", { width: scale * (width + 2 * margin), height: scale * (above + height + below) });
  const pen = canvas.getContext("2d");
  const write = (text, font, ink, y) => Object.assign(pen, { font: `${font} ${FONT}`, fillStyle: colour(ink) }).fillText(text, margin, y, width);
  const source = [PAGE.network, PAGE.version && `version ${PAGE.version}`, location.host].filter(Boolean).join(", ");
  inColoursOfPaper(() => {
    pen.fillStyle = colour("ground");
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(scale, scale);
    write(unescaped(chart.title), "600 20px", "ink", above - 16);
    pen.drawImage(drawing, margin, above, width, height);
    if (source) write(`Source: ${source}`, "13px", "muted", above + height + 20);
  });
  canvas.toBlob((png) => download(chart, "png", png));
}

// The sizes are those of A4's whole width and of its half. The stylesheet scales the picture to the room that it gets.
function preparePrinting(figure) {
  const sharesItsRow = figure.matches(".charts:not(.wide) > :not(:only-child), .side-by-side figure, #checks figure");
  const svg = asSvg(figure, sharesItsRow ? 330 : 690, heightOf(shown.get(figure).chart, 220), 10);
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  picture.setAttribute("class", "printed");
  figure.querySelector(".printed")?.remove();
  figure.querySelector(".chart").after(picture);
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
