// Plays the replays of a page. Each starts when it is first seen, unless the reader prefers less motion.
for (const box of document.querySelectorAll(".lp-replay[data-film]:not([data-state])")) {
  const bytes = Uint8Array.from(atob(box.dataset.film), (byte) => byte.charCodeAt(0));
  const { height, rows, timedFrames } = JSON.parse(new TextDecoder().decode(bytes));
  const starts = timedFrames.reduce((all, { ms }) => [...all, all.at(-1) + ms], [0]);
  // The last frame only adds the pause before an SVG file loops, so the player leaves out its duration.
  const length = starts.at(-2);
  const screen = box.querySelector("pre > code");
  const make = (tag, className, more) => Object.assign(document.createElement(tag), { className, ...more });
  const button = make("button", "lp-replay-button", { type: "button" });
  const bar = make("input", "lp-replay-bar", { type: "range", min: 0, max: length, ariaLabel: "Position" });
  const clock = make("span", "lp-replay-clock");
  const controls = make("div", "lp-replay-controls");
  const lines = Array.from({ length: height }, () => make("span", "lp-replay-row"));
  const shown = [];
  let [position, request, isTouched] = [length, 0, false];

  const asTime = (ms) => `${Math.floor(ms / 60000)}:${String(Math.floor(ms / 1000) % 60).padStart(2, "0")}`;

  /** Shows the frame at a time. Unchanged rows are not touched, so a text selection in them survives. */
  const seek = (ms) => {
    position = Math.max(0, Math.min(length, ms));
    const index = Math.min(timedFrames.length - 1, starts.findLastIndex((start) => start <= position));
    const { rows: indexes, typing } = timedFrames[index];
    for (const [y, line] of lines.entries()) {
      if (shown[y] !== indexes[y]) line.innerHTML = rows[shown[y] = indexes[y]] ?? "";
      line.classList.toggle("lp-replay-typing", !!typing && y === indexes.length - 1);
    }
    if (typing) {
      const share = Math.max(0, Math.min(1, (position - starts[index] - typing.wait) / typing.ms));
      screen.style.setProperty("--typed", `${typing.from + Math.floor(share * (typing.to - typing.from))}ch`);
    }
    bar.value = position;
    bar.style.setProperty("--played", `${100 * position / (length || 1)}%`);
    bar.ariaValueText = clock.textContent = `${asTime(position)} / ${asTime(length)}`;
  };
  const pause = () => {
    cancelAnimationFrame(request);
    box.dataset.state = "paused";
    button.title = button.ariaLabel = "Play";
  };
  const play = () => {
    if (position >= length) seek(0);
    box.dataset.state = "playing";
    button.title = button.ariaLabel = "Pause";
    let last;
    request = requestAnimationFrame(function step(now) {
      // A hidden tab gets no animation frames. Limiting the step makes the replay continue where it was.
      seek(position + Math.min(250, now - (last ?? now)));
      last = now;
      if (position < length && box.isConnected) request = requestAnimationFrame(step);
      else pause();
    });
  };
  const toggle = () => box.dataset.state === "playing" ? pause() : play();
  const jumps = {
    ArrowLeft: () => starts.findLast((start) => start < position) ?? 0,
    ArrowRight: () => starts.find((start) => start > position) ?? length,
    Home: () => 0,
    End: () => length,
  };

  button.addEventListener("click", toggle);
  bar.addEventListener("input", () => (pause(), seek(bar.valueAsNumber)));
  for (const type of ["pointerdown", "focusin"]) box.addEventListener(type, () => isTouched = true);
  screen.addEventListener("selectstart", pause);
  box.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (Object.hasOwn(jumps, event.key)) (pause(), seek(jumps[event.key]()));
    else if (event.key === " " && event.target !== button) toggle();
    else return;
    event.preventDefault();
  });
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    if (!isTouched && !matchMedia("(prefers-reduced-motion: reduce)").matches) play();
  }, { rootMargin: "0px 0px -25% 0px" });

  screen.replaceChildren(...lines.flatMap((line, y) => y ? ["\n", line] : [line]));
  controls.append(button, bar, clock);
  box.append(controls);
  pause();
  seek(length);
  observer.observe(box);
}
