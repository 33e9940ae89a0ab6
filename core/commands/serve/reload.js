// Reloads the page when the site has changed, and restores the scroll position.
(() => {
  const { version, events } = document.currentScript.dataset;
  const key = `lp-place ${location.pathname}`;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const [BOXES, TABS] = ["article details", ".lp-tabs > input"];

  const place = JSON.parse(sessionStorage.getItem(key));
  sessionStorage.removeItem(key);
  if (place) {
    // Restore the open boxes and the chosen tabs first, because they decide what is at the scroll position.
    if (all(BOXES).length === place.open.length) all(BOXES).forEach((box, i) => box.open = place.open[i]);
    if (all(TABS).length === place.chosen.length) {
      all(TABS).forEach((tab, i) => tab.checked = place.chosen[i]);
    }
    const restore = () => scrollTo(0, place.top);
    restore();
    addEventListener("load", restore);
  }

  function reload() {
    const [open, chosen] = [all(BOXES).map((box) => box.open), all(TABS).map((tab) => tab.checked)];
    sessionStorage.setItem(key, JSON.stringify({ top: scrollY, open, chosen }));
    location.reload();
  }

  // A browser allows six connections to a host, so a tab in the background closes its connection.
  let source;
  function listen() {
    source?.close();
    if (document.hidden) return;
    source = new EventSource(events);
    source.onmessage = ({ data }) => {
      if (data === version) return;
      source.close();
      reload();
    };
  }
  document.addEventListener("visibilitychange", listen);
  listen();
})();
