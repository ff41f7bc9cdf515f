// Maps ranges to the screen, and draws the axes.
/* exported View, extent, roundTicks, sharpContext */

/** @param {Float64Array} values @returns {{low: number, high: number}} */
function extent(values) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return { low, high };
}

/**
 * Returns round values between low and high, at least minStep apart.
 * @param {number} low @param {number} high @param {number} minStep
 * @returns {{at: number, label: string}[]}
 */
function roundTicks(low, high, minStep) {
  const power = Math.floor(Math.log10(minStep));
  const step = ([1, 2, 5].find((digit) => digit * 10 ** power >= minStep) ?? 10) * 10 ** power;
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 100);
  return Array.from({ length: count }, (_, k) => {
    const at = (first + k) * step;
    const plain = power >= -8 && Math.abs(at) < 1e12;
    const label = plain ? at.toLocaleString("en-US", { maximumFractionDigits: 8 }) : String(Number(at.toPrecision(14)));
    return { at, label };
  });
}

/**
 * Clears a canvas and returns its context, which takes CSS pixels but draws device pixels.
 * @param {HTMLCanvasElement} canvas @returns {CanvasRenderingContext2D}
 */
function sharpContext(canvas) {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  context.font = "12px system-ui, sans-serif";
  context.lineWidth = 1;
  return context;
}

/** The part of the plane on the screen. Pixels count from the top left corner inside the axes. */
class View {
  static LEFT = 72;
  static BOTTOM = 38;

  /** @param {Run} run @param {HTMLCanvasElement} canvas */
  constructor(run, canvas) {
    this.meta = run.meta;
    this.canvas = canvas;
    const { across, up, jammers } = run.meta;
    this.bounds = { x: extent(run.tracks[across]), y: extent(up < 0 ? run.y : run.tracks[up]) };
    // A far jammer would make the stations a speck.
    const { x, y } = structuredClone(this.bounds);
    const slack = 2 + Math.max(x.high - x.low, y.high - y.low);
    for (const { at } of jammers) {
      const [atX, atY] = [at[across], at[up] ?? 0];
      if (Math.max(x.low - atX, atX - x.high, y.low - atY, atY - y.high) > slack) continue;
      this.bounds.x = extent(Float64Array.of(this.bounds.x.low, this.bounds.x.high, atX));
      this.bounds.y = extent(Float64Array.of(this.bounds.y.low, this.bounds.y.high, atY));
    }
    this.width = this.height = this.scale = this.fitScale = this.stripScale = 1;
    this.x = this.y = 0;
    this.resize();
    this.fit();
  }

  /** A thin strip is stretched, until zooming in has made it thick enough. @returns {number} */
  get scaleY() {
    return Math.max(this.scale, this.stripScale);
  }

  /** @returns {void} */
  resize() {
    const { x, y } = this.bounds;
    const zoom = this.scale / this.fitScale;
    this.width = Math.max(this.canvas.clientWidth - View.LEFT - 1, 60);
    this.height = Math.max(this.canvas.clientHeight - View.BOTTOM, 60);
    const fitting = Math.min((this.width - 30) / (x.high - x.low), (this.height - 30) / (y.high - y.low));
    this.fitScale = Number.isFinite(fitting) ? fitting : 100;
    this.scale = zoom * this.fitScale;
    const thick = Math.min(60, this.height - 30) / (y.high - y.low);
    this.stripScale = Number.isFinite(thick) ? thick : 0;
  }

  /** @returns {void} */
  fit() {
    this.scale = this.fitScale;
    this.x = (this.bounds.x.low + this.bounds.x.high) / 2;
    this.y = (this.bounds.y.low + this.bounds.y.high) / 2;
  }

  /** @param {number} x @returns {number} */
  column(x) { return this.width / 2 + (x - this.x) * this.scale; }
  /** @param {number} y @returns {number} */
  row(y) { return this.height / 2 - (y - this.y) * this.scaleY; }
  /** @param {number} column @returns {number} */
  xAt(column) { return this.x + (column - this.width / 2) / this.scale; }
  /** @param {number} row @returns {number} */
  yAt(row) { return this.y - (row - this.height / 2) / this.scaleY; }

  /** @param {number} column @param {number} row @returns {boolean} */
  shows(column, row) { return column >= 0 && column <= this.width && row >= 0 && row <= this.height; }

  /** @param {number} right @param {number} down @returns {void} */
  pan(right, down) {
    this.x -= right / this.scale;
    if (this.meta.up >= 0) this.y += down / this.scaleY;
  }

  /** Zooms about a pixel. @param {number} factor @param {number} column @param {number} row @returns {void} */
  zoom(factor, column, row) {
    const x = this.xAt(column);
    const y = this.yAt(row);
    this.scale = Math.min(Math.max(this.scale * factor, this.fitScale / 2), this.fitScale * 1e12);
    this.pan(column - this.column(x), row - this.row(y));
  }

  /** @param {CanvasRenderingContext2D} context @returns {void} */
  drawAxes(context) {
    const { width, height } = this;
    context.strokeStyle = context.fillStyle = "#1a1a1a";
    context.lineWidth = 1;
    context.strokeRect(0.5, 0.5, width, height);
    context.textAlign = "center";
    context.textBaseline = "middle";
    for (const { at, label } of roundTicks(this.xAt(0), this.xAt(width - 15), 90 / this.scale)) {
      context.fillRect(this.column(at), height, 1, 5);
      context.fillText(label, this.column(at), height + 14, 85);
    }
    context.fillText(`${"xyz"[this.meta.across]} (ranges)`, width / 2, height + 30);
    if (this.meta.up < 0) return;
    context.textAlign = "right";
    for (const { at, label } of roundTicks(this.yAt(height), this.yAt(6), 45 / this.scaleY)) {
      context.fillRect(-4, this.row(at), 5, 1);
      context.fillText(label, -7, this.row(at), View.LEFT - 24);
    }
    const stretch = this.scaleY / this.scale;
    const remark = stretch > 1.05 ? `, stretched ${stretch.toFixed(1)} times` : "";
    context.save();
    context.rotate(-Math.PI / 2);
    context.textAlign = "center";
    context.fillText(`${"xyz"[this.meta.up]} (ranges${remark})`, -height / 2, 8 - View.LEFT);
    context.restore();
  }
}
