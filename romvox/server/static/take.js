// One engine's rendering of the text: its sound, labels and contours.

import { call, decodeSamples } from "./api.js";
import { clamp } from "./dom.js";

export const PAUSE = "_";
export const middle = (span) => (span.start_s + span.end_s) / 2;

export class Take {
  static async fetch(speech, edits, signal) {
    return new Take(speech, edits, await call("inspector/take", { speech, edits }, signal));
  }

  constructor(speech, edits, data) {
    Object.assign(this, data, { speech, edits, samples: decodeSamples(data.samples) });
    this.diphones = this.phones.slice(1).flatMap((phone, index) => {
      const before = this.phones[index];
      if (before.symbol === PAUSE && phone.symbol === PAUSE) return [];
      return { text: before.symbol + phone.symbol, start_s: middle(before), end_s: middle(phone) };
    });
  }

  explain(phone, signal) {
    return call("inspector/phone", { speech: this.speech, edits: this.edits, phone }, signal);
  }

  frameAt(time) {
    return clamp(Math.round(time / this.step_s), 0, this.f0_hz.length - 1);
  }

  /** The pitch that the engine was asked for, which even an unvoiced phone has. */
  plannedPitch(time) {
    const next = this.contour.findIndex(([pointTime]) => pointTime > time);
    if (next <= 0) return this.contour.at(next)[1];
    const [[t0, f0], [t1, f1]] = this.contour.slice(next - 1, next + 1);
    return f0 + ((f1 - f0) * (time - t0)) / (t1 - t0);
  }

  /** The time at which `other` has got as far through the same phone. */
  timeIn(other, time) {
    const index = this.phones.findIndex((phone) => phone.end_s > time);
    if (index < 0) return other.duration_s;
    if (other.phones.length !== this.phones.length) return (time * other.duration_s) / this.duration_s;
    const [from, to] = [this.phones[index], other.phones[index]];
    return to.start_s + ((time - from.start_s) * (to.end_s - to.start_s)) / (from.end_s - from.start_s || 1);
  }

  describe(index) {
    const phone = this.phones[index];
    if (phone.symbol === PAUSE) return "Pause";
    const word = this.words[phone.word]?.text;
    return `${phone.symbol}${phone.stressed ? ", stressed," : ""}${word ? ` in “${word}”` : ""}`;
  }

  wav() {
    const size = 2 * this.samples.length;
    const view = new DataView(new ArrayBuffer(44 + size));
    const rate = this.sample_rate;
    const header = ["RIFF", 36 + size, "WAVE", "fmt ", 16, 0x10001, rate, 2 * rate, 0x100002, "data", size];
    header.forEach((field, i) => {
      if (typeof field === "number") view.setUint32(4 * i, field, true);
      else [...field].forEach((letter, j) => view.setUint8(4 * i + j, letter.charCodeAt(0)));
    });
    this.samples.forEach((sample, i) => view.setInt16(44 + 2 * i, sample * 32768, true));
    return new Blob([view], { type: "audio/wav" });
  }
}
