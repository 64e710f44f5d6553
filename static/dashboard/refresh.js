// Fetches the page again, and swaps in the element marked data-refresh="SECONDS".
// It stops once the new element carries no such mark.
const PATIENCE_MS = 15000;

function isInUse(region) {
  const typing = region.contains(document.activeElement) && document.activeElement.matches("input, select");
  return document.hidden || typing || region.matches(":active");
}

function warn(region, text) {
  let notice = region.querySelector("[data-stale]");
  if (!notice) {
    notice = Object.assign(document.createElement("p"), { className: "notice error", role: "status" });
    notice.dataset.stale = "";
    region.prepend(notice);
  }
  notice.textContent = text;
}

async function refresh(region) {
  if (isInUse(region)) return follow(region);
  try {
    const response = await fetch(location.href, { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.status >= 500) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = response.ok && page.getElementById(region.id);
    if (!fresh) return warn(region, "This page is no longer being updated. Reload it and log in.");
    // Loaded first, so that the page does not jump while its charts arrive.
    document.adoptNode(fresh);
    await Promise.allSettled([...fresh.querySelectorAll("img:not([loading])")].map((image) => image.decode()));
    if (isInUse(region)) return follow(region);
    const focused = region.contains(document.activeElement) && document.activeElement.getAttribute("href");
    region.replaceWith(fresh);
    if (focused) fresh.querySelector(`[href="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
    follow(fresh);
  } catch {
    warn(region, "The server is not answering, so these figures may be old. Trying again…");
    follow(region);
  }
}

function follow(region) {
  if (region?.dataset.refresh) setTimeout(refresh, 1000 * region.dataset.refresh, region);
}

follow(document.querySelector("[data-refresh]"));
