// Zooms, moves and darkens each `.sheet-view`, by buttons, keys, the wheel, dragging and pinching.
//
// For a script that draws on the sheet, the figure sends events whose `detail` has x and y in the original's pixels,
// and the `target` that was pressed: "sheet:tap" for a click or tap, and "sheet:drag" and at last "sheet:drop" while
// an element with `data-drag` is dragged. The style's `--pixel` is a screen's pixel in those of the original.
"use strict";
for (const figure of document.querySelectorAll(".sheet-view")) startSheetView(figure);

// A script that takes the figure off the page sends it "sheet:gone", so that it heeds the keys no longer.
function startSheetView(figure) {
  const listening = new AbortController(), { signal } = listening;
  const STEP = 1.4, MOST_ZOOM = 16, KEY_MOVE = 80, TAP_SLACK = 6; // The last two in pixels of the screen.
  const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const frame = figure.querySelector(".sheet-frame"), paper = figure.querySelector(".sheet-paper");
  const darkness = figure.querySelector("input[type=range]");
  const width = Number(figure.dataset.width), height = Number(figure.dataset.height);
  const keptAs = figure.dataset.keptAs && `sheet-view ${figure.dataset.keptAs}`;
  // x and y are the point in the frame's middle, as shares of the sheet, so that they suit a sheet of another size.
  // `places` has the zoom and middle for each `data-place` of a form's fields: seeing and counts often stand far apart.
  const view = { zoom: 1, x: 0.5, y: 0.5, darkness: 0, places: {}, ...recall() };
  let place = null;
  const pointers = new Map();
  let press = null;

  function recall() {
    try { return keptAs && JSON.parse(localStorage.getItem(keptAs)); } catch { return null; }
  }

  function remember() {
    try { if (keptAs) localStorage.setItem(keptAs, JSON.stringify(view)); } catch { /* Storage is switched off. */ }
  }

  const within = (value, least, most) => Math.min(Math.max(value, least), most);
  const scale = () => view.zoom * Math.min(frame.clientWidth / width, frame.clientHeight / height);

  // The nearest middle at which no more of the frame is empty than must be.
  function filling(middle, frameSize, paperSize) {
    const half = Math.min(0.5, frameSize / paperSize / 2);
    return within(middle, half, 1 - half);
  }

  function draw() {
    if (!scale()) return;
    const across = width * scale(), down = height * scale();
    view.x = filling(view.x, frame.clientWidth, across);
    view.y = filling(view.y, frame.clientHeight, down);
    const left = frame.clientWidth / 2 - view.x * across, top = frame.clientHeight / 2 - view.y * down;
    Object.assign(paper.style, { width: `${across}px`, height: `${down}px`, left: `${left}px`, top: `${top}px` });
    figure.style.setProperty("--pixel", 1 / scale());
    // Together these leave white as it is, and draw every grey away from it.
    const contrast = 1.6 ** view.darkness, brightness = (1 + 1 / contrast) / 2;
    paper.querySelector("img").style.filter = view.darkness ? `brightness(${brightness}) contrast(${contrast})` : "";
    darkness.value = view.darkness;
  }

  function change(values) {
    Object.assign(view, values);
    draw();
    if (place) view.places[place] = { zoom: view.zoom, x: view.x, y: view.y };
    remember();
  }

  function showPlaceOf(field) {
    if (!field?.dataset.place) return;
    place = field.dataset.place;
    Object.assign(view, view.places[place]);
    draw();
  }

  function move(right, down) {
    change({ x: view.x - right / (width * scale()), y: view.y - down / (height * scale()) });
  }

  // What is under the pointer stays there.
  function zoom(factor, pointer) {
    const box = frame.getBoundingClientRect(), before = view.zoom;
    const right = pointer ? pointer.clientX - box.left - box.width / 2 : 0;
    const down = pointer ? pointer.clientY - box.top - box.height / 2 : 0;
    view.zoom = within(before * factor, 1, MOST_ZOOM);
    const growth = view.zoom / before - 1;
    move(-right * growth, -down * growth);
  }

  const darken = (steps) => change({ darkness: within(view.darkness + steps, 0, Number(darkness.max)) });

  function tell(name, pointer) {
    const box = paper.getBoundingClientRect();
    const x = (pointer.clientX - box.left) / scale(), y = (pointer.clientY - box.top) / scale();
    const isOnTheSheet = x >= 0 && x <= width && y >= 0 && y <= height;
    if (name === "sheet:tap" && !isOnTheSheet) return;
    figure.dispatchEvent(new CustomEvent(name, { bubbles: true, detail: { x, y, target: press.handle || press.target } }));
  }

  const apart = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);

  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    const handle = event.target.closest("[data-drag]");
    press = pointers.size === 1 ? { start: event, target: event.target, handle, isTap: true } : { isTap: false };
  });

  frame.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last || (press.isTap && apart(event, press.start) < TAP_SLACK)) return;
    press.isTap = false;
    pointers.set(event.pointerId, event);
    if (press.handle) return tell("sheet:drag", event);
    move((event.clientX - last.clientX) / pointers.size, (event.clientY - last.clientY) / pointers.size);
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    if (other && apart(last, other)) {
      const between = { clientX: (event.clientX + other.clientX) / 2, clientY: (event.clientY + other.clientY) / 2 };
      zoom(apart(event, other) / apart(last, other), between);
    }
  });

  frame.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (press.isTap) tell("sheet:tap", event);
    else if (press.handle) tell("sheet:drop", event);
  });
  frame.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));

  frame.addEventListener("wheel", (event) => {
    if (event.deltaY > 0 && view.zoom === 1) return; // Nothing is left to zoom out of, so the page scrolls.
    event.preventDefault();
    const pixels = event.deltaMode ? event.deltaY * 33 : event.deltaY;
    zoom(STEP ** within(-pixels / (event.ctrlKey ? 30 : 100), -1, 1), event); // A touchpad's pinch comes with Ctrl.
  }, { passive: false });

  const ZOOMS = { in: () => zoom(STEP), out: () => zoom(1 / STEP), whole: () => change({ zoom: 1 }) };
  for (const button of figure.querySelectorAll("[data-zoom]")) button.addEventListener("click", ZOOMS[button.dataset.zoom]);
  darkness.addEventListener("input", () => change({ darkness: Number(darkness.value) }));

  // In a form with `data-steers-sheet`, only those keys work that typing does not need.
  function actionOf(event) {
    const isInFrame = event.target === frame, withControl = event.ctrlKey || event.metaKey;
    if (event.altKey || !(isInFrame || event.target.closest("[data-steers-sheet]"))) return null;
    const arrow = ARROWS[event.key];
    if (arrow && (isInFrame || withControl)) return () => move(arrow[0] * KEY_MOVE, arrow[1] * KEY_MOVE);
    if (withControl) return null;
    if (event.key === "PageUp") return event.shiftKey ? () => darken(1) : ZOOMS.in;
    if (event.key === "PageDown") return event.shiftKey ? () => darken(-1) : ZOOMS.out;
    return isInFrame && { "+": ZOOMS.in, "=": ZOOMS.in, "-": ZOOMS.out, 0: ZOOMS.whole }[event.key];
  }

  document.addEventListener("keydown", (event) => {
    const action = !event.defaultPrevented && actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }, { signal });

  // Who moves the sheet with the mouse goes on typing in the same field.
  figure.addEventListener("pointerdown", () => {
    const field = document.activeElement;
    if (!field.dataset.place) return;
    document.addEventListener("pointerup", () => setTimeout(() => field.focus({ preventScroll: true })), { once: true });
  });
  document.addEventListener("focusin", (event) => showPlaceOf(event.target), { signal });

  figure.classList.add("is-live");
  draw();
  showPlaceOf(document.querySelector("[autofocus]"));
  const resizing = new ResizeObserver(draw);
  resizing.observe(frame);
  figure.addEventListener("sheet:gone", () => { listening.abort(); resizing.disconnect(); });
}
