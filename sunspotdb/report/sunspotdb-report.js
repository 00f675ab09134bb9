// Draws the charts whose data a page carries or points to.
"use strict";

const DAY = 86400000;
const MOST_POINTS = 1200;
const TOUCH = matchMedia("(pointer: coarse)").matches;

const read = (script) => JSON.parse(script.textContent);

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
  const { name, style, colour, x, y } = drawn;
  if (style === "band") return { name, ...outline(drawn), mode: "none", fill: "toself", fillcolor: colour + "55", hoverinfo: "skip" };
  if (style === "bars") return { name, x, y, type: "bar", marker: { color: colour } };
  if (style === "points") return { name, x, y, mode: "markers", marker: { color: colour, size: 4 } };
  if (style === "rings") return { name, x, y, mode: "markers", marker: { color: colour, size: 8, symbol: "circle-open" } };
  if (style === "density") {
    const colorscale = [[0, "#cfe6f3"], [0.5, colour], [1, "#002b44"]];
    return { name, x, y, z: drawn.shade, type: "heatmap", colorscale, zmin: 0, zmax: 1, showscale: false, hoverinfo: "skip" };
  }
  // A value between two gaps has no line, and gets a dot.
  const alone = (_, at) => y[at - 1] == null && y[at + 1] == null;
  return [
    { name, x: x.filter(alone), y: y.filter(alone), mode: "markers", marker: { color: colour, size: 4 }, showlegend: false },
    { name, x, y, mode: "lines", line: { color: colour, width: 1.2 } },
  ];
}

// Left to itself, Plotly divides the axis of a few days into hours, and that of one day into milliseconds.
function wholeDays({ traces }) {
  const xs = traces.flatMap((each) => each.x).filter((x) => x !== null);
  if (!xs.length || !xs.every((x) => /^\d{4}-\d\d-\d\d$/.test(x))) return {};
  const days = xs.sort();
  const [first, last] = [Date.parse(days[0]), Date.parse(days.at(-1))];
  if (last - first > 7 * DAY) return {};
  return { type: "date", dtick: DAY, range: [first - DAY, last + DAY].map((time) => new Date(time).toISOString().slice(0, 10)) };
}

function draw(figure, chart, xaxis = wholeDays(chart)) {
  const box = figure.querySelector(".chart");
  const axis = (text) => ({ title: { text, standoff: 6 }, automargin: true, gridcolor: "#e9eef2", zeroline: false });
  const named = chart.rows ? { type: "category", dtick: 1, autorange: "reversed", tickfont: { size: 9 } } : {};
  if (chart.rows) box.style.height = `${Math.max(320, 80 + 16 * chart.rows)}px`;
  const layout = {
    xaxis: { ...axis(chart.x), ...xaxis },
    yaxis: { ...axis(chart.y), ...named, fixedrange: true },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: "system-ui, sans-serif" },
    showlegend: chart.traces.filter((each) => each.name).length > 1 || figure.closest("#series, .choice") !== null,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    barmode: "overlay",
    dragmode: TOUCH ? false : "zoom", // On a phone, a drag scrolls the page.
  };
  // Plotly takes an axis's type from the first trace, so an empty band, as of a lone observer, would hide all dates.
  const traces = chart.traces.filter((each) => each.x.length).flatMap(trace);
  return Plotly.react(box, traces, layout, { responsive: true, displayModeBar: false, doubleClick: "autosize" });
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
  for (const button of figure.querySelectorAll("button")) {
    const { zoom = 1, pan = 0 } = button.dataset;
    button.addEventListener("click", () => {
      const span = view[1] - view[0];
      show(view[0] + span / 2 + pan * span, zoom === "all" ? Infinity : span * zoom);
    });
  }
}

for (const figure of document.querySelectorAll("figure")) {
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
