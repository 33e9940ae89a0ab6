// Gives each transcript in a host's page a button that copies its commands alone.
for (const box of document.querySelectorAll(".lp-terminal[data-transcript]:not([data-has-copy])")) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "lp-copy" });
  button.title = button.ariaLabel = "Copy the commands";
  button.addEventListener("click", async () => {
    const pre = /** @type {HTMLElement} */ (box.querySelector("pre").cloneNode(true));
    for (const prompt of pre.querySelectorAll(".lp-prompt")) prompt.remove();
    const text = Array.from(pre.querySelectorAll(".lp-cmd"), (command) => command.textContent).join("\n");
    if (navigator.clipboard) await navigator.clipboard.writeText(text);
    else {
      // A site served over plain HTTP has no clipboard API.
      const field = box.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
      field.select();
      document.execCommand("copy");
      field.remove();
    }
    button.classList.add("lp-copied");
    setTimeout(() => button.classList.remove("lp-copied"), 1500);
  });
  box.dataset.hasCopy = "";
  if (box.querySelector(".lp-cmd")) box.append(button);
  else box.addEventListener("lp-fetched", () => box.append(button));
}
