// Paints a take's rows: time axis, waveform with pitch marks, spectrogram with formants, pitch and energy.

import { spectrogram } from "./spectrogram.js";

const TOP_HZ = 7000;
const FLOOR_DB = -70;
const ROWS = ["axis", "wave", "spectrum", "contours"];

export function draw(canvas, take, view) {
  const { clientWidth: width, clientHeight: height } = canvas;
  if (!width) return;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  const theme = (name) => style.getPropertyValue(`--${name}`);
  const x = (time) => ((time - view.start) / view.span) * width;
  pen.font = `10px ${style.fontFamily}`;
  [drawAxis, drawWave, drawSpectrum, drawContours].forEach((painter, row) => {
    const rowHeight = parseFloat(theme(ROWS[row]));
    pen.fillStyle = theme("line");
    if (row) pen.fillRect(0, 0, width, 1);
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, width, rowHeight);
    pen.clip();
    painter({ pen, take, view, theme, x, width, height: rowHeight });
    pen.restore();
    pen.translate(0, rowHeight);
  });
}

/** Writes a scale's value at the left edge, legibly over whatever is there. */
function label({ pen, theme }, text, y) {
  pen.lineWidth = 3;
  pen.lineJoin = "round";
  pen.strokeStyle = theme("card");
  pen.strokeText(text, 3, y);
  pen.fillStyle = theme("faint");
  pen.fillText(text, 3, y);
}

function* visibleFrames({ take, view }) {
  const last = take.frameAt(view.start + view.span + take.step_s);
  for (let frame = take.frameAt(view.start - take.step_s); frame <= last; frame++) yield frame;
}

function drawAxis({ pen, view, theme, x, width, height }) {
  const least = (70 * view.span) / width;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  pen.fillStyle = theme("faint");
  for (let tick = Math.floor(view.start / step); tick * step < view.start + view.span; tick++) {
    pen.fillRect(Math.round(x(tick * step)), height - 6, 1, 6);
    pen.fillText(`${(tick * step).toFixed(decimals)} s`, x(tick * step) + 4, height - 6);
  }
}

function drawWave({ pen, take, view, theme, x, width, height }) {
  const { samples, sample_rate: rate } = take;
  take.peak ??= samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0.01);
  const y = (sample) => (height - 8) * (0.5 - (0.46 * sample) / take.peak);
  const first = Math.floor(view.start * rate);
  const end = Math.min(Math.ceil((view.start + view.span) * rate) + 1, samples.length);
  const stride = Math.max(1, Math.floor((view.span * rate) / width));
  pen.beginPath();
  for (let at = first; at < end; at += stride) {
    let [low, high] = [Infinity, -Infinity];
    for (const sample of samples.subarray(at, at + stride)) {
      low = Math.min(low, sample);
      high = Math.max(high, sample);
    }
    pen.lineTo(x(at / rate), y(low));
    pen.lineTo(x(at / rate), y(high));
  }
  pen.lineJoin = "bevel";
  pen.strokeStyle = theme("ink");
  pen.stroke();
  pen.fillStyle = theme("marks");
  const close = width / view.span > 1500; // there is room for a line through every cycle
  for (const time of take.pitch_marks_s) {
    if (time < view.start || time > view.start + view.span) continue;
    pen.fillRect(x(time) - 0.4, height - 7, 0.8, 6);
    if (close) pen.fillRect(x(time) - 0.2, 0, 0.4, height - 7);
  }
}

function drawSpectrum(row) {
  const { pen, take, view, theme, x, width, height } = row;
  const y = (hertz) => height * (1 - hertz / TOP_HZ);
  pen.drawImage(spectrogram(take, view, width, TOP_HZ, theme("ink")), 0, 0, width, height);
  const radius = Math.min(0.8 + (0.15 * width * take.step_s) / view.span, 2.2);
  pen.fillStyle = theme("formants");
  for (const frame of visibleFrames(row)) {
    for (const track of take.formants_hz) {
      if (!track[frame]) continue;
      pen.beginPath();
      pen.arc(x(frame * take.step_s), y(track[frame]), radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
  for (let kilohertz = 2; kilohertz * 1000 < TOP_HZ; kilohertz += 2) {
    label(row, `${kilohertz} kHz`, y(kilohertz * 1000) + 3);
  }
}

function drawContours(row) {
  const { pen, take, theme, x, height } = row;
  const frames = [...visibleFrames(row)];
  const at = (frame) => x(frame * take.step_s);
  pen.beginPath();
  pen.moveTo(at(frames[0]), height);
  for (const frame of frames) pen.lineTo(at(frame), (height * take.energy_db[frame]) / FLOOR_DB);
  pen.lineTo(at(frames.at(-1)), height);
  pen.fillStyle = theme("energy");
  pen.globalAlpha = 0.22;
  pen.fill();
  pen.globalAlpha = 1;

  const pitches = [...take.contour.map(([, hertz]) => hertz), ...take.f0_hz.filter(Boolean)];
  const low = 10 * Math.floor(pitches.reduce((a, b) => Math.min(a, b)) / 10 - 0.5);
  const high = 10 * Math.ceil(pitches.reduce((a, b) => Math.max(a, b)) / 10 + 0.5);
  const y = (hertz) => 6 + ((height - 12) * (high - hertz)) / (high - low);
  pen.strokeStyle = theme("pitch");
  pen.lineWidth = 2;
  pen.lineJoin = pen.lineCap = "round";
  pen.beginPath();
  for (const frame of frames.filter((each) => take.f0_hz[each])) {
    pen[take.f0_hz[frame - 1] ? "lineTo" : "moveTo"](at(frame), y(take.f0_hz[frame]));
  }
  pen.stroke();
  label(row, `${high} Hz`, 12);
  label(row, `${low} Hz`, height - 4);
}
