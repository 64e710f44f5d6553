// Keeps a console or a projector up to date, and enables the buttons that need a script.
"use strict";

const EVERY_MS = 1000;
const PATIENCE_MS = 8000;

function follow(region, warning) {
  let shown = null;
  let pressing = false;
  let leaving = false;
  // A button replaced in mid-click would lose the click, or take it for the next step.
  addEventListener("pointerdown", () => { pressing = true; });
  for (const name of ["pointerup", "pointercancel", "contextmenu", "blur"]) {
    addEventListener(name, () => { pressing = false; });
  }
  addEventListener("submit", () => {
    leaving = true;
    setTimeout(() => { leaving = false; }, PATIENCE_MS);
  });

  function show(html) {
    if (html === shown || pressing || leaving) return;
    const focused = region.contains(document.activeElement) && document.activeElement.value;
    region.innerHTML = shown = html;
    [...region.querySelectorAll("button")].find((button) => button.value === focused)?.focus();
  }

  async function refresh() {
    let problem = "";
    try {
      const response = await fetch("?part", { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
      if (response.ok) show(await response.text());
      else if (response.status < 500) problem = "This page is no longer being updated. Reload it and log in.";
      else throw new Error(response.statusText);
    } catch {
      problem = "The server is not answering. Trying again…";
    }
    if (warning.textContent !== problem) warning.textContent = problem;
    warning.hidden = !problem;
    setTimeout(refresh, EVERY_MS);
  }
  refresh();
}

const live = document.querySelector("[data-live]");
if (live) follow(live, document.querySelector("[data-offline]"));

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const field = button.previousElementSibling;
    field.select();
    // A meeting room's own server may have no HTTPS, and then there is no clipboard API.
    if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
    else document.execCommand("copy");
    button.textContent = "Copied";
    setTimeout(() => { button.textContent = "Copy"; }, 1500);
  });
}

const enlarge = document.querySelector("[data-fullscreen]");
if (enlarge && document.fullscreenEnabled) {
  enlarge.hidden = false;
  enlarge.addEventListener("click", () => document.documentElement.requestFullscreen());
}
