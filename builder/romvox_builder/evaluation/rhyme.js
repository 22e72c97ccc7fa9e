const $ = (selector) => document.querySelector(selector);
const STORE = `romvox-rhyme-${DATA.report}`;
const player = new Audio();
let sitting = null; // { id, listener, trials, heard, played, saved }

// Browsers may deny storage to a local file; the test then only forgets its place on a reload.
try {
  sitting = JSON.parse(localStorage.getItem(STORE));
} catch {}

function update(next) {
  sitting = next;
  try {
    localStorage.setItem(STORE, JSON.stringify(sitting));
  } catch {}
  render();
}

function shuffled(values) {
  return values.map((value) => [Math.random(), value]).sort((p, q) => p[0] - q[0]).map(([, value]) => value);
}

// One word of each set from each engine, in each part. The open part comes first, before any word has been
// shown, and no word of a set is heard twice while another is unheard.
function draw() {
  const parts = { "rhyme-open": [], "rhyme-closed": [] };
  const engines = [...new Set(DATA.sounds.map((sound) => sound.engine))];
  for (const key of new Set(DATA.sounds.map((sound) => sound.choices.join(" ")))) {
    const deck = shuffled(key.split(" "));
    let turn = 0;
    for (const [test, trials] of Object.entries(parts)) {
      for (const engine of shuffled(engines)) {
        const said = deck[turn++ % deck.length];
        const sound = DATA.sounds.findIndex((s) => s.engine === engine && s.said === said && s.choices.join(" ") === key);
        trials.push({ test, sound, choices: shuffled(deck) });
      }
    }
  }
  return Object.values(parts).flatMap(shuffled);
}

const currentTrial = () => sitting?.trials[sitting.heard.length];

function answer(word) {
  player.pause();
  $("#word").value = "";
  update({ ...sitting, heard: [...sitting.heard, word], played: false });
  if (currentTrial()) $("#play").focus();
}

function render() {
  const trial = currentTrial();
  $("#setup").hidden = Boolean(sitting);
  $("#keep").hidden = !sitting;
  $("#trial").hidden = !trial;
  $("#end").hidden = !sitting || Boolean(trial);
  $("#save").classList.toggle("primary", !trial);
  if (!trial) return;
  const open = trial.test === "rhyme-open";
  $("#progress").textContent = `Trial ${sitting.heard.length + 1} of ${sitting.trials.length}`;
  $("#play").disabled = sitting.played;
  $("#next").disabled = !sitting.played;
  $("#open").hidden = !open;
  const button = (word) =>
    Object.assign(document.createElement("button"), { textContent: word, disabled: !sitting.played, onclick: () => answer(word) });
  $("#closed").replaceChildren(...(open ? [] : trial.choices.map(button)));
}

$("#setup").onsubmit = (event) => {
  event.preventDefault();
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  update({ id, listener: $("#listener").value, trials: draw(), heard: [], played: false, saved: 0 });
  $("#play").focus();
};

$("#play").onclick = async () => {
  player.src = DATA.sounds[currentTrial().sound].url;
  try {
    await player.play();
  } catch (error) {
    if (error.name === "AbortError") return; // pressed twice
    throw error;
  }
  update({ ...sitting, played: true });
  ($("#closed button") ?? $("#word")).focus();
};

$("#open").onsubmit = (event) => {
  event.preventDefault();
  if (sitting.played) answer($("#word").value.trim());
};

for (const button of document.querySelectorAll("[data-letter]")) {
  button.onclick = () => {
    const field = $("#word");
    if (field.value.length < field.maxLength) field.setRangeText(button.dataset.letter, field.selectionStart, field.selectionEnd, "end");
    field.focus();
  };
}

$("#save").onclick = () => {
  const answers = sitting.heard.map((heard, index) => {
    const { engine, place, said } = DATA.sounds[sitting.trials[index].sound];
    return { test: sitting.trials[index].test, engine, place, said, heard };
  });
  const { format, format_version, report, language } = DATA;
  const saved = { format, format_version, report, language, sitting: sitting.id, listener: sitting.listener, answers };
  const href = URL.createObjectURL(new Blob([JSON.stringify(saved, null, 1)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: `answers-${sitting.id}.json` }).click();
  update({ ...sitting, saved: answers.length });
};

$("#again").onclick = () => {
  if (sitting.saved === sitting.heard.length || confirm("Discard the answers that you have not saved?")) update(null);
};

render();
