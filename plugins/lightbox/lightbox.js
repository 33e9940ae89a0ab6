// Opens images and other elements in an overlay. Galleries are looked up at each click, so that content which was added
// or changed later works too.
(() => {
  const IMAGE_URL = /\.(avif|gif|jpe?g|png|svg|webp)([?#]|$)/i;

  const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

  /** A badge or a logo in a link stays a link, unless that leads to an image. */
  function isZoomable(element) {
    const link = element.parentElement?.closest("a[href]");
    return !element.closest(".lp-lightbox-gallery") && (!link || IMAGE_URL.test(link.href));
  }

  function galleries() {
    return [...document.querySelectorAll("[data-lp-gallery]")].flatMap(
      ({ dataset: { lpGallery, target } }) => {
        try {
          return [{ target, items: [...document.querySelectorAll(lpGallery)].filter(isZoomable) }];
        } catch {
          console.warn(`lp:lightbox: "${lpGallery}" is no CSS selector`);
          return [];
        }
      },
    );
  }

  function button(name, label, onclick) {
    return create("button", {
      type: "button",
      className: `lp-lightbox-${name}`,
      title: label,
      ariaLabel: label,
      onclick,
    });
  }

  /** The browser gives a modal dialog its focus trap and Escape. */
  function overlay(kind, label) {
    const dialog = create("dialog", { className: `lp-lightbox lp-lightbox-${kind}`, ariaLabel: label });
    const stage = create("div", { className: "lp-lightbox-stage" });
    dialog.append(button("close", "Close", () => dialog.close()), stage);
    dialog.addEventListener("click", ({ target }) => {
      if (target === dialog || (target === stage && kind === "gallery")) dialog.close();
    });
    // Themes bind single keys to search and to the next page.
    dialog.addEventListener("keydown", (event) => event.stopPropagation());
    return { dialog, stage };
  }

  const captionOf = (element) => element.title || element.alt || element.querySelector("img")?.alt || "";

  /** The enlarged view of an element. One without an image URL, such as a drawn diagram, is cloned. */
  function enlarged(element, target) {
    const src = element.getAttribute(target) || element.currentSrc;
    return src ? create("img", { src, alt: captionOf(element) }) : element.cloneNode(true);
  }

  function openGallery({ items: all, target }, first) {
    // Hidden items are skipped: those in closed tabs, and those for the other colour scheme.
    const items = all.filter((item) => item === first || item.getClientRects().length);
    const { dialog, stage } = overlay("gallery", "Gallery");
    const caption = dialog.appendChild(create("p", { className: "lp-lightbox-caption", ariaLive: "polite" }));
    let index = items.indexOf(first);
    const show = (wanted) => {
      index = (wanted + items.length) % items.length;
      stage.replaceChildren(enlarged(items[index], target));
      const position = items.length > 1 && `${index + 1} / ${items.length}`;
      caption.textContent = [captionOf(items[index]), position].filter(Boolean).join(" \u00b7 ");
    };
    if (items.length > 1) {
      dialog.append(
        button("previous", "Previous", () => show(index - 1)),
        button("next", "Next", () => show(index + 1)),
      );
    }
    dialog.addEventListener("keydown", (event) => {
      const wanted = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (wanted === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      show(wanted);
    });
    dialog.addEventListener("close", () => dialog.remove());
    show(index);
    document.body.appendChild(dialog).showModal();
  }

  function elementAfter(opener) {
    for (let at = opener; at && !at.matches("article, main, body"); at = at.parentElement) {
      for (let next = at.nextElementSibling; next; next = next.nextElementSibling) {
        if (next.getClientRects().length && !next.matches(".lp-lightbox-opener, input, label")) return next;
      }
    }
  }

  /** Moves the next element into the overlay. It is not copied, so that it keeps its state and its listeners. */
  function enlargeNext(opener) {
    const element = elementAfter(opener);
    if (!element) return;
    const { dialog, stage } = overlay("element", "Enlarged view");
    // The dialog stays inside the content for its styles, in a box that keeps the page from jumping.
    const gap = create("div");
    gap.style.height = `${element.getBoundingClientRect().height}px`;
    gap.style.margin = getComputedStyle(element).margin;
    gap.append(dialog);
    element.replaceWith(gap);
    stage.append(element);
    dialog.addEventListener("close", () => {
      gap.replaceWith(element);
      dispatchEvent(new Event("resize"));
    });
    dialog.showModal();
    // Charts fit themselves to their box on this event.
    dispatchEvent(new Event("resize"));
  }

  function zoom(event) {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
    // The last matching gallery wins, so that a gallery of all images can be followed by narrower ones.
    for (const gallery of galleries().reverse()) {
      const item = gallery.items.find((item) => item.contains(event.target));
      if (!item) continue;
      event.preventDefault();
      // Instant navigation would follow the link all the same.
      event.stopPropagation();
      return openGallery(gallery, item);
    }
  }

  function markZoomable() {
    for (const item of galleries().flatMap(({ items }) => items)) {
      item.classList.add("lp-zoomable");
      if (item.tabIndex < 0) item.tabIndex = 0;
    }
  }

  markZoomable();
  const installed = Symbol.for("lp.lightbox");
  if (document[installed]) return;
  document[installed] = true;
  document.addEventListener("DOMContentLoaded", markZoomable);
  document.addEventListener("click", (event) => {
    const opener = /** @type {Element} */ (event.target).closest?.(".lp-lightbox-opener");
    if (opener) enlargeNext(opener);
    else zoom(event);
  }, true);
  document.addEventListener("keydown", (event) => {
    const target = /** @type {Element} */ (event.target);
    if (["Enter", " "].includes(event.key) && target.matches?.(".lp-zoomable")) zoom(event);
  });
})();
