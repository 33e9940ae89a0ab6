// Loads `fetch=` output when it first comes into view. If that fails, its link stays.
for (const box of document.querySelectorAll(".lp-terminal[data-fetch]")) {
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    const response = await fetch(box.dataset.fetch).catch(() => undefined);
    if (!response?.ok) return;
    box.replaceChildren(
      new DOMParser().parseFromString(await response.text(), "text/html").querySelector("pre"),
    );
    box.dispatchEvent(new Event("lp-fetched"));
  });
  observer.observe(box);
}
