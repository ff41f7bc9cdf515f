// The round slider, the play button and the curve of the share informed.
/* global counted, element, grouped, informedBy, roundTicks, sharpContext */
/* exported Timeline */

class Timeline {
  /** @param {Run} run @param {() => void} changed */
  constructor(run, changed) {
    this.run = run;
    this.changed = changed;
    this.slider = element("round", HTMLInputElement);
    this.typed = element("typed-round", HTMLInputElement);
    this.button = element("play", HTMLButtonElement);
    /** The round, with the fraction that slow play has gathered. */
    this.position = run.meta.end;
    /** The animation frame that play waits for, or 0. */
    this.request = 0;
    Object.assign(this.slider, { min: run.meta.start, max: run.meta.end, value: run.meta.end });
    this.slider.addEventListener("input", () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    });
    this.button.addEventListener("click", () => this.toggle());
    this.typed.value = grouped(this.round);
    this.typed.addEventListener("focus", () => {
      this.pause();
      this.typed.select();
    });
    this.typed.addEventListener("change", () => {
      const digits = this.typed.value.replace(/[\s,_]/g, "");
      this.seek(/^\d+$/.test(digits) ? Number(digits) : this.position);
    });
  }

  /** @returns {number} */
  get round() {
    return Math.floor(this.position);
  }

  /** @param {number} position @returns {void} */
  seek(position) {
    this.position = Math.min(Math.max(position, this.run.meta.start), this.run.meta.end);
    this.slider.value = String(this.round);
    this.typed.value = grouped(this.round);
    this.changed();
  }

  /** @returns {void} */
  pause() {
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.button.textContent = "Play";
  }

  /** @returns {void} */
  toggle() {
    if (this.request) return this.pause();
    const { start, end } = this.run.meta;
    if (this.position >= end) this.seek(start);
    this.button.textContent = "Pause";
    let before = performance.now();
    /** @param {number} now */
    const advance = (now) => {
      // The cap keeps a tab that was hidden from skipping to the end.
      const seconds = Math.min(Math.max(now - before, 0) / 1000, 0.25);
      before = now;
      this.seek(this.position + ((end - start) * seconds) / Number(element("pace", HTMLSelectElement).value));
      if (this.position >= end) this.pause();
      else this.request = requestAnimationFrame(advance);
    };
    this.request = requestAnimationFrame(advance);
  }

  /** @returns {string} */
  summary() {
    const { meta, x, traffic, switches } = this.run;
    const stopped = switches && this.round < switches.cutOff ? `, ${grouped(switches.count)} stopped` : "";
    if (!meta.rounds) return counted(x.length, "station") + stopped;
    const informed = informedBy(this.run, this.round);
    const percent = Math.floor((1000 * informed) / x.length) / 10;
    return `Round ${grouped(this.round)}: ${grouped(informed)} of ${grouped(x.length)} ${meta.done} (${percent}%)${stopped}. ${traffic?.summary(this.round) ?? ""}`;
  }

  /** @returns {void} */
  draw() {
    const canvas = element("curve", HTMLCanvasElement);
    const context = sharpContext(canvas);
    const { start, end } = this.run.meta;
    const inset = 8; // half of the slider's thumb
    const width = canvas.clientWidth - 2 * inset;
    const height = canvas.clientHeight - 18;
    if (width <= 0) return;
    context.translate(inset, 0);
    context.fillStyle = "#f3f3f3";
    context.fillRect(0, 0, width, height);
    for (let column = 0; column < width; column++) {
      const round = start + ((end - start) * (column + 1)) / width;
      const bar = (height * informedBy(this.run, round)) / this.run.x.length;
      context.fillStyle = round <= this.position ? "#6fa8d2" : "#d0d0d0";
      context.fillRect(column, height - bar, 1, bar);
    }
    context.fillStyle = "#1a1a1a";
    context.textBaseline = "top";
    context.textAlign = "left";
    context.fillText(`share ${this.run.meta.done} (0 to 100%) against the round`, 4, 3);
    for (const { at, label } of roundTicks(start, end, Math.max(((end - start) * 100) / width, 1))) {
      const column = ((at - start) / (end - start)) * width;
      const half = context.measureText(label).width / 2;
      context.fillRect(column, height, 1, 4);
      context.fillText(label, Math.min(Math.max(column - half, -inset), width + inset - 2 * half), height + 5);
    }
  }
}
