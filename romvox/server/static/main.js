// The page's state, and what each control does to it.

import { latestOnly } from "./api.js";
import { editOf, showExplanation, showPhone } from "./details.js";
import { byId, clamp, download, element, milliseconds } from "./dom.js";
import { requests, setUpForm } from "./form.js";
import { Player } from "./player.js";
import { Take } from "./take.js";
import { Timeline } from "./timeline.js";

const NARROWEST_S = 0.01;

const state = {
  shown: [], // the timelines in use
  heard: null, // the one that is played, edited and saved; `selection` is in its time
  view: { start: 0, span: 1 },
  selection: null,
  phone: null,
  anchor: null, // the phone from which Shift extends the selection
};
const player = new Player(followPlayer);
const timelines = ["A", "B"].map((letter) => new Timeline(letter, { hear, select, choose, zoom, scroll }));
const [nextSynthesis, nextExplanation] = [latestOnly(), latestOnly()];
const longest = () => Math.max(...state.shown.map(({ take }) => take.duration_s));

function complain(error) {
  if (error.name === "AbortError") return;
  byId("problem").textContent = error.message;
  byId("status").textContent = "";
}

// Synthesis

async function synthesise(speeches, edits) {
  const signal = nextSynthesis();
  byId("status").textContent = "Synthesising…";
  byId("problem").textContent = "";
  const takes = await Promise.all(speeches.map((speech) => Take.fetch(speech, edits, signal)));
  player.stop();
  state.shown = timelines.slice(0, takes.length);
  if (!state.shown.includes(state.heard)) state.heard = state.shown[0];
  byId("welcome").hidden = true;
  byId("result").hidden = false;
  if (byId("timelines").children.length !== takes.length) {
    byId("timelines").replaceChildren(...state.shown.map(({ node }) => node));
  }
  state.shown.forEach((timeline, index) => timeline.show(takes[index]));
  const warnings = new Set(takes.flatMap((take) => take.warnings));
  byId("warnings").replaceChildren(...[...warnings].map((text) => element("li", {}, text)));
  const counts = { words: takes[0].words.length, edits: Object.keys(edits).length, warnings: warnings.size };
  const told = Object.entries(counts).filter(([, count]) => count);
  byId("status").textContent = `Ready: ${[
    `${state.heard.take.duration_s.toFixed(1)} s`,
    ...told.map(([name, count]) => `${count} ${count === 1 ? name.slice(0, -1) : name}`),
  ].join(", ")}`;
}

async function speak() {
  const speeches = requests();
  const before = state.shown[0]?.take;
  // Edits count phones, so they outlive a change of engine or pitch but not one of text or rate.
  const same = ["text", "markup", "lang", "rate"].every((name) => before?.speech[name] === speeches[0][name]);
  await synthesise(speeches, same ? before.edits : {});
  Object.assign(state, { selection: null, phone: null, anchor: null });
  setView(0, longest());
  play();
}

async function applyEdits(edits) {
  const whole = state.view.span >= longest();
  await synthesise(state.shown.map(({ take }) => take.speech), edits);
  setView(state.view.start, whole ? longest() : state.view.span);
  if (state.phone === null) return;
  choose(state.heard, state.phone, { focus: false });
  const { take } = state.heard;
  const word = take.words[take.phones[state.phone].word];
  player.play(take, word?.start_s, word?.end_s);
}

// Listening

function play() {
  player.play(state.heard.take, state.selection?.from, state.selection?.to);
}

function togglePlaying() {
  if (player.playing) player.stop();
  else play();
}

/** Makes `timeline` the one that is heard. Anything playing goes on from the same point of the same phone. */
function hear(timeline) {
  if (timeline === state.heard) return;
  const [from, to] = [state.heard.take, timeline.take];
  const { playing } = player;
  state.selection = selectionIn(to);
  state.heard = timeline;
  if (playing?.sound === from) player.play(to, from.timeIn(to, playing.time), from.timeIn(to, playing.to));
  if (state.phone !== null) inspect(Math.min(state.phone, to.phones.length - 1));
  byId("status").textContent = `Listening to ${timeline.letter}, ${to.speech.engine}`;
  render();
}

function switchEngine() {
  hear(state.shown.find((timeline) => timeline !== state.heard) ?? state.heard);
}

let animation;
function followPlayer() {
  cancelAnimationFrame(animation);
  const { playing } = player;
  const label = playing ? "Stop" : "Play";
  if (byId("play").textContent !== label) byId("play").textContent = label;
  for (const timeline of state.shown) timeline.movePlayhead(playheadOf(timeline));
  if (playing) animation = requestAnimationFrame(followPlayer);
}

const playheadOf = ({ take }) => (player.playing?.sound === take ? player.playing.time : null);

// Selection

function selectionIn(take) {
  const { selection, heard } = state;
  if (!selection || take === heard.take) return selection;
  return { from: heard.take.timeIn(take, selection.from), to: heard.take.timeIn(take, selection.to) };
}

function select(timeline, one, other, andPlay = false) {
  hear(timeline);
  const [from, to] = [Math.min(one, other), Math.max(one, other)].map((t) => clamp(t, 0, timeline.take.duration_s));
  state.selection = to > from ? { from, to } : null;
  render();
  if (andPlay) play();
}

function choose(timeline, index, { extend = false, play: andPlay = false, focus = true }) {
  hear(timeline);
  const { phones } = timeline.take;
  inspect(clamp(index, 0, phones.length - 1));
  if (!extend || !phones[state.anchor]) state.anchor = state.phone;
  const [first, last] = [Math.min, Math.max].map((pick) => phones[pick(state.anchor, state.phone)]);
  const { start_s: start, end_s: end } = phones[state.phone];
  const { view } = state;
  if (end <= view.start || start >= view.start + view.span) setView((start + end - view.span) / 2, view.span);
  select(timeline, first.start_s, last.end_s, andPlay);
  if (focus) timeline.focusPhone(state.phone);
}

function inspect(index) {
  const { take } = state.heard;
  state.phone = index;
  showPhone(take, index);
  byId("details").ariaBusy = "true";
  take.explain(index, nextExplanation()).then((explanation) => {
    showExplanation(explanation, (sound) => player.play(sound));
    byId("details").ariaBusy = "false";
  }, complain);
}

function selectTyped() {
  const [from, to] = [byId("from").valueAsNumber || 0, byId("to").valueAsNumber];
  if (to > from) select(state.heard, from, to);
}

// The time axis

function setView(start, span) {
  const shown = clamp(span, Math.min(NARROWEST_S, longest()), longest());
  state.view = { start: clamp(start, 0, longest() - shown), span: shown };
  render();
}

function zoom(factor, around) {
  const { view, selection } = state;
  const span = clamp(view.span / factor, NARROWEST_S, longest());
  if (around !== undefined) setView(around - ((around - view.start) * span) / view.span, span);
  else setView((selection ? (selection.from + selection.to) / 2 : view.start + view.span / 2) - span / 2, span);
}

function scroll(seconds) {
  setView(state.view.start + seconds, state.view.span);
}

function render() {
  const { view, heard, phone, selection } = state;
  if (!heard) return;
  for (const timeline of state.shown) {
    const own = { selection: selectionIn(timeline.take), playhead: playheadOf(timeline) };
    timeline.update({ view, phone, heard: timeline === heard, ...own });
  }
  const { from, to } = selection ?? { from: 0, to: heard.take.duration_s };
  byId("from").value = from.toFixed(3);
  byId("to").value = to.toFixed(3);
  byId("length").value = `= ${milliseconds(to - from)}`;
  const room = longest() - view.span;
  byId("scroll").disabled = room < 1e-6;
  byId("scroll").value = room ? (100 * view.start) / room : 0;
  byId("switch").disabled = state.shown.length < 2;
  byId("details").hidden = phone === null;
}

// Controls

function pressKey(event) {
  const timeline = state.shown.find((each) => each.find(".phones").contains(event.target));
  if (!timeline || event.ctrlKey || event.altKey || event.metaKey) return;
  const here = [...event.target.parentNode.children].indexOf(event.target);
  const move = (index) => choose(timeline, index, { extend: event.shiftKey });
  const action = {
    arrowleft: () => move(here - 1),
    arrowright: () => move(here + 1),
    home: () => move(0),
    end: () => move(Infinity),
    " ": togglePlaying,
    x: () => {
      switchEngine();
      state.heard.focusPhone(here);
    },
    "+": () => zoom(2),
    "=": () => zoom(2),
    "-": () => zoom(0.5),
    escape: () => select(timeline, 0, 0),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

const clicks = {
  play: togglePlaying,
  switch: switchEngine,
  "select-none": () => select(state.heard, 0, 0),
  "zoom-in": () => zoom(2),
  "zoom-out": () => zoom(0.5),
  "zoom-all": () => setView(0, longest()),
  "zoom-selection": () => {
    const { from, to } = state.selection ?? { from: 0, to: longest() };
    setView(from - (to - from) / 10, 1.2 * (to - from));
  },
  "save-wav": () => download(`${state.heard.take.speech.engine}.wav`, state.heard.take.wav()),
  "save-pho": () => download(`${state.heard.take.speech.engine}.pho`, new Blob([state.heard.take.pho])),
  undo: () => applyEdits({}).catch(complain),
};
const submissions = {
  request: speak,
  edit: () => applyEdits({ ...state.heard.take.edits, [state.phone]: editOf(state.heard.take, state.phone) }),
};

for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
for (const [id, action] of Object.entries(submissions)) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action().catch(complain);
  });
}
for (const id of ["from", "to"]) byId(id).addEventListener("change", selectTyped);
byId("scroll").addEventListener("input", ({ target }) => {
  setView((target.valueAsNumber / 100) * (longest() - state.view.span), state.view.span);
});
byId("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("speak").click();
});
byId("timelines").addEventListener("keydown", pressKey);

const redraw = () => state.heard && scroll(0);
new ResizeObserver(() => requestAnimationFrame(redraw)).observe(byId("timelines"));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
setUpForm().catch(complain);
