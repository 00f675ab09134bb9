// Enter in the form beside a sheet. It goes on to a count that is still empty, and saves when none is left.
"use strict";
{
  const TOO_SOON = 400; // Milliseconds. An Enter before that is the second of a double one, meant for the last sheet.
  const form = document.querySelector("form[data-steers-sheet]");
  const fields = [...form.querySelectorAll(".typed-cells label input")];
  const shownAt = performance.now();
  let hasTyped = false;

  function nextToType(field) {
    const isSpotless = form.elements.groups.value.trim() === "0";
    return !isSpotless && fields.slice(fields.indexOf(field) + 1).find((later) => !later.value.trim());
  }

  form.addEventListener("input", () => { hasTyped = true; });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !fields.includes(event.target)) return;
    const isLeftOver = event.repeat || (!hasTyped && performance.now() - shownAt < TOO_SOON);
    const next = nextToType(event.target);
    if (isLeftOver || next) event.preventDefault();
    if (!isLeftOver && next) next.focus();
  });
  form.querySelector("[autofocus]")?.select();
}
