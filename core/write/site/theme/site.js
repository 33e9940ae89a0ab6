// The site's optional behaviour: the theme switch, copy buttons and search. Pages are readable without it.
(() => {
  const root = document.documentElement;
  const assets = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");

  /** Stores or reads the chosen theme. Storage may be forbidden, as in a sandboxed iframe. */
  const stored = (value) => {
    try {
      if (value) localStorage.setItem("lp-theme", value);
      return localStorage.getItem("lp-theme");
    } catch {
      return value;
    }
  };

  // This runs before the first paint, so a dark page never flashes white.
  const applyTheme = (chosen) =>
    root.dataset.theme = stored(chosen) ?? (prefersDark.matches ? "dark" : "light");
  applyTheme();
  prefersDark.addEventListener("change", () => applyTheme());

  /** Returns the commands of a terminal or a console listing. For other code, returns all of it. */
  function textToCopy(box) {
    const bare = box.cloneNode(true);
    for (const prompt of bare.querySelectorAll(".lp-prompt")) prompt.remove();
    const commands = [...bare.querySelectorAll(".lp-cmd")].map((command) => command.textContent);
    if (commands.length) return commands.join("\n");
    const text = box.querySelector("pre").textContent;
    const prompted = box.querySelector(".language-console") && text.match(/^\$ (.*\\\n)*.*/gm);
    return prompted ? prompted.map((line) => line.slice(2)).join("\n") : text;
  }

  async function copy(text) {
    if (navigator.clipboard) return await navigator.clipboard.writeText(text);
    // A site served over plain HTTP has no clipboard API.
    const field = document.body.appendChild(
      Object.assign(document.createElement("textarea"), { value: text }),
    );
    field.select();
    document.execCommand("copy");
    field.remove();
  }

  function addCopyButton(box) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "lp-copy" });
    button.title = button.ariaLabel = box.querySelector(".lp-cmd") ? "Copy the commands" : "Copy";
    button.addEventListener("click", async () => {
      await copy(textToCopy(box));
      button.classList.add("lp-copied");
      setTimeout(() => button.classList.remove("lp-copied"), 1500);
    });
    box.append(button);
  }

  function markCurrentSection() {
    const links = [...document.querySelectorAll(".lp-toc a")];
    const current = links.findLast((link) => {
      return document.getElementById(link.getAttribute("href").slice(1))?.getBoundingClientRect().top < 100;
    });
    for (const link of links) link.classList.toggle("lp-current", link === current);
  }

  function showCurrentPage() {
    const nav = document.querySelector(".lp-nav");
    nav.scrollTop = (nav.querySelector("[aria-current]")?.offsetTop ?? 0) - nav.clientHeight / 2;
  }

  /**
   * Adds `index.html` to a link to a folder. Under `file:`, the browser would otherwise show a list of the folder's
   * files.
   */
  function leadToIndex({ target }) {
    const link = target.closest?.("a[href]");
    if (link?.protocol === "file:" && link.pathname.endsWith("/")) link.pathname += "index.html";
  }
  if (location.protocol === "file:") {
    for (const type of ["pointerdown", "click"]) document.addEventListener(type, leadToIndex, true);
  }

  const load = (name) =>
    new Promise((onload, onerror) => {
      document.head.append(
        Object.assign(document.createElement("script"), { src: new URL(name, assets), onload, onerror }),
      );
    });
  let search, typedAhead;

  async function openSearch() {
    if (!search) {
      typedAhead = "";
      search = load("search.js");
      Promise.all([search, load("minisearch-7.2.0.js"), load("search-index.js")])
        .then(() => lpSearch.ready(), () => search.then(() => lpSearch.fail()));
    }
    await search;
    lpSearch.open();
    if (typedAhead) lpSearch.type(typedAhead);
    typedAhead = undefined;
  }

  document.addEventListener("keydown", (event) => {
    if (typedAhead !== undefined && event.key.length === 1) typedAhead += event.key;
    const isTyping = /** @type {Element} */ (event.target).closest(
      "input:not([type=radio], [type=checkbox]), textarea, select, [contenteditable]",
    );
    if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping) return;
    event.preventDefault();
    openSearch();
  });

  document.addEventListener("DOMContentLoaded", () => {
    const onClick = (selector, action) => document.querySelector(selector).addEventListener("click", action);
    onClick(".lp-theme", () => applyTheme(root.dataset.theme === "dark" ? "light" : "dark"));
    onClick(".lp-search-open", openSearch);
    for (const box of document.querySelectorAll(".lp-code, .lp-terminal")) {
      if (box.dataset.fetch) box.addEventListener("lp-fetched", () => addCopyButton(box));
      else addCopyButton(box);
    }
    showCurrentPage();
    document.querySelector("#lp-menu").addEventListener("change", showCurrentPage);
    addEventListener("scroll", markCurrentSection, { passive: true });
  });
})();
