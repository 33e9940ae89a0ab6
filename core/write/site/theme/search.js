// The search dialog. It is loaded on first use, with the library and the site's text.
globalThis.lpSearch = (() => {
  const assets = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const input = make("input", {
    type: "search",
    placeholder: "Search",
    ariaLabel: "Search",
    autocomplete: "off",
  });
  const status = make("p", { role: "status" }, "Loading…");
  const list = make("ul");
  const dialog = document.body.appendChild(
    make("dialog", { className: "lp-search", ariaLabel: "Search" }, input, status, list),
  );
  let sections, engine;

  /** Returns the words around the first match, with the matches highlighted. */
  function excerpt(text, terms) {
    const pattern = new RegExp(
      `(${terms.map((term) => term.replace(/[^\p{L}\p{N}]/gu, ".")).join("|")})`,
      "iu",
    );
    const start = text.lastIndexOf(" ", text.search(pattern) - 50) + 1;
    const shown = (start ? "…" : "") + text.slice(start, start + 170) +
      (text.length > start + 170 ? "…" : "");
    return shown.split(pattern).map((piece, i) => i % 2 ? make("mark", {}, piece) : piece);
  }

  function show() {
    if (!engine) return;
    const options = { prefix: true, combineWith: "AND", boost: { heading: 4, title: 2 } };
    const exact = engine.search(input.value, options);
    const hits = exact.length ? exact : engine.search(input.value, { ...options, fuzzy: 0.2 });
    status.textContent = input.value.trim()
      ? `${hits.length || "No"} result${hits.length === 1 ? "" : "s"}`
      : "Type to search";
    list.replaceChildren(
      ...hits.slice(0, 30).map(({ id, terms }) => {
        const { href, title, heading, text } = sections[id];
        const name = heading && heading !== title ? `${title} › ${heading}` : title;
        return make(
          "li",
          {},
          make("a", { href }, make("strong", {}, name), make("small", {}, ...excerpt(text, terms))),
        );
      }),
    );
  }

  input.addEventListener("input", show);
  dialog.addEventListener(
    "click",
    ({ target }) => (target === dialog || target.closest("a")) && dialog.close(),
  );
  dialog.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(document.activeElement) + step]?.focus();
    else if (event.key === "Enter" && event.target === input) stops[1]?.click();
    else if (event.key === "Escape") dialog.close();
    else return;
    event.preventDefault();
  });

  return {
    open() {
      if (!dialog.open) dialog.showModal();
      input.select();
    },
    /** Adds the keys that the reader typed while this file was loading. */
    type: (text) => input.value += text,
    ready() {
      sections = lpSearchIndex.flatMap(([url, title, own]) =>
        own.map(([anchor, heading, text]) => ({
          href: new URL(`../../${url}${anchor && "#" + anchor}`, assets),
          title,
          heading,
          text,
        }))
      );
      engine = new MiniSearch({
        fields: ["title", "heading", "text"],
        tokenize: (text) => text.match(/\p{sc=Han}|[\p{L}\p{N}]+/gu) ?? [],
      });
      engine.addAll(sections.map((section, id) => ({ ...section, id })));
      show();
    },
    fail: () => status.textContent = "The search index could not be loaded",
  };
})();
