const FADE_S = 0.004; // a unit starts in mid-sound, and would click
const panel = document.getElementById("takes");
let context, sound;

async function play(take, button) {
  context ??= new AudioContext();
  sound ??= context.decodeAudioData(Uint8Array.from(atob(DATA.sound.split(",")[1]), (c) => c.charCodeAt(0)).buffer);
  const source = new AudioBufferSourceNode(context, { buffer: await sound });
  const fade = new GainNode(context, { gain: 0 });
  const start = context.currentTime + 0.05;
  fade.gain.setValueAtTime(0, start);
  fade.gain.linearRampToValueAtTime(1, start + FADE_S);
  fade.gain.setValueAtTime(1, start + Math.max(take.duration - FADE_S, FADE_S));
  fade.gain.linearRampToValueAtTime(0, start + take.duration);
  source.connect(fade).connect(context.destination);
  source.onended = () => {
    button.classList.remove("playing");
    button.textContent = "Again";
  };
  button.classList.add("playing");
  source.start(start, take.start, take.duration);
}

function element(name, text, properties = {}) {
  return Object.assign(document.createElement(name), { textContent: text }, properties);
}

function show(diphone) {
  const rows = diphone.takes.map((take) => {
    const button = element("button", "Play", { onclick: () => play(take, button) });
    const row = element("p", "");
    row.append(button, ` ${take.text}`, element("br", ""), element("small", take.source));
    return row;
  });
  panel.replaceChildren(element("h3", `The best takes of ${diphone.name}`), ...rows);
  panel.hidden = false;
  panel.querySelector("button").click();
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.diphone) show(DATA.diphones[target.dataset.diphone]);
});
