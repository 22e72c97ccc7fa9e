// A wide-band spectrogram with one spectrum for each column of pixels, so that it is sharp at any zoom.

const SIZE = 512;
const WINDOW_S = 0.007; // about one glottal cycle: formants show, harmonics do not
const PRE_EMPHASIS = 0.95;
const [QUIET_DB, LOUD_DB] = [-78, -26];

const COSINES = Float32Array.from({ length: SIZE / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / SIZE));
const SINES = Float32Array.from({ length: SIZE / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / SIZE));
const REVERSED = new Uint16Array(SIZE);
for (let i = 1; i < SIZE; i++) REVERSED[i] = (REVERSED[i >> 1] >> 1) | (i & 1 ? SIZE / 2 : 0);

/** A radix-2 Fourier transform in place. The input is in bit-reversed order. */
function transform(real, imaginary) {
  for (let half = 1; half < SIZE; half *= 2) {
    for (let k = 0; k < half; k++) {
      const turn = (k * SIZE) / (2 * half);
      for (let a = k, b = k + half; b < SIZE; a += 2 * half, b += 2 * half) {
        const x = real[b] * COSINES[turn] - imaginary[b] * SINES[turn];
        const y = real[b] * SINES[turn] + imaginary[b] * COSINES[turn];
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}

/** Returns a canvas from 0 Hz up to `topHz`, whose opacity is the level, in the given colour. */
export function spectrogram({ samples, sample_rate: rate }, view, width, topHz, colour) {
  const length = Math.min(Math.round(WINDOW_S * rate), SIZE);
  const taper = Float32Array.from({ length }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
  const height = Math.round((topHz / rate) * SIZE);
  const image = new ImageData(width, height);
  const [real, imaginary] = [new Float32Array(SIZE), new Float32Array(SIZE)];
  const scale = (4 / length) ** 2;
  for (let column = 0; column < width; column++) {
    const first = Math.round((view.start + ((column + 0.5) * view.span) / width) * rate - length / 2);
    if (first < 1 || first + length > samples.length) continue;
    real.fill(0);
    imaginary.fill(0);
    for (let i = 0; i < length; i++) {
      real[REVERSED[i]] = taper[i] * (samples[first + i] - PRE_EMPHASIS * samples[first + i - 1]);
    }
    transform(real, imaginary);
    for (let bin = 0; bin < Math.min(height, SIZE / 2); bin++) {
      const level = 10 * Math.log10(scale * (real[bin] ** 2 + imaginary[bin] ** 2) + 1e-12);
      image.data[4 * ((height - 1 - bin) * width + column) + 3] = (255 * (level - QUIET_DB)) / (LOUD_DB - QUIET_DB);
    }
  }
  const canvas = new OffscreenCanvas(width, height);
  const pen = canvas.getContext("2d");
  pen.putImageData(image, 0, 0);
  pen.globalCompositeOperation = "source-in";
  pen.fillStyle = colour;
  pen.fillRect(0, 0, width, height);
  return canvas;
}
