// One take on the shared time axis: its plots, its labels, and what the pointer does on them.

import { byId, clamp, element, milliseconds } from "./dom.js";
import { draw } from "./draw.js";

const DRAG_PIXELS = 3; // less is a click
const LETTER_PIXELS = 5; // a label with less room than this for each letter is left blank

export class Timeline {
  #view = null;

  /** `actions` has `hear`, `select`, `choose`, `zoom` and `scroll`. */
  constructor(letter, actions) {
    this.node = byId("timeline").content.firstElementChild.cloneNode(true);
    this.letter = letter;
    this.actions = actions;
    this.find(".letter").textContent = letter;
    this.find("input").addEventListener("change", () => actions.hear(this));
    this.#followPointer(this.find("canvas"));
    this.find(".window").addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  find(selector) {
    return this.node.querySelector(selector);
  }

  show(take) {
    const hadFocus = this.find(".phones").contains(document.activeElement);
    this.take = take;
    this.#view = null;
    const { engine } = take.speech;
    this.node.ariaLabel = `Engine ${this.letter}, ${engine}`;
    this.find(".engine").textContent = engine;
    this.find(".summary").textContent = `${take.duration_s.toFixed(2)} s at ${take.sample_rate / 1000} kHz`;
    this.find("canvas").ariaLabel = "Waveform, spectrogram, pitch and energy. Choose a phone for its values.";
    this.find(".phones").ariaLabel = `Phones of ${engine}`;
    this.#fill(".words", take.words, (word) => this.#stretch(word));
    this.#fill(".diphones", take.diphones, (diphone) => this.#stretch(diphone));
    this.#fill(".phones", take.phones, (phone, index) => this.#phone(phone, index));
    if (hadFocus) this.find(".phones").firstChild.focus();
  }

  #fill(tier, spans, make) {
    const nodes = spans.map((span, index) => {
      const node = make(span, index);
      node.share = (span.end_s - span.start_s) / this.take.duration_s;
      node.style.left = `${(100 * span.start_s) / this.take.duration_s}%`;
      node.style.width = `${100 * node.share}%`;
      return node;
    });
    this.find(tier).replaceChildren(...nodes);
  }

  #stretch({ text, start_s, end_s }) {
    return element("span", { title: text, onclick: () => this.actions.select(this, start_s, end_s, true) }, text);
  }

  #phone(phone, index) {
    const edited = index in this.take.edits;
    const title = `${this.take.describe(index)}, ${milliseconds(phone.end_s - phone.start_s)}`;
    const onclick = (event) => this.actions.choose(this, index, { extend: event.shiftKey, play: true });
    const button = element("button", { title, onclick, "aria-label": title + (edited ? ", edited" : "") }, phone.symbol);
    button.classList.toggle("stressed", phone.stressed);
    button.classList.toggle("edited", edited);
    return button;
  }

  /** Brings the drawing up to date. `selection` and `playhead` are in this take's own time, or null. */
  update({ view, heard, phone, selection, playhead }) {
    if (view !== this.#view) this.#layOut(view);
    this.node.classList.toggle("heard", heard);
    this.find("input").checked = heard;
    const buttons = this.find(".phones").children;
    const current = buttons[phone] ?? null;
    for (const old of this.node.querySelectorAll(".phones [aria-current]")) old.ariaCurrent = null;
    if (current) current.ariaCurrent = "true";
    for (const button of this.node.querySelectorAll(".phones :not([tabindex='-1'])")) button.tabIndex = -1;
    (current ?? buttons[0]).tabIndex = 0;
    this.#place(".selection", selection?.from, selection?.to);
    this.movePlayhead(playhead);
  }

  movePlayhead(time) {
    this.#place(".playhead", time);
  }

  focusPhone(index) {
    this.find(".phones").children[index]?.focus();
  }

  #layOut(view) {
    this.#view = view;
    draw(this.find("canvas"), this.take, view);
    const pixels = (this.find("canvas").clientWidth * this.take.duration_s) / view.span;
    for (const tier of this.node.querySelectorAll(".tier")) {
      tier.style.width = `${(100 * this.take.duration_s) / view.span}%`;
      tier.style.left = `${(-100 * view.start) / view.span}%`;
      for (const node of tier.children) {
        const letters = node.textContent.replace(/\p{M}/gu, "").length;
        node.classList.toggle("cramped", node.share * pixels < LETTER_PIXELS * Math.min(letters, 3));
      }
    }
  }

  #place(selector, from, to) {
    const node = this.find(selector);
    node.hidden = from == null || !this.#view;
    if (node.hidden) return;
    node.style.left = `${(100 * (from - this.#view.start)) / this.#view.span}%`;
    if (to != null) node.style.width = `${(100 * (to - from)) / this.#view.span}%`;
  }

  #timeAt({ clientX }) {
    const box = this.find("canvas").getBoundingClientRect();
    return clamp(this.#view.start + (this.#view.span * (clientX - box.left)) / box.width, 0, this.take.duration_s);
  }

  #followPointer(canvas) {
    let press = null;
    const drag = (event, play) => this.actions.select(this, press.time, this.#timeAt(event), play);
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      press = { x: event.clientX, time: this.#timeAt(event), dragged: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (press && (press.dragged ||= Math.abs(event.clientX - press.x) > DRAG_PIXELS)) drag(event, false);
    });
    canvas.addEventListener("pointerup", (event) => {
      if (!press) return;
      if (press.dragged) drag(event, true);
      else {
        const index = this.take.phones.findLastIndex((phone) => phone.start_s <= press.time);
        this.actions.choose(this, index, { play: true });
      }
    });
    canvas.addEventListener("lostpointercapture", () => (press = null));
  }

  #wheel(event) {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) this.actions.zoom(Math.exp(-event.deltaY / 300), this.#timeAt(event));
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) {
      this.actions.scroll((sideways * this.#view.span) / this.find("canvas").clientWidth);
    } else return;
    event.preventDefault();
  }
}
