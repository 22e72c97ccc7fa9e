const $ = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const STORE = `romvox-listening-${DATA.report}`;
const WORDING = {
  abx: { question: "Is X the same as A or as B?", a: "X is A", b: "X is B" },
  preference: { question: "Which sounds more natural?", a: "A", b: "B", none: "No preference" },
};
const player = new Audio();
const played = new Set();
let sitting = stored(); // { id, listener, trials, choices, saved }, or null before the start

// Browsers may deny storage to a local file; the test then only forgets its place on a reload.
function stored() {
  try {
    return JSON.parse(localStorage.getItem(STORE));
  } catch {
    return null;
  }
}

function store() {
  try {
    localStorage.setItem(STORE, JSON.stringify(sitting));
  } catch {}
}

function shuffled(values) {
  return values.map((value) => [Math.random(), value]).sort((p, q) => p[0] - q[0]).map(([, value]) => value);
}

// Each rival gets an equal share of the trials, and no pair comes twice before the rest have come once.
function draw(test, count) {
  const rivals = shuffled([...new Set(DATA.pairs.map((pair) => pair.sides[1].engine))]);
  const decks = rivals.map(() => []);
  const trials = Array.from({ length: count }, (_, index) => {
    const turn = index % rivals.length;
    if (!decks[turn].length) decks[turn] = shuffled(DATA.pairs.filter((p) => p.sides[1].engine === rivals[turn]));
    const { item, pitch, sides } = decks[turn].pop();
    const [a, b] = shuffled(sides);
    return { test, item, pitch, a, b, x: test === "abx" ? shuffled(["a", "b"])[0] : null };
  });
  return shuffled(trials);
}

const currentTrial = () => sitting?.trials[sitting.choices.length];

function answers() {
  return sitting.choices.map((choice, index) => {
    const trial = sitting.trials[index];
    return { ...trial, a: trial.a.engine, b: trial.b.engine, choice };
  });
}

function tally() {
  const lines = new Map();
  for (const { test, a, b, x, choice } of answers()) {
    const [first, second] = [a, b].sort();
    const name = test === "abx" ? `Told ${first} from ${second}` : `Preferred ${first} to ${second}`;
    const [hits, total] = lines.get(name) ?? [0, 0];
    const hit = test === "abx" ? choice === x : { a, b }[choice] === first;
    lines.set(name, [hits + hit, total + (choice !== "none")]);
  }
  return [...lines].map(([name, [hits, total]]) => `${name}: ${hits} of ${total}`);
}

function render() {
  const listening = location.hash === "#listen";
  const trial = currentTrial();
  $("#results-view").hidden = listening;
  $("#listen-view").hidden = !listening;
  for (const link of all("nav a")) link.toggleAttribute("aria-current", (link.hash === "#listen") === listening);
  $("nav").hidden = listening && Boolean(trial); // the results would give the game away
  $("#setup").hidden = Boolean(sitting);
  $("#keep").hidden = !sitting;
  $("#save").classList.toggle("primary", !trial);
  $("#trial").hidden = !trial;
  $("#end").hidden = !sitting || Boolean(trial);
  if (trial) {
    $("#progress").textContent = `Trial ${sitting.choices.length + 1} of ${sitting.trials.length}`;
    $("#question").textContent = WORDING[trial.test].question;
    $("[data-play=x]").hidden = !trial.x;
    for (const button of all("[data-choice]")) {
      button.textContent = WORDING[trial.test][button.dataset.choice] ?? "";
      button.hidden = !button.textContent;
      button.disabled = played.size < (trial.x ? 3 : 2);
    }
  } else if (sitting) {
    $("#tally").replaceChildren(...tally().map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  }
}

function silence() {
  for (const audio of [player, ...all("audio")]) audio.pause();
  for (const button of all(".playing")) button.classList.remove("playing");
}

function advance(next) {
  sitting = next;
  silence();
  played.clear();
  store();
  render();
}

$("#setup").onsubmit = (event) => {
  event.preventDefault();
  const count = $("#count").valueAsNumber;
  const trials = [...draw("abx", count), ...draw("preference", count)];
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  advance({ id, listener: $("#listener").value, trials, choices: [], saved: 0 });
};

for (const button of all("[data-play]")) {
  button.onclick = async () => {
    const side = button.dataset.play;
    const trial = currentTrial();
    silence();
    player.src = document.getElementById(trial[side === "x" ? trial.x : side].sound).src;
    try {
      await player.play();
    } catch (error) {
      if (error.name === "AbortError") return; // another button was pressed first
      throw error;
    }
    button.classList.add("playing");
    played.add(side);
    render();
  };
}

for (const button of all("[data-choice]")) {
  button.onclick = () => advance({ ...sitting, choices: [...sitting.choices, button.dataset.choice] });
}

$("#save").onclick = () => {
  const { format, format_version, report } = DATA;
  const saved = { format, format_version, report, sitting: sitting.id, listener: sitting.listener, answers: answers() };
  const href = URL.createObjectURL(new Blob([JSON.stringify(saved, null, 1)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: `answers-${sitting.id}.json` }).click();
  sitting.saved = sitting.choices.length;
  store();
};

$("#again").onclick = () => {
  if (sitting.saved === sitting.choices.length || confirm("Discard the answers that you have not saved?")) advance(null);
};

player.onended = silence;
document.addEventListener("play", ({ target }) => all("audio").forEach((a) => a !== target && a.pause()), true);
window.onhashchange = () => {
  silence();
  render();
};
render();
