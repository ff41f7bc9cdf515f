// Where the stations are in each round, and which of them run.
/* global unpack */
/* exported Movement, Switches */

/** @typedef {{origin: number, step: number, period: number, packed: string}} PackedAxis */
/**
 * @typedef {object} PackedMovement
 * @property {number} first the round of the first frame
 * @property {number} stride the rounds from a frame to the next, but for the last
 * @property {number} last the round of the last frame
 * @property {number} every positions change only after every so many rounds
 * @property {number} frames
 * @property {PackedAxis[]} axes
 */

/** @param {string} packed numbers of 7 bits to the byte @returns {Promise<Float64Array>} */
async function readVarints(packed) {
  const bytes = new Uint8Array(await unpack(packed).arrayBuffer());
  const numbers = new Float64Array(bytes.reduce((count, byte) => count + Number(byte < 128), 0));
  for (let at = 0, k = 0, weight = 1; at < bytes.length; at++) {
    numbers[k] += (bytes[at] & 127) * weight;
    weight *= 128;
    if (bytes[at] < 128) [k, weight] = [k + 1, 1];
  }
  return numbers;
}

class Movement {
  /** @param {PackedMovement} meta @returns {Promise<Movement>} */
  static async load(meta) {
    return new Movement(meta, await Promise.all(meta.axes.map(async ({ origin, step, packed }) => {
      const track = await readVarints(packed);
      for (let first = 0; first < track.length; first += meta.frames) {
        for (let k = 0, steps = 0, pace = 0; k < meta.frames; k++) {
          const word = track[first + k];
          const surprise = word % 2 ? -(word + 1) / 2 : word / 2;
          if (k === 0) steps = surprise;
          else steps += pace += surprise;
          track[first + k] = origin + steps * step;
        }
      }
      return track;
    })));
  }

  /** @param {PackedMovement} meta @param {Float64Array[]} tracks for each axis, a station's frames after another's */
  constructor(meta, tracks) {
    this.meta = meta;
    this.tracks = tracks;
    /** The positions in the round on show. */
    this.axes = tracks.map((track) => new Float64Array(track.length / meta.frames));
    this.round = -1;
  }

  /** @param {number} round @returns {boolean} whether the positions have changed */
  seek(round) {
    const { first, stride, last, every, frames } = this.meta;
    const held = Math.min(Math.max(round - ((Math.max(round, 1) - 1) % every), first), last);
    if (held === this.round) return false;
    this.round = held;
    const frame = Math.floor((held - first) / stride);
    const since = held - first - frame * stride;
    const share = since && since / Math.min(stride, last - first - frame * stride);
    this.axes.forEach((axis, a) => {
      const [track, { origin, period }] = [this.tracks[a], this.meta.axes[a]];
      for (let i = 0, k = frame; i < axis.length; i++, k += frames) {
        let way = share && track[k + 1] - track[k];
        if (period) way -= period * Math.round(way / period);
        axis[i] = track[k] + share * way;
        if (period) axis[i] -= period * Math.floor((axis[i] - origin) / period);
      }
    });
    return true;
  }
}

class Switches {
  /** @param {string} packed @param {number} n @param {number} cutOff @returns {Promise<Switches>} */
  static async load(packed, n, cutOff) {
    const words = await readVarints(packed);
    for (let k = 2; k < words.length; k += 2) words[k] += words[k - 2];
    return new Switches(words, n, cutOff);
  }

  /** @param {Float64Array} words a round, and twice a station plus 1 for a start, and so on @param {number} n @param {number} cutOff */
  constructor(words, n, cutOff) {
    this.words = words;
    this.cutOff = cutOff;
    this.at = 0;
    /** 1 for each station that does not run in the round on show. */
    this.stopped = new Uint8Array(n);
    this.count = 0;
  }

  /** A station's stops and starts take turns, so each is undone by a flip. @param {number} round @returns {boolean} whether any has come or gone */
  seek(round) {
    const { words, stopped } = this;
    const [before, now] = [this.at, round < this.cutOff ? Math.max(round, 1) : 0];
    /** @param {number} at @returns {void} */
    const flip = (at) => {
      const station = Math.floor(words[at + 1] / 2);
      stopped[station] ^= 1;
      this.count += stopped[station] ? 1 : -1;
    };
    for (; this.at < words.length && words[this.at] < now; this.at += 2) flip(this.at);
    for (; this.at > 0 && words[this.at - 2] >= now; this.at -= 2) flip(this.at - 2);
    return this.at !== before;
  }
}
