// Tells of single stations: the one under the pointer, and the one that the reader chose.
/* global element, grouped, View */
/* exported Stations */

class Stations {
  /** @param {StationMap} map @param {() => void} changed @param {(i: number) => void} reveal brings a station into view */
  constructor(map, changed, reveal) {
    this.map = map;
    this.run = map.run;
    this.changed = changed;
    this.reveal = reveal;
    this.pointed = -1;
    this.chosen = -1;
    this.pointer = { left: 0, top: 0 };
    const search = element("search", HTMLInputElement);
    search.addEventListener("input", () => (element("not-found", HTMLElement).textContent = ""));
    element("search-form", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      const id = search.value.trim();
      const found = this.withId(id);
      element("not-found", HTMLElement).textContent = found < 0 && id ? `No station has the id ${id}.` : "";
      this.choose(found);
      if (found >= 0) reveal(found);
    });
    element("let-go", HTMLButtonElement).addEventListener("click", () => {
      this.choose(-1);
      map.canvas.focus();
    });
  }

  /** @param {number} i @returns {string} */
  idOf(i) {
    return this.run.ids ? this.run.ids[i] : String(i);
  }

  /** @param {string} id in any letter case, if no station has it as it is @returns {number} the station, or -1 */
  withId(id) {
    const { ids, x } = this.run;
    if (!ids) return /^\d+$/.test(id) && Number(id) < x.length ? Number(id) : -1;
    const exact = ids.indexOf(id);
    return exact >= 0 ? exact : ids.findIndex((other) => other.toLowerCase() === id.toLowerCase());
  }

  /** @param {number} i a station, or -1 @returns {void} */
  choose(i) {
    this.chosen = i;
    this.changed();
  }

  /** @param {number} way 1 or -1, in the order of the stations @returns {void} */
  chooseNext(way) {
    const n = this.run.x.length;
    this.choose(this.chosen < 0 ? (way > 0 ? 0 : n - 1) : (this.chosen + way + n) % n);
    this.reveal(this.chosen);
  }

  /** @param {number} i a station, or -1 @param {number} left @param {number} top the pointer on the canvas @returns {void} */
  point(i, left = 0, top = 0) {
    this.pointed = i;
    this.pointer = { left, top };
    this.changed();
  }

  /** @param {number} i @param {number} round the one on show @returns {string} */
  describe(i, round) {
    const { meta, axes, rounds, layers, traffic, movement } = this.run;
    /** @param {number} when @returns {number} */
    const heardIn = (when) => traffic?.heardBy(i, when) ?? -1;
    const lines = [`Station ${this.idOf(i)}${i === meta.source ? " (source)" : ""}`];
    /** @param {number} x @param {number} a @returns {string} with no more digits than the page has */
    const spelled = (x, a) => {
      if (!movement) return `= ${Number(Math.abs(x) >= 100 ? x.toFixed(4) : x.toPrecision(6))}`;
      return `≈ ${Number(x.toFixed(Math.min(Math.max(Math.floor(-Math.log10(movement.meta.axes[a].step)), 0), 20)))}`;
    };
    lines.push(axes.map((axis, a) => `${"xyz"[a]} ${spelled(axis[i], a)}`).join(", "));
    if (meta.rounds) {
      // A station finishes for reasons of its own, whoever it hears.
      const informer = meta.done === "informed" ? heardIn(rounds[i]) : -1;
      const by = informer < 0 ? "" : ` by ${this.idOf(informer)}`;
      lines.push(rounds[i] === Infinity ? `never ${meta.done}` : `${meta.done} in round ${grouped(rounds[i])}${by}`);
    }
    for (const { name, values, classes, classOf } of layers) {
      lines.push(`${name} ${values && !Number.isNaN(values[i]) ? values[i] : classes[classOf[i]].label}`);
    }
    if (this.map.isStopped(i)) lines.push(`does not run in round ${grouped(round)}`);
    const place = traffic?.at(round).sent.indexOf(i) ?? -1;
    const channel = traffic?.at(round).channels[place];
    if (place >= 0) lines.push(`sends in round ${grouped(round)}${channel === undefined ? "" : ` on channel ${channel}`}`);
    if (heardIn(round) >= 0) lines.push(`hears ${this.idOf(heardIn(round))} in round ${grouped(round)}`);
    return lines.join("\n");
  }

  /** @param {number} round @returns {void} */
  draw(round) {
    const { view, canvas } = this.map;
    const { chosen, pointed } = this;
    const card = element("chosen", HTMLElement);
    card.hidden = chosen < 0;
    if (chosen >= 0) {
      const [facts, text] = [element("chosen-facts", HTMLElement), this.describe(chosen, round)];
      if (facts.textContent !== text) facts.textContent = text; // or a screen reader would repeat it
      // The card is at the top right, unless it would cover its station there.
      const covers = view.row(this.run.y[chosen]) < card.offsetHeight + 24 && view.column(this.run.x[chosen]) > view.width - card.offsetWidth - 24;
      Object.assign(card.style, { top: covers ? "" : "6px", bottom: covers ? `${View.BOTTOM + 6}px` : "" });
    }
    const tip = element("details", HTMLElement);
    tip.hidden = pointed < 0 || pointed === chosen;
    if (tip.hidden) return;
    tip.textContent = this.describe(pointed, round);
    /** @param {number} at @param {number} size @param {number} room @returns {string} on the wider side of the pointer, within the map */
    const beside = (at, size, room) => `${Math.max(Math.min(at > room / 2 ? at - 14 - size : at + 14, room - size - 1), 0)}px`;
    tip.style.left = beside(this.pointer.left, tip.offsetWidth, canvas.clientWidth);
    tip.style.top = beside(this.pointer.top, tip.offsetHeight, canvas.clientHeight);
  }
}
