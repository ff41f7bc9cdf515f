// Joins the controls to the map and the timeline.
/* global element, extent, grouped, informedBy, loadRun, StationMap, Timeline, View, WAITING, MISSED, SENDING */

class Page {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.map = new StationMap(run, element("map", HTMLCanvasElement));
    this.timeline = new Timeline(run, () => this.redraw());
    this.pointed = -1;
    this.drawRequest = 0;
    this.surveyTimer = 0;
    element("timeline", HTMLElement).hidden = !run.meta.rounds;
    this.offerPaints();
    if (run.meta.depth >= 0) this.offerSlab();
    if (run.traffic) this.offerTraffic(run.traffic);
    this.followPointer();
    this.followButtons();
    new ResizeObserver(() => {
      this.map.view.resize();
      this.viewMoved();
    }).observe(this.map.canvas);
  }

  /** @returns {void} */
  redraw() {
    this.drawRequest ||= requestAnimationFrame(() => {
      this.drawRequest = 0;
      this.map.draw(this.timeline.round, this.pointed);
      this.timeline.draw();
      if (this.pointed >= 0) element("details", HTMLElement).textContent = this.describe(this.pointed);
      element("status", HTMLOutputElement).value = this.timeline.summary();
    });
  }

  /** A large network is surveyed anew only once the view has come to rest. @returns {void} */
  viewMoved() {
    const survey = () => {
      this.map.survey();
      this.map.canvas.ariaBusy = "false";
      this.redraw();
    };
    clearTimeout(this.surveyTimer);
    this.map.canvas.ariaBusy = "true";
    this.point(-1, 0, 0);
    if (this.run.x.length <= 20000) survey();
    else this.surveyTimer = setTimeout(survey, 120);
  }

  /** @returns {void} */
  offerPaints() {
    const { meta, layers } = this.run;
    const choice = element("paint", HTMLSelectElement);
    if (meta.rounds) choice.add(new Option(`round ${meta.done}`, "informed_round"));
    for (const { name } of layers) choice.add(new Option(name, name));
    element("paint-choice", HTMLElement).hidden = choice.length < 2;
    const choose = () => {
      this.map.layer = layers.find(({ name }) => name === choice.value) ?? null;
      this.showKey();
    };
    choose();
    choice.addEventListener("change", () => {
      choose();
      this.viewMoved();
    });
  }

  /** @param {Traffic} traffic @returns {void} */
  offerTraffic(traffic) {
    const box = element("traffic", HTMLInputElement);
    element("traffic-choice", HTMLElement).hidden = false;
    box.checked = true;
    box.addEventListener("change", () => {
      this.map.showsTraffic = box.checked;
      this.redraw();
    });
    for (const [id, way] of Object.entries({ earlier: -1, later: 1 })) {
      element(id, HTMLButtonElement).addEventListener("click", () => {
        this.timeline.pause();
        this.timeline.seek(Math.max(traffic.step(this.timeline.round, way), this.run.meta.start));
      });
    }
  }

  /** @returns {void} */
  offerSlab() {
    const { axes, meta } = this.run;
    const depths = axes[meta.depth];
    const { low, high } = extent(depths);
    const box = element("slab", HTMLInputElement);
    const slider = element("depth", HTMLInputElement);
    Object.assign(slider, { min: low, max: high, value: meta.source >= 0 ? depths[meta.source] : (low + high) / 2 });
    box.checked = depths.length > 2000 && high - low > 1;
    element("slab-choice", HTMLElement).hidden = false;
    const choose = () => {
      this.map.slab = box.checked ? slider.valueAsNumber : null;
      slider.disabled = !box.checked;
      element("slab-label", HTMLElement).textContent = `only ${"xyz"[meta.depth]} = ${slider.valueAsNumber.toFixed(2)} ± 0.5`;
      this.viewMoved();
    };
    choose();
    box.addEventListener("change", choose);
    slider.addEventListener("input", choose);
  }

  /** @returns {void} */
  showKey() {
    const { meta, x } = this.run;
    const key = element("key", HTMLElement);
    /** @param {...(string | Node)} parts */
    const add = (...parts) => key.appendChild(document.createElement("span")).append(...parts);
    /** @param {string} background @param {number} width */
    const swatch = (background, width = 12) => {
      const patch = document.createElement("i");
      Object.assign(patch.style, { background, width: `${width}px` });
      return patch;
    };
    key.replaceChildren();
    if (this.map.layer) {
      add(`${this.map.layer.name} (stations):`);
      for (const c of this.map.layer.classes) add(swatch(c.paint), `${c.label} (${grouped(c.stations)})`);
    } else if (meta.rounds) {
      add(`${meta.done} in round ${grouped(meta.start)}`, swatch(`linear-gradient(to right, ${meta.ramp.join()})`, 180), grouped(meta.end));
      add(swatch(WAITING), `not ${meta.done}`);
      const missed = x.length - informedBy(this.run, meta.end);
      const cross = Object.assign(document.createElement("b"), { textContent: "× " });
      cross.style.color = MISSED;
      if (missed > 0) add(cross, `never ${meta.done} (${grouped(missed)}; marked at the end, if few are in view)`);
    }
    if (meta.source >= 0) add("★ source");
    if (meta.traffic) {
      const triangle = Object.assign(document.createElement("b"), { textContent: "▲ " });
      triangle.style.color = SENDING;
      add(triangle, "sends, with a line to each who hears it");
    }
  }

  /** @param {number} i @returns {string} */
  describe(i) {
    const { meta, axes, ids, rounds, layers } = this.run;
    const lines = [`Station ${ids ? ids[i] : i}${i === meta.source ? " (source)" : ""}`];
    lines.push(axes.map((axis, a) => `${"xyz"[a]} = ${Number(Math.abs(axis[i]) >= 100 ? axis[i].toFixed(4) : axis[i].toPrecision(6))}`).join(", "));
    if (meta.rounds) lines.push(rounds[i] === Infinity ? `never ${meta.done}` : `${meta.done} in round ${grouped(rounds[i])}`);
    for (const { name, values, classes, classOf } of layers) {
      lines.push(`${name} ${values && !Number.isNaN(values[i]) ? values[i] : classes[classOf[i]].label}`);
    }
    const { sent, pairs } = this.run.traffic?.at(this.timeline.round) ?? {};
    if (sent?.includes(i)) lines.push("sends in this round");
    const heard = pairs?.find((_, k) => k % 2 === 1 && pairs[k - 1] === i);
    if (heard !== undefined) lines.push(`hears ${ids ? ids[heard] : heard} in this round`);
    return lines.join("\n");
  }

  /** Shows a station's details beside a pixel. @param {number} i @param {number} left @param {number} top @returns {void} */
  point(i, left, top) {
    const details = element("details", HTMLElement);
    this.pointed = i;
    details.hidden = i < 0;
    if (i >= 0) {
      const { clientWidth, clientHeight } = this.map.canvas;
      const [toLeft, above] = [left > clientWidth / 2, top > clientHeight / 2];
      Object.assign(details.style, {
        left: toLeft ? "" : `${left + 14}px`,
        right: toLeft ? `${clientWidth - left + 14}px` : "",
        top: above ? "" : `${top + 14}px`,
        bottom: above ? `${clientHeight - top + 14}px` : "",
      });
    }
    this.redraw();
  }

  /** @returns {void} */
  followPointer() {
    const { canvas, view } = this.map;
    /** @type {PointerEvent | null} */
    let grip = null;
    /** @param {PointerEvent} event */
    const inspect = ({ offsetX, offsetY }) => this.point(this.map.stationAt(offsetX - View.LEFT, offsetY), offsetX, offsetY);
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      grip = event;
      canvas.setPointerCapture(event.pointerId);
      inspect(event);
    });
    canvas.addEventListener("lostpointercapture", () => (grip = null));
    canvas.addEventListener("pointerup", () => (grip = null));
    canvas.addEventListener("pointermove", (event) => {
      if (!grip) return inspect(event);
      if (event.pointerId !== grip.pointerId) return;
      view.pan(event.clientX - grip.clientX, event.clientY - grip.clientY);
      grip = event;
      this.viewMoved();
    });
    canvas.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") this.point(-1, 0, 0);
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      view.zoom(Math.exp(-pixels / 400), event.offsetX - View.LEFT, event.offsetY);
      this.viewMoved();
    }, { passive: false });
  }

  /** @returns {void} */
  followButtons() {
    const { view } = this.map;
    const moves = {
      "zoom-in": () => view.zoom(2, view.width / 2, view.height / 2),
      "zoom-out": () => view.zoom(0.5, view.width / 2, view.height / 2),
      "fit": () => view.fit(),
    };
    for (const [id, move] of Object.entries(moves)) {
      element(id, HTMLButtonElement).addEventListener("click", () => {
        move();
        this.viewMoved();
      });
    }
    document.addEventListener("keydown", (event) => {
      if (event.key !== " " || event.target instanceof HTMLButtonElement || event.target instanceof HTMLSelectElement) return;
      if (event.target instanceof HTMLInputElement && event.target.type === "checkbox" || !this.run.meta.rounds) return;
      event.preventDefault();
      this.timeline.toggle();
    });
  }
}

loadRun()
  .then((run) => new Page(run))
  .catch((/** @type {unknown} */ error) => {
    element("status", HTMLOutputElement).value = `The replay could not start: ${error}`;
  });
