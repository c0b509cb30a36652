// Drawn straight onto canvases: a plotting library cannot redraw four plots ten times a second on an old laptop.
export const INK = { trace: "#6cb8ff", speed: "#5fd6a4", grid: "#33414f", text: "#a5b3c2", warning: "#ffb224", alarm: "#ff8a80", mark: "#d9c2f5", markGround: "#33264a" };
const MARK_ROW_PX = 20;

function roundStep(span, most) {
  const decade = 10 ** Math.floor(Math.log10(span / most));
  return decade * [1, 2, 5, 10].find((factor) => span / (decade * factor) <= most * 1.001);
}

// Bounds on round numbers, so that the axis holds still.
export function boundsOf(lists, leastSpan, ...included) {
  const values = [...lists.flat().filter((value) => value !== null), ...included];
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const spare = Math.max(0, leastSpan - (high - low));
  const step = roundStep(high - low + spare, 4);
  const bottom = low === 0 ? 0 : low - spare / 2;
  return [Math.floor(bottom / step) * step, Math.ceil((bottom + high - low + spare) / step) * step];
}

export class Plot {
  constructor(canvas, [x0, x1], [y0, y1]) {
    const [width, height, scale] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    if (canvas.width !== Math.round(width * scale)) canvas.width = Math.round(width * scale);
    if (canvas.height !== Math.round(height * scale)) canvas.height = Math.round(height * scale);
    const pen = (this.pen = canvas.getContext("2d"));
    pen.restore(); // the last picture's clip
    pen.save();
    pen.setTransform(scale, 0, 0, scale, 0, 0);
    pen.clearRect(0, 0, width, height);
    [this.left, this.right, this.top, this.bottom] = [62, width - 16, 10, height - 24];
    this.x = (value) => this.left + ((value - x0) / (x1 - x0)) * (this.right - this.left);
    this.y = (value) => this.bottom - ((value - y0) / (y1 - y0)) * (this.bottom - this.top);
    pen.font = "14px system-ui, sans-serif";
    pen.textBaseline = "middle";
    const ticks = (from, to, most, draw) => {
      const step = roundStep(to - from, Math.max(2, most));
      for (let n = Math.ceil(from / step); n * step <= to + step * 1e-6; n++) draw(n * step, `${+(n * step).toPrecision(12)}`);
    };
    const digits = Math.max(0, Math.log10(Math.max(1, x1))) + Math.max(0, 1.5 - Math.log10(x1 - x0));
    ticks(x0, x1, width / Math.max(70, 36 + 11 * digits), (value, text) => {
      if (value < 0) return;
      this.rule(this.x(value), this.top, this.x(value), this.bottom, INK.grid);
      this.write(text, this.x(value), height - 10, "center", INK.text);
    });
    ticks(y0, y1, height / 34, (value, text) => {
      this.rule(this.left, this.y(value), this.right, this.y(value), INK.grid);
      this.write(text, this.left - 6, this.y(value), "right", INK.text);
    });
  }

  rule(x0, y0, x1, y1, colour) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(Math.round(x0), Math.round(y0), Math.max(1, x1 - x0), Math.max(1, y1 - y0));
  }

  write(text, x, y, align, colour) {
    Object.assign(this.pen, { textAlign: align, fillStyle: colour }).fillText(text, x, y);
  }

  clip() {
    this.pen.beginPath();
    this.pen.rect(this.left, 0, this.right - this.left, this.bottom + 3);
    this.pen.clip();
  }

  // Each name takes the first row in which it has room. One that has none keeps only its line.
  marks(marks) {
    const rowStarts = Array(Math.max(1, Math.floor((this.bottom - this.top) / 2 / MARK_ROW_PX))).fill(Infinity);
    const placed = [];
    for (const { name, time_s } of [...marks].sort((a, b) => b.time_s - a.time_s)) {
      const [x, text] = [this.x(time_s), name.length > 24 ? `${name.slice(0, 23)}…` : name];
      if (x < this.left || x > this.right + 2) continue;
      this.rule(x, this.top, x + 1, this.bottom, INK.mark);
      const width = this.pen.measureText(text).width + 8;
      const start = Math.max(this.left, x - width);
      const row = rowStarts.findIndex((taken) => start + width + 2 <= taken);
      if (row < 0) continue;
      rowStarts[row] = start;
      placed.push({ text, start, width, top: this.top + row * MARK_ROW_PX });
    }
    for (const { text, start, width, top } of placed) {
      this.rule(start, top, start + width, top + MARK_ROW_PX - 2, INK.markGround);
      this.write(text, start + 4, top + MARK_ROW_PX / 2, "left", INK.mark);
    }
    return placed;
  }

  // Joined unless they are further apart than `gap`, and dotted where there is room.
  samples(times, values, colour, gap) {
    const pen = Object.assign(this.pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5, lineJoin: "bevel" });
    const dot = times.length < (this.right - this.left) / 6 ? 2.5 : 0.75;
    pen.beginPath();
    times.forEach((time, index) => {
      if (values[index] === null) return;
      pen[time - times[index - 1] <= gap ? "lineTo" : "moveTo"](this.x(time), this.y(values[index]));
      pen.fillRect(this.x(time) - dot, this.y(values[index]) - dot, 2 * dot, 2 * dot);
    });
    pen.stroke();
  }

  line(start, step, values, colour) {
    const pen = Object.assign(this.pen, { strokeStyle: colour, lineWidth: 2.5, lineJoin: "bevel" });
    pen.beginPath();
    values.forEach((value, index) => {
      if (value !== null) pen[index && values[index - 1] !== null ? "lineTo" : "moveTo"](this.x(start + index * step), this.y(value));
    });
    pen.stroke();
  }

  bars(start, step, least, most, colour) {
    this.pen.fillStyle = colour;
    const width = this.x(start + step) - this.x(start) + 0.6;
    most.forEach((value, index) => {
      if (value === null) return;
      const top = this.y(value);
      this.pen.fillRect(this.x(start + index * step), top - 1, width, this.y(least ? least[index] : 0) - top + 2);
    });
  }
}

const plotOn = (id, ...bounds) => new Plot(document.getElementById(id), ...bounds);

function clear(...ids) {
  for (const id of ids) document.getElementById(id).width = 0;
}

export function drawPlots({ traces, spectrum, limits, readings, marks }) {
  if (!readings) return clear("torque-plot", "speed-plot", "spectrum-plot", "limit-plot");
  const times = [traces.start_s, traces.start_s + traces.step_s * traces.most.length];
  const torque = plotOn("torque-plot", times, boundsOf([traces.least, traces.most], 1e-3));
  torque.bars(traces.start_s, traces.step_s, traces.least, traces.most, INK.trace);
  torque.marks(marks);
  plotOn("speed-plot", times, boundsOf([traces.speed_rpm], 4)).line(traces.start_s, traces.step_s, traces.speed_rpm, INK.speed);

  const topHz = Math.max(1, spectrum.amplitudes.length - 1) * spectrum.step_hz;
  plotOn("spectrum-plot", [0, topHz], boundsOf([spectrum.amplitudes], 1e-3, 0)).line(0, spectrum.step_hz, spectrum.amplitudes, INK.trace);

  if (!limits) return clear("limit-plot");
  const topRpm = limits.step_rpm * (limits.peaks_mpa.length - 1);
  const plot = plotOn("limit-plot", [0, topRpm], boundsOf([limits.continuous_mpa, limits.transient_mpa, limits.peaks_mpa], 1, 0));
  plot.bars(-limits.step_rpm / 2, limits.step_rpm, null, limits.peaks_mpa, "#3d6f9f");
  plot.line(0, limits.step_rpm, limits.continuous_mpa, INK.warning);
  plot.line(0, limits.step_rpm, limits.transient_mpa, INK.alarm);
  plot.pen.fillStyle = "#fff";
  plot.pen.beginPath();
  plot.pen.arc(plot.x(Math.min(topRpm, Math.abs(readings.speed_rpm))), plot.y(readings.vibration_mpa), 7, 0, 2 * Math.PI);
  plot.pen.fill();
}
