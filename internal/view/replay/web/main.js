// Joins the controls to the map and the timeline.
/* global element, extent, loadRun, showKey, showOmissions, StationMap, Stations, Timeline, View */

class Page {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.map = new StationMap(run, element("map", HTMLCanvasElement));
    this.timeline = new Timeline(run, () => this.redraw());
    this.stations = new Stations(this.map, () => this.redraw(), (i) => this.reveal(i));
    this.drawRequest = 0;
    this.surveyTimer = 0;
    element("timeline", HTMLElement).hidden = !(run.meta.rounds || run.movement || run.switches) || run.meta.start === run.meta.end;
    showOmissions(run);
    this.offerPaints();
    if (run.meta.depth >= 0) this.offerSlab();
    if (run.traffic) this.offerTraffic(run.traffic);
    this.followPointer();
    this.followKeys();
    element("zoom-in", HTMLButtonElement).addEventListener("click", () => this.zoom(2));
    element("zoom-out", HTMLButtonElement).addEventListener("click", () => this.zoom(0.5));
    element("fit", HTMLButtonElement).addEventListener("click", () => this.fit());
    new ResizeObserver(() => {
      this.map.view.resize();
      this.viewMoved();
    }).observe(this.map.canvas);
  }

  /** @returns {void} */
  redraw() {
    this.drawRequest ||= requestAnimationFrame(() => {
      this.drawRequest = 0;
      this.map.draw(this.timeline.round, [this.stations.chosen, this.stations.pointed]);
      this.timeline.draw();
      this.stations.draw(this.timeline.round);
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
    this.stations.point(-1);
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
      showKey(this.run, this.map.layer);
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
        this.timeline.seek(traffic.step(this.timeline.round, way));
      });
    }
  }

  /** @returns {void} */
  offerSlab() {
    const { axes, tracks, meta } = this.run;
    const depths = axes[meta.depth];
    const { low, high } = extent(tracks[meta.depth]);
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

  /** @param {number} i @returns {void} */
  reveal(i) {
    const { view } = this.map;
    const { x, y, axes, meta } = this.run;
    const [column, row] = [view.column(x[i]), view.row(y[i])];
    if (!view.shows(column, row)) view.pan(view.width / 2 - column, view.height / 2 - row);
    if (!this.map.inSlab(i)) {
      const slider = element("depth", HTMLInputElement);
      slider.valueAsNumber = axes[meta.depth][i];
      slider.dispatchEvent(new Event("input"));
    }
    this.viewMoved();
  }

  /** Zooms about the chosen station if that is in view, or else the middle. @param {number} factor @returns {void} */
  zoom(factor) {
    const { view } = this.map;
    const { chosen } = this.stations;
    const [column, row] = [view.column(this.run.x[chosen]), view.row(this.run.y[chosen])];
    if (chosen >= 0 && view.shows(column, row)) view.zoom(factor, column, row);
    else view.zoom(factor, view.width / 2, view.height / 2);
    this.viewMoved();
  }

  /** @param {number} right @param {number} down @returns {void} */
  pan(right, down) {
    this.map.view.pan(right, down);
    this.viewMoved();
  }

  /** @returns {void} */
  fit() {
    this.map.view.fit();
    this.viewMoved();
  }

  /** @returns {void} */
  followPointer() {
    const { canvas, view } = this.map;
    /** @type {PointerEvent | null} */
    let grip = null;
    let dragged = false;
    /** @param {MouseEvent} event @returns {number} */
    const stationUnder = (event) => this.map.stationAt(event.offsetX - View.LEFT, event.offsetY);
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      [grip, dragged] = [event, false];
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("lostpointercapture", () => (grip = null));
    canvas.addEventListener("pointerup", (event) => {
      if (grip && !dragged) this.stations.choose(stationUnder(event));
      grip = null;
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!grip) return this.stations.point(stationUnder(event), event.offsetX, event.offsetY);
      const [right, down] = [event.clientX - grip.clientX, event.clientY - grip.clientY];
      // A hand that clicks moves a little.
      if (event.pointerId !== grip.pointerId || !dragged && Math.hypot(right, down) < 5) return;
      [grip, dragged] = [event, true];
      this.pan(right, down);
    });
    canvas.addEventListener("pointerleave", () => this.stations.point(-1));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      view.zoom(Math.exp(-pixels / 400), event.offsetX - View.LEFT, event.offsetY);
      this.viewMoved();
    }, { passive: false });
  }

  /** @returns {void} */
  followKeys() {
    const { canvas, view } = this.map;
    const stride = 40;
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      "arrowleft": () => this.pan(stride, 0),
      "arrowright": () => this.pan(-stride, 0),
      "arrowup": () => this.pan(0, stride),
      "arrowdown": () => this.pan(0, -stride),
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      "0": () => this.fit(),
      "enter": () => {
        this.map.survey(); // which may still be waiting for the view to rest
        this.stations.choose(this.map.stationAt(view.width / 2, view.height / 2, Infinity));
      },
      "n": () => this.stations.chooseNext(1),
      "p": () => this.stations.chooseNext(-1),
    };
    canvas.addEventListener("keydown", (event) => {
      const action = actions[event.key.toLowerCase()];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
      this.redraw();
    });
    for (const change of ["focus", "blur"]) canvas.addEventListener(change, () => this.redraw());
    document.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.stations.choose(-1);
      const ownsSpace = event.target instanceof Element && event.target.matches("button, select, input:not([type=range])");
      if (event.key !== " " || ownsSpace || element("timeline", HTMLElement).hidden) return;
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
