// Who sent and who heard in each round.
/* global counted, readColumn, unpack */
/* exported Traffic, SENDING */

const SENDING = "#e7298a";
const MAX_LABELS = 200;

/** @typedef {{skipped: number, rounds: Column, words: string}} PackedTraffic */
/** @typedef {{sent: Int32Array, pairs: Int32Array, channels: Int32Array, jamming: Int32Array}} Events pairs has a receiver, its sender, and so on */

class Traffic {
  /** @param {PackedTraffic} packed @param {number} cutOff @returns {Promise<Traffic>} */
  static async load(packed, cutOff) {
    return new Traffic(packed.skipped, cutOff, await readColumn(packed.rounds), new Int32Array(await unpack(packed.words).arrayBuffer()));
  }

  /** @param {number} skipped @param {number} cutOff @param {Float64Array} rounds @param {Int32Array} words */
  constructor(skipped, cutOff, rounds, words) {
    this.skipped = skipped;
    this.cutOff = cutOff;
    this.rounds = rounds;
    this.words = words;
    /** @type {Map<number, number>} where each round's words begin */
    this.starts = new Map();
    let at = 0;
    for (const round of rounds) {
      this.starts.set(round, at);
      at += 4 + words[at] + words[at + 1] + words[at + 2] + words[at + 3];
    }
  }

  /** @param {number} round @returns {Events} */
  at(round) {
    const { words } = this;
    const start = this.starts.get(round);
    let at = (start ?? 0) + 4;
    const [sent, pairs, channels, jamming] = [0, 1, 2, 3].map((k) => words.subarray(at, (at += start === undefined ? 0 : words[start + k])));
    return { sent, pairs, channels, jamming };
  }

  /** @param {number} station @param {number} round @returns {number} the sender whom it heard, or -1 */
  heardBy(station, round) {
    return this.at(round).pairs.find((_, k, pairs) => k % 2 === 1 && pairs[k - 1] === station) ?? -1;
  }

  /** @param {number} round @param {number} way 1 or -1 @returns {number} the next round with a sender, or else the same */
  step(round, way) {
    const later = this.rounds.findIndex((other) => (way > 0 ? other > round : other >= round));
    return this.rounds[(later < 0 ? this.rounds.length : later) - (way > 0 ? 0 : 1)] ?? round;
  }

  /** @param {number} round @returns {string} */
  summary(round) {
    if (round === 0) return "";
    if (round <= this.skipped || round >= this.cutOff) return "Its senders are left out.";
    const { sent, pairs, channels, jamming } = this.at(round);
    const on = channels.length > 0 ? ` on ${counted(new Set(channels).size, "channel")}` : "";
    const jammed = jamming.length > 0 ? `, ${counted(jamming.length, "jammer")}` : "";
    return `${counted(sent.length, "sender")}${on}${jammed}, ${counted(pairs.length / 2, "reception")}.`;
  }

  /** @param {CanvasRenderingContext2D} context @param {StationMap} map @param {number} round @returns {void} */
  draw(context, map, round) {
    const { sent, pairs, channels } = this.at(round);
    const { view, run } = map;
    /** @param {number} i @returns {[number, number]} */
    const place = (i) => [view.column(run.x[i]), view.row(run.y[i])];
    context.save();
    Object.assign(context, { strokeStyle: SENDING, fillStyle: SENDING, lineWidth: 1, lineJoin: "round" });
    context.beginPath();
    for (let k = 0; k < pairs.length; k += 2) {
      if (!map.inSlab(pairs[k])) continue;
      const [from, to] = [place(pairs[k + 1]), place(pairs[k])];
      context.moveTo(...from);
      // On a line, straight links would hide each other.
      const lift = run.meta.up < 0 ? Math.min(Math.abs(to[0] - from[0]), view.height / 2) : 0;
      context.quadraticCurveTo((from[0] + to[0]) / 2, (from[1] + to[1]) / 2 - lift, ...to);
    }
    context.stroke();
    context.strokeStyle = "#fff";
    const size = map.radius + 3;
    Object.assign(context, { font: "bold 11px sans-serif", textAlign: "left", textBaseline: "bottom" });
    for (const [k, i] of sent.entries()) {
      if (!map.inSlab(i)) continue;
      const [column, row] = place(i);
      context.beginPath();
      context.moveTo(column, row - 1.2 * size);
      context.lineTo(column + size, row + 0.7 * size);
      context.lineTo(column - size, row + 0.7 * size);
      context.closePath();
      context.fill();
      context.stroke();
      if (k < channels.length && sent.length <= MAX_LABELS) context.fillText(String(channels[k]), column + 0.6 * size, row);
    }
    context.restore();
  }
}
