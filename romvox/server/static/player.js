// Plays one stretch of samples at a time.

const FADE_S = 0.002; // keeps a cut, or a switch of engine, from clicking

export class Player {
  #context;
  #buffers = new WeakMap();
  #current = null;

  /** `onChange` is called whenever playing starts or ends. */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** What is being heard and how far it has got, or null. */
  get playing() {
    if (!this.#current) return null;
    const { sound, from, to, began } = this.#current;
    return { sound, to, time: Math.min(from + this.#context.currentTime - began, to) };
  }

  /** `sound` has `samples` and a `sample_rate`. Times are in seconds. */
  play(sound, from = 0, to = sound.samples.length / sound.sample_rate) {
    this.stop();
    if (to <= from) return;
    const context = (this.#context ??= new AudioContext());
    context.resume();
    const source = new AudioBufferSourceNode(context, { buffer: this.#buffer(sound) });
    const level = new GainNode(context, { gain: 0 });
    const began = context.currentTime;
    const fade = Math.min(FADE_S, (to - from) / 4);
    level.gain.setValueAtTime(0, began).linearRampToValueAtTime(1, began + fade);
    level.gain.setValueAtTime(1, began + to - from - fade).linearRampToValueAtTime(0, began + to - from);
    source.connect(level).connect(context.destination);
    source.onended = () => this.#current?.source === source && this.stop();
    source.start(began, from, to - from);
    this.#current = { sound, from, to, began, source, level };
    this.onChange();
  }

  stop() {
    if (!this.#current) return;
    const { source, level } = this.#current;
    const now = this.#context.currentTime;
    level.gain.cancelScheduledValues(now).setTargetAtTime(0, now, FADE_S / 2);
    source.stop(now + 3 * FADE_S);
    this.#current = null;
    this.onChange();
  }

  #buffer(sound) {
    if (!this.#buffers.has(sound)) {
      const buffer = new AudioBuffer({ length: sound.samples.length, sampleRate: sound.sample_rate });
      buffer.copyToChannel(sound.samples, 0);
      this.#buffers.set(sound, buffer);
    }
    return this.#buffers.get(sound);
  }
}
