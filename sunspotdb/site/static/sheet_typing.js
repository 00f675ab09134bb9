// Enter in the form beside a sheet. It goes on to a count that is still empty, and saves when none is left.
// Saving swaps the next sheet and its form into this page, which is quicker than loading another.
"use strict";
let shownAddress;
const addressNow = () => location.pathname + location.search;

startTyping();
addEventListener("popstate", () => { if (addressNow() !== shownAddress) location.reload(); });

// On a doubt, a refusal or no answer, the browser sends the form itself. The same counts sent twice change nothing.
async function saveInPlace(form) {
  const request = { method: "POST", body: new URLSearchParams(new FormData(form)), headers: { "X-In-Place": "yes" } };
  const answer = await fetch(form.getAttribute("action"), request);
  if (answer.redirected) return location.assign(answer.url);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (!answer.ok || !page.querySelector(".typing")) return form.submit();

  history.pushState(null, "", answer.headers.get("Content-Location") ?? answer.url);
  document.title = page.title;
  document.querySelector(".sheet-view").dispatchEvent(new Event("sheet:gone"));
  document.querySelector("main").replaceWith(page.querySelector("main"));
  scrollTo(0, 0);
  startSheetView(document.querySelector(".sheet-view"));
  document.querySelector("[autofocus]").focus();
  startTyping();
}

function startTyping() {
  const TOO_SOON = 400; // Milliseconds. An Enter before that is the second of a double one, meant for the last sheet.
  const form = document.querySelector("form[data-steers-sheet]");
  const fields = [...form.querySelectorAll(".typed-cells label input")];
  const shownAt = performance.now();
  let hasTyped = false, isSaving = false;

  function nextToType(field) {
    const isSpotless = form.elements.groups.value.trim() === "0";
    return !isSpotless && fields.slice(fields.indexOf(field) + 1).find((later) => !later.value.trim());
  }

  function showWolfNumber() {
    const groups = form.elements.groups.value.trim(), spots = form.elements.spots.value.trim() || (groups === "0" ? "0" : "");
    const isKnown = [groups, spots].every((count) => /^\d+$/.test(count));
    form.elements.wolf.value = `R = ${isKnown ? 10 * groups + Number(spots) : "–"}`;
  }

  showWolfNumber();
  form.addEventListener("input", showWolfNumber);
  form.addEventListener("input", () => { hasTyped = true; });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !fields.includes(event.target)) return;
    const isLeftOver = event.repeat || (!hasTyped && performance.now() - shownAt < TOO_SOON);
    const next = nextToType(event.target);
    if (isLeftOver || next) event.preventDefault();
    if (!isLeftOver && next) next.focus();
  });
  form.addEventListener("submit", (event) => {
    if (isSaving) return event.preventDefault();
    if (event.submitter?.name) return; // Skipping, setting aside and confirming load a page.
    event.preventDefault();
    isSaving = true;
    saveInPlace(form).catch(() => form.submit()).finally(() => { isSaving = false; });
  });
  form.querySelector("[autofocus]")?.select();
  shownAddress = addressNow();
  document.querySelector("[data-next-sheet]")?.decode().catch(() => { /* It is fetched again when it is shown. */ });
}
