// Follow the moderator. A waiting page moves by itself; a page with a form only offers to.
(() => {
  const { address, stamp } = document.currentScript.dataset;
  const place = (text) => text.split("/")[0];
  const pause = stamp.startsWith("ended") ? 10000 : 1500;

  async function look() {
    try {
      const reply = await fetch(`${address}?poll`, { signal: AbortSignal.timeout?.(10000) });
      if (reply.status >= 500) return;
      const now = await reply.text();
      if (now === stamp) return;
      if (!document.forms.length) location.replace(address);
      else if (place(now) !== place(stamp)) document.getElementById("moved").hidden = false;
    } catch {
      // The server or the network is away for now.
    }
  }

  async function follow() {
    if (!document.hidden) await look();
    setTimeout(follow, pause);
  }

  setTimeout(follow, pause);
})();
