// Unpacks the run that the page carries.
/* global Movement, Switches, Traffic */
/* exported loadRun, informedBy, element, grouped, counted */
"use strict";

/** @typedef {{origin: number, bytes: number, packed: string}} Column */
/** @typedef {{label: string, paint: string, stations: number}} ValueClass */
/** @typedef {{name: string, values: Column | null, classOf: string, classes: ValueClass[]}} PackedLayer */
/** @typedef {{name: string, values: Float64Array | null, classOf: Uint8Array, classes: ValueClass[]}} Layer */
/**
 * @typedef {object} Payload
 * @property {Column[]} axes empty if the stations move
 * @property {Column | null} rounds
 * @property {string} done "informed" or "finished"
 * @property {string} ids empty if the stations are numbered from 0
 * @property {number} across the axis shown horizontally
 * @property {number} up -1 on a line
 * @property {number} depth -1 unless in space
 * @property {number} source -1 for none
 * @property {number} start the round in which the spread began
 * @property {number} end the run's last round
 * @property {number} coloring the rounds of a coloring that is left out
 * @property {number} cutOff the first round for whose traffic there was no room, or 0
 * @property {number} untracedAbove the number of stations that this run was over, so that it has no traffic, or 0
 * @property {string[]} ramp
 * @property {PackedLayer[]} layers
 * @property {PackedTraffic | null} traffic
 * @property {PackedMovement | null} movement
 * @property {string} switches the stops and starts; empty without any
 * @property {number} switchesCutOff the first round for whose stopped stations there was no room, or 0
 * @property {{at: number[], reach: number}[]} jammers
 * @property {string} jammerPaint
 */
/**
 * @typedef {object} Run
 * @property {Payload} meta
 * @property {Float64Array[]} axes in the round on show
 * @property {Float64Array[]} tracks on each axis, every place that the page has a station at
 * @property {Float64Array} x across the map
 * @property {Float64Array} y up the map
 * @property {Float64Array} rounds Infinity for never
 * @property {Float64Array} sortedRounds
 * @property {number} lastRound the last in which a station was informed, or else the start
 * @property {Layer[]} layers the outputs and the colors
 * @property {string[] | null} ids
 * @property {Traffic | null} traffic
 * @property {Movement | null} movement
 * @property {Switches | null} switches
 * @property {Uint8Array | null} stoppedAtEnd after the last round, as success counts them
 */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @param {number} n @returns {string} */
function grouped(n) {
  return n.toLocaleString("en-US");
}

/** @param {number} n @param {string} noun @returns {string} */
function counted(n, noun) {
  return `${grouped(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/** @param {string} packed gzip in base64 @returns {Response} */
function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @param {Column} column @returns {Promise<Float64Array>} */
async function readColumn(column) {
  const buffer = await unpack(column.packed).arrayBuffer();
  if (column.bytes === 8) return new Float64Array(buffer);
  return new Float64Array(new Float32Array(buffer)).map((offset) => column.origin + offset);
}

/** @returns {Promise<Run>} */
async function loadRun() {
  /** @type {Payload} */
  const meta = JSON.parse(element("payload", HTMLScriptElement).text);
  const movement = meta.movement && await Movement.load(meta.movement);
  movement?.seek(meta.end);
  const axes = movement?.axes ?? await Promise.all(meta.axes.map(readColumn));
  const n = axes[0].length;
  const stored = meta.rounds ? await readColumn(meta.rounds) : new Float64Array(n);
  const rounds = stored.map((round) => (round < 0 ? Infinity : round));
  const layers = await Promise.all(meta.layers.map(async ({ name, values, classOf, classes }) => ({
    name, classes,
    values: values && await readColumn(values),
    classOf: new Uint8Array(await unpack(classOf).arrayBuffer()),
  })));
  const switches = meta.switches ? await Switches.load(meta.switches, n, meta.switchesCutOff || Infinity) : null;
  switches?.seek(meta.end + 1);
  return {
    meta, axes, rounds, layers, movement, switches,
    tracks: movement?.tracks ?? axes,
    stoppedAtEnd: switches && switches.stopped.slice(),
    x: axes[meta.across],
    y: meta.up < 0 ? new Float64Array(n) : axes[meta.up],
    sortedRounds: rounds.slice().sort(),
    lastRound: stored.reduce((a, b) => Math.max(a, b), meta.start),
    ids: meta.ids ? await unpack(meta.ids).json() : null,
    traffic: meta.traffic && await Traffic.load(meta.traffic, meta.cutOff || Infinity),
  };
}

/** Counts the stations informed by the end of a round. @param {Run} run @param {number} round @returns {number} */
function informedBy(run, round) {
  let low = 0;
  let high = run.sortedRounds.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (run.sortedRounds[middle] <= round) low = middle + 1;
    else high = middle;
  }
  return low;
}
