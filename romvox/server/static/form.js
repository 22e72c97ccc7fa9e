// The form that says what to speak, and how.

import { call } from "./api.js";
import { byId, element } from "./dom.js";

const QUALITY_LABELS = {
  f0_hz: "Base pitch (Hz)",
  open_quotient: "Open quotient (%)",
  tilt_db: "Tilt (dB)",
  breathiness: "Breathiness (%)",
  flutter: "Flutter (%)",
};

let catalogue;
let options;
const qualityInputs = new Map();

export async function setUpForm() {
  [catalogue, options] = await Promise.all([call("voices"), call("inspector/options")]);
  const languages = new Set([...catalogue.languages, ...catalogue.voices.map((voice) => voice.language)]);
  fill(byId("lang"), [...languages].map((code) => [languageName(code), code]));
  const engines = catalogue.engines.map(({ name }) => [name, name]);
  fill(byId("engine-a"), engines);
  fill(byId("engine-b"), [["None", ""], ...engines]);
  fill(byId("preset"), [["Engine’s own", ""], ...Object.keys(options.presets).map((name) => [name, name])]);
  const fields = Object.entries(Object.values(options.presets)[0]);
  const isSwitch = ([, value]) => typeof value === "boolean";
  for (const field of fields.sort((a, b) => isSwitch(a) - isSwitch(b))) addQualityInput(...field);
  for (const id of ["pitch", "rate"]) {
    [byId(id).min, byId(id).max] = options.ranges[id];
    follow(id, "input", () => (byId(`${id}-value`).textContent = `× ${byId(id).valueAsNumber.toFixed(2)}`));
  }
  follow("preset", "change", applyPreset);
  follow("lang", "change", applyLanguage);
  for (const id of ["engine-a", "engine-b"]) follow(id, "change", applyEngines);
  byId("request").addEventListener("invalid", (event) => event.target.closest("details")?.setAttribute("open", ""), true);
  byId("speak").disabled = false;
}

/** Returns a request for each chosen engine. */
export function requests() {
  const quality = Object.fromEntries([...qualityInputs].map(([name, input]) => [name, valueOf(input)]));
  const ids = ["text", "markup", "lang", "intonation", "pitch", "rate"];
  const shared = Object.fromEntries(ids.map((id) => [id, valueOf(byId(id))]));
  return chosenEngines().map((engine) => ({
    ...shared,
    engine,
    ...voiceFor(engine),
    ...(takes(engine, "quality") && byId("preset").value && { quality }),
    ...(takes(engine, "precision") && { precision: valueOf(byId("precision")) }),
  }));
}

const chosenEngines = () => [byId("engine-a").value, byId("engine-b").value].filter(Boolean);
const engineNamed = (name) => catalogue.engines.find((engine) => engine.name === name);
const takes = (name, field) => engineNamed(name).takes.includes(field);

/** Lists the voices that an engine can speak the chosen language with. A mapping speaks any. */
function voicesOf(name) {
  const { voice: kind, recorded } = engineNamed(name);
  const suits = (voice) => voice.kinds.includes(kind) && (!recorded || voice.language === byId("lang").value);
  return catalogue.voices.filter(suits).map((voice) => voice.name);
}

/** Gives an engine the chosen voice if it can use it, and otherwise the first that it can. */
function voiceFor(name) {
  const usable = voicesOf(name);
  return usable.length && { voice: usable.includes(byId("voice").value) ? byId("voice").value : usable[0] };
}

function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  return ["range", "number"].includes(input.type) ? input.valueAsNumber : input.value;
}

function fill(select, entries) {
  select.replaceChildren(...entries.map(([text, value]) => new Option(text, value)));
}

function follow(id, event, apply) {
  byId(id).addEventListener(event, apply);
  apply();
}

function languageName(code) {
  try {
    return new Intl.DisplayNames(["en"], { type: "language" }).of(code);
  } catch {
    return code; // a voice may call its language anything
  }
}

function addQualityInput(name, example) {
  const text = QUALITY_LABELS[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  let input;
  if (typeof example === "boolean") input = element("input", { type: "checkbox" });
  else if (name in options.choices) input = element("select", {}, ...options.choices[name].map((c) => new Option(c)));
  else if (name in options.ranges) {
    const [min, max] = options.ranges[name];
    input = element("input", { type: "number", min, max, step: max - min < 5 ? 0.01 : 1, required: true });
  } else return;
  input.id = `quality-${name}`;
  input.addEventListener("input", () => (byId("preset").value ||= Object.keys(options.presets)[0]));
  qualityInputs.set(name, input);
  const check = input.type === "checkbox";
  byId("quality-fields").append(
    check ? element("label", { className: "check" }, input, text) : element("label", {}, text, input),
  );
}

function applyPreset() {
  const preset = options.presets[byId("preset").value] ?? Object.values(options.presets)[0];
  for (const [name, input] of qualityInputs) input[input.type === "checkbox" ? "checked" : "value"] = preset[name];
}

function applyLanguage() {
  const code = byId("lang").value;
  const text = byId("text");
  text.lang = code;
  if (["", ...Object.values(options.samples)].includes(text.value)) text.value = options.samples[code] ?? "";
  const lacksVoice = (name) => Boolean(name && engineNamed(name).voice && !voicesOf(name).length);
  for (const select of [byId("engine-a"), byId("engine-b")]) {
    for (const option of select.options) option.disabled = lacksVoice(option.value);
    if (select.selectedOptions[0].disabled) select.value = [...select.options].find((each) => !each.disabled).value;
  }
  applyEngines();
}

function applyEngines() {
  const voice = byId("voice");
  const [chosen, names] = [voice.value, [...new Set(chosenEngines().flatMap(voicesOf))]];
  fill(voice, names.length ? names.map((name) => [name, name]) : [["None", ""]]);
  if (names.includes(chosen)) voice.value = chosen;
  voice.disabled = !names.length;
  byId("quality-fields").disabled = !chosenEngines().some((name) => takes(name, "quality"));
  byId("precision").disabled = !chosenEngines().some((name) => takes(name, "precision"));
}
