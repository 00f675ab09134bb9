// Saves a chart as a picture or as data, and prints it. It is loaded before sunspotdb-report.js, which calls it and lends it `plot` and `WORDS`.
"use strict";

function inColoursOfPaper(make) {
  document.documentElement.classList.add("on-paper");
  try {
    return make();
  } finally {
    document.documentElement.classList.remove("on-paper");
  }
}

// Away from its page, "Day by day" must say of which month it is, and "Against the network" whose.
function fullTitle(figure) {
  const title = unescaped(shown.get(figure).chart.title);
  const subject = figure.closest(".choice")?.querySelector("select").value ?? PAGE.subject;
  return subject && !title.includes(subject) ? `${subject}: ${title}` : title;
}

function offerSaving(figure, chart) {
  const title = unescaped(chart.title);
  const picture = element("button", { type: "button", textContent: WORDS.savePicture, onclick: () => savePicture(figure) });
  const data = chart.data_address
    ? element("a", { href: chart.data_address, download: "", textContent: WORDS.saveData })
    : element("button", { type: "button", textContent: WORDS.saveData, onclick: () => saveData(figure) });
  for (const control of [picture, data]) control.setAttribute("aria-label", `${control.textContent}: ${title}`);
  const controls = element("div", { className: "saving" });
  const onClick = { day: WORDS.clickDay, month: WORDS.clickMonth, year: WORDS.clickYear };
  const onTap = { day: WORDS.tapDay, month: WORDS.tapMonth, year: WORDS.tapYear };
  if (PAGE.site && chart.opens) controls.append(element("span", { textContent: (TOUCH ? onTap : onClick)[chart.opens] }));
  controls.append(picture, data);
  figure.querySelector(".saving")?.remove();
  figure.append(controls);
}

function download(figure, extension, content) {
  const words = fullTitle(figure).toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  const name = [...words, PAGE.version, PAGE.withdrawn && "withdrawn"].filter(Boolean).join("-");
  const link = element("a", { href: URL.createObjectURL(content), download: `${name}.${extension}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// A row for each value. A band gives two, its edges, and a density has a further column. Data are English in any language.
function saveData(figure) {
  const inEnglish = (labelled) => ({ ...labelled, ...labelled.english });
  const chart = inEnglish(shown.get(figure).chart);
  const rows = chart.traces.map(inEnglish).flatMap(({ name, style, x, y, low, shade }) => {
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
  download(figure, "csv", new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" }));
}

// The figure as the text of an SVG picture, for white paper. It is made at once, since printing waits for nothing.
function asSvg(figure, width, height, fontSize) {
  const { data, layout, language } = inColoursOfPaper(() => plot(figure));
  const inView = figure.querySelector(".chart").layout.xaxis;
  if (!inView.autorange) layout.xaxis.range = inView.range;
  layout.font.size = fontSize;
  const aside = document.body.appendChild(element("div"));
  Plotly.newPlot(aside, data, { ...layout, width, height }, { ...language, staticPlot: true }).then(Plotly.purge);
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
  const version = PAGE.version && filled(PAGE.withdrawn ? WORDS.ofWithdrawn : WORDS.ofVersion, PAGE);
  const source = [PAGE.network, version, location.host].filter(Boolean).join(", ");
  inColoursOfPaper(() => {
    pen.fillStyle = colour("ground");
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(scale, scale);
    write(fullTitle(figure), "600 20px", "ink", above - 16);
    pen.drawImage(drawing, margin, above, width, height);
    if (source) write(filled(WORDS.sourceLine, { source }), "13px", "muted", above + height + 20);
  });
  canvas.toBlob((png) => download(figure, "png", png));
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
