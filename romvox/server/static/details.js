// The panel about one phone: its measurements, the rules that fired, and what it was made from.

import { decodeSamples } from "./api.js";
import { byId, element, milliseconds } from "./dom.js";
import { middle } from "./take.js";

const SVG = "http://www.w3.org/2000/svg";
const note = (text) => element("p", { className: "note" }, text);

export function showPhone(take, index) {
  const phone = take.phones[index];
  const frame = take.frameAt(middle(phone));
  const formants = take.formants_hz.map((track) => track[frame]).filter(Boolean);
  const diphones = take.diphones.filter((each) => [each.start_s, each.end_s].includes(middle(phone)));
  const measures = {
    Time: `${phone.start_s.toFixed(3)} to ${phone.end_s.toFixed(3)} s`,
    Diphones: diphones.map((each) => each.text).join(", "),
    Pitch: take.f0_hz[frame] ? `${Math.round(take.f0_hz[frame])} Hz` : "unvoiced",
    Formants: formants.length ? `${formants.join(", ")} Hz` : "none measured",
    Energy: `${Math.round(take.energy_db[frame])} dB`.replace("-", "−"),
  };
  byId("phone-title").textContent = take.describe(index);
  byId("measures").replaceChildren(
    ...Object.entries(measures).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
  );
  const shown = {
    "edit-duration": 1000 * (phone.end_s - phone.start_s),
    "edit-pitch": take.plannedPitch(middle(phone)),
  };
  for (const [id, value] of Object.entries(shown)) byId(id).value = byId(id).defaultValue = Math.round(value);
}

/** Returns the phone's earlier edit, with whichever fields of the form were changed laid over it. */
export function editOf(take, index) {
  const edit = { pitch: 1, ...take.edits[index] };
  const [duration, pitch] = [byId("edit-duration"), byId("edit-pitch")];
  if (duration.value !== duration.defaultValue) edit.duration_s = duration.valueAsNumber / 1000;
  if (pitch.value !== pitch.defaultValue) {
    edit.pitch *= pitch.valueAsNumber / take.plannedPitch(middle(take.phones[index]));
  }
  return edit;
}

export function showExplanation(explanation, play) {
  const { letter_rules: letters, formant_rules: formants, units, segments } = explanation;
  const rules = [element("h3", {}, "Letter-to-sound rules of the word"), ruleList(letters)];
  if (letters.length && !letters.some((rule) => rule.gave)) {
    rules.push(note("This phone came from a lexicon, from markup or from the neighbouring sounds instead."));
  }
  byId("rules").replaceChildren(...rules);
  if (units) {
    const halves = units.map((unit, half) => unitPanel(unit, half, explanation.sample_rate, play));
    byId("source").replaceChildren(element("div", { className: "halves" }, ...halves));
  } else {
    const heading = (text) => element("h3", {}, text);
    byId("source").replaceChildren(
      heading("Klatt parameters, in Hz and dB"),
      parameterTable(segments),
      heading("Formant rules"),
      ruleList(formants),
    );
  }
}

function ruleList(rules) {
  if (!rules.length) return note("None.");
  const item = ({ text, origin, gave }) =>
    element(
      "li",
      { className: gave ? "gave" : "" },
      element("code", {}, text),
      gave ? element("span", { className: "unseen" }, "(gave this phone)") : "",
      element("span", { className: "note" }, origin),
    );
  return element("ol", { className: "rules" }, ...rules.map(item));
}

function unitPanel(unit, half, rate, play) {
  const [before, phone, after] = unit.context;
  const pitch = unit.f0_hz ? `${Math.round(unit.f0_hz)} Hz` : "unvoiced";
  const responses = unit.responses.map(({ cycle, weight, samples }) =>
    soundButton(samples, rate, `Response ${cycle}, used ${weight.toFixed(2)} times`, play),
  );
  return element(
    "div",
    {},
    element("h3", {}, `${half ? "Second" : "First"} half: unit ${unit.row}`),
    element("p", {}, `${phone} between ${before} and ${after}, ${milliseconds(unit.duration_s)}, ${pitch}`),
    note(`From ${unit.recording} at ${unit.recording_start_s.toFixed(2)} s`),
    soundButton(unit.samples, rate, `Unit ${unit.row} as recorded`, play),
    note(responses.length ? `Damped responses used: ${responses.length}` : "No voiced cycles are used."),
    element("div", { className: "responses" }, ...responses),
  );
}

/** A button that shows a short sound and plays it. */
function soundButton(encoded, rate, title, play) {
  const samples = decodeSamples(encoded);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0.003);
  const points = Array.from(samples, (sample, i) => `${i} ${(-sample / peak).toFixed(3)}`);
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("viewBox", `0 -1.1 ${samples.length || 1} 2.2`);
  picture.setAttribute("preserveAspectRatio", "none");
  picture.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", `M${points.join(" ") || "0 0"}`);
  const onclick = () => play({ samples, sample_rate: rate });
  return element("button", { className: "sound", title, "aria-label": `Play: ${title}`, onclick }, picture);
}

function parameterTable(segments) {
  const names = ["Phase", "Duration", ...Object.keys(segments[0].parameters)];
  const row = ({ label, duration_s, parameters }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      ...[milliseconds(duration_s), ...Object.values(parameters)].map((value) => element("td", {}, value)),
    );
  const head = element("tr", {}, ...names.map((name) => element("th", { scope: "col" }, name)));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...segments.map(row)));
}
