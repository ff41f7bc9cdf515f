// Says what the map's paints and marks mean, and what the page leaves out.
/* global element, grouped, informedBy, MAX_DOTS, MISSED, SENDING, STOPPED, WAITING */
/* exported showKey, showOmissions */

/** @param {Run} run @param {Layer | null} layer what is painted in place of the rounds @returns {void} */
function showKey(run, layer) {
  const { meta, x, lastRound } = run;
  const key = element("key", HTMLElement);
  /** @param {...(string | Node)} parts */
  const add = (...parts) => key.appendChild(document.createElement("span")).append(...parts);
  /** @param {string} background @param {string} width */
  const swatch = (background, width = "12px") => {
    const patch = document.createElement("i");
    Object.assign(patch.style, { background, width });
    return patch;
  };
  /** @param {string} text @param {string} color */
  const sign = (text, color) => {
    const mark = Object.assign(document.createElement("b"), { textContent: `${text} ` });
    mark.style.color = color;
    return mark;
  };
  key.replaceChildren();
  if (layer) {
    add(`${layer.name} (stations):`);
    for (const c of layer.classes) add(swatch(c.paint), `${c.label} (${grouped(c.stations)})`);
  } else if (meta.rounds) {
    const missed = x.length - informedBy(run, meta.end);
    if (lastRound > meta.start) {
      add(`${meta.done} in round ${grouped(meta.start)}`, swatch(`linear-gradient(to right, ${meta.ramp.join()})`, "min(180px, 25vw)"), grouped(lastRound));
    } else if (missed < x.length) {
      add(swatch(meta.ramp[0]), `${meta.done} by round ${grouped(meta.start)}`);
    }
    add(swatch(WAITING), `not ${meta.done}`);
    // One that does not run at the end had no need to be.
    const failed = run.rounds.filter((round, i) => round === Infinity && !run.stoppedAtEnd?.[i]).length;
    if (failed > 0) add(sign("×", MISSED), `never ${meta.done} (${grouped(failed)}; marked at the end, if few are in view)`);
  }
  if (meta.source >= 0) add("★ source");
  if (meta.traffic) add(sign("▲", SENDING), "sends, with a line to each who hears it");
  if (meta.traffic && run.traffic?.rounds.some((round) => run.traffic?.at(round).channels.length)) add(sign("3", SENDING), "its channel");
  if (meta.switches) add(sign("○", STOPPED), "stopped or absent");
  if (meta.jammers.length > 0) add(sign("◆", meta.jammerPaint), `jammer${meta.traffic ? ", with its range while it jams a sender" : ""}`);
}

/** @param {Run} run @returns {void} */
function showOmissions({ meta, x }) {
  const sentences = [];
  if (meta.coloring > 0) sentences.push(`The coloring took ${grouped(meta.coloring)} rounds, which are not replayed.`);
  if (meta.untracedAbove > 0) {
    sentences.push(`Senders and receptions are left out above ${grouped(meta.untracedAbove)} stations; a run with --trace has them.`);
  }
  if (meta.cutOff > 0) sentences.push(`The page has room for senders and receptions only before round ${grouped(meta.cutOff)}.`);
  if (meta.movement && meta.movement.stride > meta.movement.every) {
    sentences.push(`The page has the positions of one round in ${grouped(meta.movement.stride)}, and joins them by straight lines.`);
  }
  if (meta.switches && meta.rounds) sentences.push(`A station that starts afresh counts as ${meta.done} only since its last start.`);
  if (meta.switchesCutOff > 0) sentences.push(`The page has room to mark stopped stations only before round ${grouped(meta.switchesCutOff)}.`);
  if (x.length > MAX_DOTS) {
    sentences.push(`With over ${grouped(MAX_DOTS)} stations in view, a pixel shows only its nearest one${meta.switches ? " that runs" : ""}; zoom in to see them all.`);
  }
  Object.assign(element("omissions", HTMLElement), { textContent: sentences.join(" "), hidden: sentences.length === 0 });
}
