// Astro and Docusaurus swap pages in the browser. This starts the scripts of each page that they show. See
// core/write/render/adapt_page_for_client_routing.ts.
import "./run_scripts.js";

const started = new WeakSet();
let observer;

function startScripts() {
  for (const carrier of document.querySelectorAll("link[data-lp-script]")) {
    if (!started.has(carrier)) globalThis.lpRunScript(carrier);
    started.add(carrier);
  }
}

/** Docusaurus calls this by its name, once the page is hydrated and may be changed. */
export function onRouteDidUpdate() {
  observer ??= new MutationObserver(startScripts);
  observer.observe(document, { childList: true, subtree: true });
  startScripts();
}
