// Draws the stations. Where many are in view, each pixel shows its nearest station, so a frame of the
// replay costs the same however large the network is.
/* global View, sharpContext */
/* exported StationMap, WAITING, MISSED, STOPPED, MAX_DOTS */

const WAITING = "#d0d0d0";
const MISSED = "#d55e00";
const STOPPED = "#8a8a8a";
const MAX_DOTS = 4000;
const MAX_CROSSES = 500;

/** @param {string} hex such as #0b5394 @returns {number} the pixel as ImageData stores it */
function pixelOf(hex) {
  const rgb = parseInt(hex.slice(1), 16);
  return new Uint32Array(Uint8Array.of(rgb >> 16, rgb >> 8, rgb, 255).buffer)[0];
}

/**
 * @typedef {object} Bins
 * @property {Float64Array} rounds the round of each pixel's station
 * @property {Uint32Array} lit each pixel once its station is informed
 * @property {ImageData} image
 * @property {number[]} edges left, top, right and bottom, in ranges
 * @property {number} shownRound the round that the buffer holds
 */

class StationMap {
  /** @param {Run} run @param {HTMLCanvasElement} canvas */
  constructor(run, canvas) {
    this.run = run;
    this.canvas = canvas;
    this.view = new View(run, canvas);
    this.buffer = document.createElement("canvas");
    /** @type {Layer | null} what is painted in place of the rounds */
    this.layer = null;
    this.showsTraffic = true;
    /** @type {number | null} the middle of the slab of space that is shown */
    this.slab = null;
    this.visible = new Int32Array(0);
    /** @type {number[]} the visible stations that were never informed */
    this.missed = [];
    this.radius = 1;
    /** @type {Bins | null} */
    this.bins = null;
  }

  /** @returns {string[]} */
  palette() {
    return this.layer ? this.layer.classes.map((c) => c.paint) : this.run.meta.ramp;
  }

  /** @param {number} i @returns {number} the station's index into the palette */
  shade(i) {
    if (this.layer) return this.layer.classOf[i];
    const { start, ramp } = this.run.meta;
    return Math.round(Math.min(Math.max((this.run.rounds[i] - start) / Math.max(this.run.lastRound - start, 1), 0), 1) * (ramp.length - 1));
  }

  /** @param {number} i @returns {boolean} */
  inSlab(i) {
    return this.slab === null || Math.abs(this.run.axes[this.run.meta.depth][i] - this.slab) <= 0.5;
  }

  /** @param {number} i @returns {boolean} in the round on show */
  isStopped(i) {
    return this.run.switches?.stopped[i] === 1;
  }

  /** Brings the stations to a round. @param {number} round @returns {void} */
  seek(round) {
    const { movement, switches } = this.run;
    if ([movement?.seek(round), switches?.seek(round)].includes(true)) this.survey();
  }

  /** Finds the stations in view. It takes time in proportion to the network. @returns {void} */
  survey() {
    const { view } = this;
    const { x, y, rounds } = this.run;
    const edges = [view.xAt(0), view.yAt(0), view.xAt(view.width), view.yAt(view.height)];
    const [left, top, right, bottom] = edges;
    const found = new Int32Array(x.length);
    let count = 0;
    this.missed = [];
    for (let i = 0; i < x.length; i++) {
      if (x[i] < left || x[i] > right || y[i] < bottom || y[i] > top) continue;
      if (!this.inSlab(i)) continue;
      found[count++] = i;
      if (rounds[i] === Infinity && !this.run.stoppedAtEnd?.[i]) this.missed.push(i);
    }
    this.visible = found.subarray(0, count);
    const wide = Math.min(view.width, (view.bounds.x.high - view.bounds.x.low) * view.scale + 20);
    const tall = Math.min(view.height, (view.bounds.y.high - view.bounds.y.low) * view.scaleY + 20);
    const spacing = Math.sqrt((wide * tall) / Math.max(count, 1));
    this.radius = Math.min(Math.max(0.3 * spacing, 2), 7);
    this.bins = count > MAX_DOTS ? this.bin(Math.min(Math.max(0.8 * spacing, 1.3), 3), edges) : null;
  }

  /** @param {number} reach in pixels @param {number[]} edges @returns {Bins} */
  bin(reach, edges) {
    const { view, visible, run } = this;
    const { width, height } = view;
    const owner = new Int32Array(width * height).fill(-1);
    const nearest = new Float32Array(width * height).fill(reach * reach);
    for (let v = 0; v < visible.length; v++) {
      const i = visible[v];
      if (this.isStopped(i)) continue;
      const x = view.column(run.x[i]) - 0.5;
      const y = view.row(run.y[i]) - 0.5;
      const lastRow = Math.min(y + reach, height - 1);
      const lastColumn = Math.min(x + reach, width - 1);
      for (let row = Math.max(Math.ceil(y - reach), 0) | 0; row <= lastRow; row++) {
        for (let column = Math.max(Math.ceil(x - reach), 0) | 0; column <= lastColumn; column++) {
          const k = row * width + column;
          const distance = (column - x) * (column - x) + (row - y) * (row - y);
          if (distance < nearest[k]) {
            nearest[k] = distance;
            owner[k] = i;
          }
        }
      }
    }
    const palette = this.palette().map(pixelOf);
    const rounds = new Float64Array(owner.length);
    const lit = new Uint32Array(owner.length);
    for (let k = 0; k < owner.length; k++) {
      if (owner[k] < 0) continue;
      rounds[k] = this.layer ? 0 : run.rounds[owner[k]];
      lit[k] = palette[this.shade(owner[k])];
    }
    Object.assign(this.buffer, { width, height });
    return { rounds, lit, edges, image: new ImageData(width, height), shownRound: -1 };
  }

  /** @param {number} column @param {number} row @param {number} reach @returns {number} the station nearest a pixel, or -1 */
  stationAt(column, row, reach = 12) {
    const { view, visible, run } = this;
    let best = -1;
    let least = reach * reach;
    for (let v = 0; v < visible.length; v++) {
      const i = visible[v];
      const distance = (view.column(run.x[i]) - column) ** 2 + (view.row(run.y[i]) - row) ** 2;
      if (distance < least) {
        least = distance;
        best = i;
      }
    }
    return best;
  }

  /** @param {number} round @param {number[]} ringed stations, or -1 @returns {void} */
  draw(round, ringed) {
    this.seek(round);
    const { view, run } = this;
    const context = sharpContext(this.canvas);
    context.translate(View.LEFT, 0);
    context.save();
    context.beginPath();
    context.rect(0, 0, view.width, view.height);
    context.clip();
    if (this.bins) this.drawBins(context, this.bins, round);
    else this.drawDots(context, round);
    if (!this.layer && round >= run.meta.end && this.missed.length <= MAX_CROSSES) {
      for (const i of this.missed) this.drawSign(context, i, "×", MISSED);
    }
    if (this.showsTraffic) run.traffic?.draw(context, this, round);
    this.drawJammers(context, (this.showsTraffic && run.traffic?.at(round).jamming) || []);
    if (run.meta.source >= 0) this.drawSign(context, run.meta.source, "★", "#1a1a1a");
    for (const i of new Set(ringed)) if (i >= 0) this.drawRings(context, i);
    if (this.canvas.matches(":focus-visible")) {
      // The middle, where Enter chooses.
      context.fillStyle = "#1a1a1a";
      context.fillRect(view.width / 2 - 10, view.height / 2 - 0.5, 20, 1);
      context.fillRect(view.width / 2 - 0.5, view.height / 2 - 10, 1, 20);
    }
    context.restore();
    view.drawAxes(context);
  }

  /** Marks the jammers at any depth, and circles those that send. @param {CanvasRenderingContext2D} context @param {Iterable<number>} jamming @returns {void} */
  drawJammers(context, jamming) {
    const { view } = this;
    const { jammers, jammerPaint, across, up } = this.run.meta;
    const sending = new Set(jamming);
    jammers.forEach(({ at, reach }, j) => {
      const [column, row] = [view.column(at[across]), view.row(at[up] ?? 0)];
      if (sending.has(j) && reach * view.scale < 1e4) {
        context.beginPath();
        context.ellipse(column, row, reach * view.scale, Math.min(reach * view.scaleY, 1e4), 0, 0, 2 * Math.PI);
        Object.assign(context, { strokeStyle: jammerPaint, lineWidth: 1.5 }).stroke();
      }
      context.beginPath();
      for (const [right, down] of [[0, -9], [9, 0], [0, 9], [-9, 0]]) context.lineTo(column + right, row + down);
      context.closePath();
      Object.assign(context, { fillStyle: jammerPaint, strokeStyle: "#fff", lineWidth: 1.5 }).fill();
      context.stroke();
    });
  }

  /** Rings a station, and dashes its range. @param {CanvasRenderingContext2D} context @param {number} i @returns {void} */
  drawRings(context, i) {
    const { view, run } = this;
    const [column, row] = [view.column(run.x[i]), view.row(run.y[i])];
    context.beginPath();
    context.arc(column, row, this.radius + 3, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 4 }).stroke();
    Object.assign(context, { strokeStyle: "#1a1a1a", lineWidth: 1.5 }).stroke();
    if (view.scale >= 1e4) return;
    context.setLineDash([4, 4]);
    context.beginPath();
    context.ellipse(column, row, view.scale, Math.min(view.scaleY, 1e4), 0, 0, 2 * Math.PI);
    context.stroke();
    context.setLineDash([]);
  }

  /** @param {CanvasRenderingContext2D} context @param {Bins} bins @param {number} round @returns {void} */
  drawBins(context, bins, round) {
    if (bins.shownRound !== round) {
      const { rounds, lit, image } = bins;
      const pixels = new Uint32Array(image.data.buffer);
      const waiting = pixelOf(WAITING);
      for (let k = 0; k < pixels.length; k++) pixels[k] = rounds[k] <= round ? lit[k] : waiting;
      this.buffer.getContext("2d")?.putImageData(image, 0, 0);
      bins.shownRound = round;
    }
    // While the view moves, the last survey's image moves with it.
    const [left, top, right, bottom] = bins.edges;
    const { view } = this;
    context.drawImage(this.buffer, view.column(left), view.row(top), (right - left) * view.scale, (top - bottom) * view.scaleY);
  }

  /** @param {CanvasRenderingContext2D} context @param {number} round @returns {void} */
  drawDots(context, round) {
    const { view, run } = this;
    const palette = this.palette();
    Object.assign(context, { strokeStyle: STOPPED, lineWidth: 1 });
    for (const i of this.visible.filter((station) => this.isStopped(station))) {
      context.beginPath();
      context.arc(view.column(run.x[i]), view.row(run.y[i]), this.radius - 0.5, 0, 2 * Math.PI);
      context.stroke();
    }
    for (const lit of [false, true]) {
      for (const i of this.visible) {
        if ((this.layer !== null || run.rounds[i] <= round) !== lit || this.isStopped(i)) continue;
        context.fillStyle = lit ? palette[this.shade(i)] : WAITING;
        context.beginPath();
        context.arc(view.column(run.x[i]), view.row(run.y[i]), this.radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  /** @param {CanvasRenderingContext2D} context @param {number} i @param {string} sign @param {string} paint @returns {void} */
  drawSign(context, i, sign, paint) {
    const [column, row] = [this.view.column(this.run.x[i]), this.view.row(this.run.y[i])];
    Object.assign(context, {
      font: "bold 18px sans-serif", textAlign: "center", textBaseline: "middle",
      fillStyle: paint, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round",
    });
    context.strokeText(sign, column, row);
    context.fillText(sign, column, row);
  }
}
