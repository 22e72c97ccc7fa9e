// The microphone, with none of the browser's processing, which would differ from take to take.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, channelCount: 1 };
const KEY_S = 0.1; // cut from both ends of a take, where the key clicks
const LEVEL_BLOCKS = 24;

export class Microphone {
  #blocks = null;

  // `onLevel` is given the peak in dB from full scale, several times a second.
  static async open(onLevel) {
    const microphone = new Microphone();
    const stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
    const context = new AudioContext();
    await context.audioWorklet.addModule("/static/tap.js");
    const tap = new AudioWorkletNode(context, "tap", { numberOfOutputs: 0 });
    let peak = 0, count = 0;
    tap.port.onmessage = ({ data }) => {
      microphone.#blocks?.push(data);
      for (const sample of data) peak = Math.max(peak, Math.abs(sample));
      if (++count % LEVEL_BLOCKS) return;
      onLevel(20 * Math.log10(peak + 1e-5));
      peak = 0;
    };
    context.createMediaStreamSource(stream).connect(tap);
    await context.resume();
    return Object.assign(microphone, { stream, sampleRate: context.sampleRate });
  }

  get isLive() { return this.stream.active; }

  start() { this.#blocks = []; }

  // Returns the take as a 16-bit WAV file.
  stop() {
    const all = this.#blocks.flatMap((block) => [...block]), edge = Math.round(KEY_S * this.sampleRate);
    this.#blocks = null;
    const samples = all.slice(edge, -edge), view = new DataView(new ArrayBuffer(44 + 2 * samples.length));
    const name = (at, text) => [...text].forEach((letter, i) => view.setUint8(at + i, letter.charCodeAt(0)));
    name(0, "RIFF");
    name(8, "WAVEfmt ");
    name(36, "data");
    const fields = { 4: view.byteLength - 8, 16: 16, 20: 0x10001, 24: this.sampleRate, 28: 2 * this.sampleRate,
      32: 0x100002, 40: 2 * samples.length };
    for (const [at, value] of Object.entries(fields)) view.setUint32(at, value, true);
    samples.forEach((x, i) => view.setInt16(44 + 2 * i, Math.round(32767 * Math.max(-1, Math.min(1, x))), true));
    return new Blob([view]);
  }
}
