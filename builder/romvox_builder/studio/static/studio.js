// The recording page: a line at a time, then the build.
import { Microphone } from "/static/microphone.js";

const POLL_MS = 400;
const SHOWN_MESSAGES = 8;
const byId = (id) => document.getElementById(id);
const state = { lines: [], at: 0, phase: "idle", microphone: null, unsaved: null, timer: 0, longest_s: 0 };
let speaker, playing;

async function call(path, body) {
  const options = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => {
    throw new Error("The server does not answer. Start romvox record again");
  });
  if (!response.ok) throw new Error((await response.json()).detail);
  return response.headers.get("content-type").startsWith("audio") ? response.arrayBuffer() : response.json();
}

function say(id, text, isBad = false) {
  byId(id).textContent = text;
  byId(id).classList.toggle("bad", isBad);
}

// Returns `action`, made to show its failure in the element `id`.
const reporting = (id, action) => async (...given) => {
  try {
    await action(...given);
  } catch (error) {
    say(id, `${error.message[0].toUpperCase()}${error.message.slice(1)}.`, true);
  }
};

async function play(wav) {
  speaker ??= new AudioContext();
  const buffer = await speaker.decodeAudioData(wav);
  playing?.stop();
  playing = new AudioBufferSourceNode(speaker, { buffer });
  playing.connect(speaker.destination);
  playing.start();
}

function showMark(number) {
  const { recorded, faults } = state.lines[number], mark = byId("lines").children[number].firstChild;
  mark.textContent = !recorded ? "" : !faults ? "•" : faults.length ? "!" : "✓";
  mark.title = !recorded ? "" : faults?.join("; ") || "recorded";
  mark.classList.toggle("bad", Boolean(faults?.length));
}

function showCoverage(coverage) {
  const count = state.lines.filter((line) => line.recorded).length;
  byId("coverage").value = coverage;
  say("covered", `${count} of ${state.lines.length} lines are recorded. The usable takes hold the diphones of `
    + `${(100 * coverage).toFixed(1)}% of running text.`);
}

function setPhase(phase) {
  state.phase = phase;
  byId("booth").dataset.phase = phase;
  byId("booth").classList.toggle("recording", phase === "recording");
  // Not `disabled`, which would take a button out of the order of Tab and lose the focus.
  byId("listen").ariaDisabled = phase !== "idle" || !state.lines[state.at].recorded;
  byId("previous").ariaDisabled = phase !== "idle" || state.at === 0;
  byId("next").ariaDisabled = phase !== "idle" || state.at === state.lines.length - 1;
  const idle = state.lines[state.at].recorded ? "Record again" : "Record";
  byId("record").textContent = { idle, recording: "Stop", unsaved: "Save again" }[phase] ?? "Wait";
}

function showLine(number) {
  const list = byId("lines");
  list.children[state.at].removeAttribute("aria-current");
  state.at = Math.max(0, Math.min(number, state.lines.length - 1));
  const item = list.children[state.at];
  item.setAttribute("aria-current", "true");
  list.scrollTop = item.offsetTop - list.clientHeight / 3;
  say("place", `Line ${state.at + 1} of ${state.lines.length}`);
  say("prompt", state.lines[state.at].text);
  setPhase("idle");
}

const faulty = (faults) => `Saved, but better recorded again: ${faults.join("; ")}.`;

const go = reporting("verdict", async (number) => {
  if (state.phase !== "idle") return;
  showLine(number);
  const at = state.at, line = state.lines[at];
  say("verdict", "");
  if (line.recorded && !line.faults) {
    const judged = await call(`/takes/${at}/faults`);
    line.faults = judged.faults;
    showCoverage(judged.coverage);
  }
  showMark(at);
  if (!line.recorded || at !== state.at || state.phase !== "idle") return;
  say("verdict", line.faults.length ? faulty(line.faults) : "This line has a good take.", line.faults.length > 0);
});

function showLevel(peak_db) {
  byId("level").value = peak_db;
  byId("peak").textContent = peak_db > -0.1 ? "too loud" : `${Math.round(peak_db)} dB`;
}

async function start() {
  setPhase("opening");
  playing?.stop();
  try {
    if (!state.microphone?.isLive) state.microphone = await Microphone.open(showLevel);
  } catch (error) {
    setPhase("idle");
    throw new Error(`The microphone cannot be used (${error.message}). Allow it for this page, and try again`);
  }
  state.microphone.start();
  state.timer = setTimeout(toggle, 1000 * state.longest_s);
  setPhase("recording");
  say("verdict", "Recording. Read the line, wait a moment, and stop.");
}

// A take that cannot be sent stays in the page until it can.
async function save() {
  setPhase("saving");
  say("verdict", "Saving the take, and checking it.");
  const url = await new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result) });
    reader.readAsDataURL(state.unsaved);
  });
  const at = state.at, take = { id: state.lines[at].id, wav: url.slice(url.indexOf(",") + 1) };
  const { line, coverage } = await call(`/takes/${at}`, take).catch((error) => {
    setPhase("unsaved");
    throw new Error(`Not saved. ${error.message}. Then save again, or press Esc to drop the take`);
  });
  state.unsaved = null;
  state.lines[at] = line;
  showMark(at);
  showCoverage(coverage);
  const next = state.lines.findIndex((each, number) => number > at && !each.recorded);
  showLine(line.faults.length || next < 0 ? at : next);
  const good = `Line ${at + 1} is saved, and good.${next < 0 ? " No line is left after it." : ""}`;
  say("verdict", line.faults.length ? faulty(line.faults) : good, line.faults.length > 0);
}

const toggle = reporting("verdict", async () => {
  clearTimeout(state.timer);
  if (state.phase === "idle") return start();
  if (state.phase === "recording") state.unsaved = state.microphone.stop();
  else if (state.phase !== "unsaved") return;
  await save();
});

function cancel() {
  if (state.phase === "recording") state.microphone.stop();
  else if (state.phase !== "unsaved") return;
  clearTimeout(state.timer);
  state.unsaved = null;
  setPhase("idle");
  say("verdict", "That take was dropped.");
}

const listen = reporting("verdict", async () => {
  if (state.phase === "idle" && state.lines[state.at].recorded) await play(await call(`/takes/${state.at}`));
});

const followBuild = reporting("stage", async (body) => {
  const build = await call("/build", body), isRunning = build.state === "running";
  byId("progress").hidden = !isRunning;
  byId("progress").value = build.percent ?? 0;
  byId("speaking").hidden = !build.voice;
  const lines = isRunning ? [] : (build.messages ?? []).slice(-SHOWN_MESSAGES);
  byId("messages").replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  const ready = build.voice ? `The voice is ${build.voice}.` : "";
  const text = { running: build.stage, failed: "The build failed." }[build.state] ?? ready;
  if (text !== byId("stage").textContent) say("stage", text, build.state === "failed");
  if (isRunning) setTimeout(() => followBuild(), POLL_MS);
  else if (build.state === "done" && document.activeElement === byId("build")) byId("text").focus();
});

byId("record").onclick = toggle;
byId("listen").onclick = listen;
byId("previous").onclick = () => go(state.at - 1);
byId("next").onclick = () => go(state.at + 1);
byId("build").onclick = () => followBuild({});
byId("speaking").onsubmit = reporting("stage", async (event) => {
  event.preventDefault();
  await play(await call("/speak", { text: byId("text").value }));
});
addEventListener("beforeunload", (event) => state.unsaved && event.preventDefault());
addEventListener("keydown", (event) => {
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey) && event.target !== byId("text");
  const actions = { " ": toggle, Escape: cancel, p: listen, ArrowLeft: () => go(state.at - 1), ArrowRight: () => go(state.at + 1) };
  const action = actions[event.key.length > 1 ? event.key : event.key.toLowerCase()];
  // Outside the booth, the space bar presses the button that has the focus.
  if (!isPlain || !action || (event.key === " " && event.target.closest("#making button"))) return;
  event.preventDefault();
  if (!event.repeat || event.key.startsWith("Arrow")) action();
});
addEventListener("keyup", (event) => event.key === " " && event.target.closest("#booth") && event.preventDefault());

reporting("verdict", async () => {
  const { folder, language, lines, coverage, longest_s } = await call("/script");
  Object.assign(state, { lines, longest_s });
  say("folder", `recording ${folder}`);
  byId("prompt").lang = byId("lines").lang = byId("text").lang = language;
  byId("lines").replaceChildren(...lines.map((line, number) => {
    const item = Object.assign(document.createElement("li"), { onclick: () => go(number) });
    item.append(Object.assign(document.createElement("span"), { className: "mark" }), line.text);
    return item;
  }));
  lines.forEach((_, number) => showMark(number));
  showCoverage(coverage);
  go(Math.max(lines.findIndex((line) => !line.recorded), 0));
  byId("record").focus();
  followBuild();
})();
