// Adds sorting and searching to data tables. It may run again on the same page, and leaves finished tables alone.
(() => {
  const collator = new Intl.Collator(undefined, { numeric: true });
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function addSorting(headers, rows, body) {
    for (const header of headers.filter(({ dataset }) => dataset.sort)) {
      const compare = header.dataset.sort === "number" ? (a, b) => a - b : collator.compare;
      const button = element("button", { type: "button" });
      button.append(...header.childNodes);
      header.append(button);
      button.addEventListener("click", () => {
        // The third click brings back the author's order.
        const order = { null: "ascending", ascending: "descending" }[header.getAttribute("aria-sort")];
        for (const other of headers) other.removeAttribute("aria-sort");
        const keyed = rows.map((row) => [row.cells[header.cellIndex].textContent, row]);
        if (order) {
          header.setAttribute("aria-sort", order);
          const sign = order === "ascending" ? 1 : -1;
          // Empty cells go last in both directions.
          keyed.sort(([a], [b]) => Number(!a) - Number(!b) || sign * compare(a, b));
        }
        body.replaceChildren();
        for (const [, row] of keyed) body.append(row);
      });
    }
  }

  function addSearch(headers, rows, box) {
    const columns = headers.filter(({ dataset }) => "search" in dataset).map(({ cellIndex }) => cellIndex);
    if (!columns.length) return;
    const texts = rows.map(({ cells }) => columns.map((i) => cells[i].textContent).join("\n").toLowerCase());
    const input = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search the table" });
    const status = element("span", { role: "status" });
    const filter = () => {
      const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
      rows.forEach((row, i) => row.hidden = !words.every((word) => texts[i].includes(word)));
      const all = `${rows.length} ${rows.length === 1 ? "row" : "rows"}`;
      status.textContent = words.length ? `${rows.filter((row) => !row.hidden).length} of ${all}` : all;
    };
    input.addEventListener("input", filter);
    filter();
    const bar = element("div", { className: "lp-data-search" });
    bar.append(input, status);
    box.prepend(bar);
  }

  for (const box of document.querySelectorAll(".lp-data-table:not([data-ready])")) {
    box.dataset.ready = "";
    const { tHead, tBodies: [body] } = box.querySelector("table");
    const [headers, rows] = [[...tHead.rows[0].cells], [...body.rows]];
    addSorting(headers, rows, body);
    addSearch(headers, rows, box);
  }
})();
