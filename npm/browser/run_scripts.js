// Runs a page's scripts in order, each time that the site generator shows the page. Each script arrives in an attribute
// of a "carrier" element. See ../vite/vue_template.js and router.js.
const libraries = new Set();
let queue = Promise.resolve();

async function run(carrier) {
  if (!carrier.isConnected) return;
  // Scripts that are parsed this way run once they are in the document.
  const script = carrier.ownerDocument.createRange().createContextualFragment(carrier.dataset.lpScript)
    .firstChild;
  if (libraries.has(script.src)) return;
  const isRun = /^(|module|\w+\/javascript)$/.test(script.type) && !script.noModule;
  const loaded = isRun && script.src && !script.hasAttribute("async") && new Promise((resolve) => {
    script.addEventListener("load", () => resolve(true));
    script.addEventListener("error", () => resolve(false));
  });
  carrier.after(script);
  // A library with a pinned version is large and only defines things, so it is run only once.
  if (await loaded && /\/assets\/lp\/.+@\d/.test(script.src)) libraries.add(script.src);
}

globalThis.lpRunScript = (carrier) => {
  queue = queue.then(() => run(carrier)).catch(console.error);
};
