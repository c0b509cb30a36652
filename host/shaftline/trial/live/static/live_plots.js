"use strict";
// Drawn straight onto canvases: a plotting library cannot redraw four plots ten times a second on an old laptop.
const INK = { trace: "#6cb8ff", speed: "#5fd6a4", grid: "#33414f", text: "#a5b3c2", warning: "#ffb224", alarm: "#ff8a80", mark: "#d9c2f5" };

function roundStep(span, most) {
  const decade = 10 ** Math.floor(Math.log10(span / most));
  return decade * [1, 2, 5, 10].find((factor) => span / (decade * factor) <= most * 1.001);
}

// Bounds on round numbers, so that the axis holds still.
function boundsOf(lists, leastSpan, ...included) {
  const values = [...lists.flat().filter((value) => value !== null), ...included];
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const spare = Math.max(0, leastSpan - (high - low));
  const step = roundStep(high - low + spare, 4);
  const bottom = low === 0 ? 0 : low - spare / 2;
  return [Math.floor(bottom / step) * step, Math.ceil((bottom + high - low + spare) / step) * step];
}

class Plot {
  constructor(id, [x0, x1], [y0, y1]) {
    const canvas = document.getElementById(id);
    const [width, height, scale] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    if (canvas.width !== Math.round(width * scale)) canvas.width = Math.round(width * scale);
    if (canvas.height !== Math.round(height * scale)) canvas.height = Math.round(height * scale);
    const pen = (this.pen = canvas.getContext("2d"));
    pen.setTransform(scale, 0, 0, scale, 0, 0);
    pen.clearRect(0, 0, width, height);
    [this.left, this.right, this.top, this.bottom] = [62, width - 16, 10, height - 24];
    this.x = (value) => this.left + ((value - x0) / (x1 - x0)) * (this.right - this.left);
    this.y = (value) => this.bottom - ((value - y0) / (y1 - y0)) * (this.bottom - this.top);
    pen.font = "15px system-ui, sans-serif";
    pen.textBaseline = "middle";
    const ticks = (from, to, most, draw) => {
      const step = roundStep(to - from, Math.max(2, most));
      for (let n = Math.ceil(from / step); n * step <= to + step * 1e-6; n++) draw(n * step, `${+(n * step).toPrecision(8)}`);
    };
    ticks(x0, x1, width / 80, (value, text) => {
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
    const width = this.x(step) - this.x(0) + 0.6;
    most.forEach((value, index) => {
      if (value === null) return;
      const top = this.y(value);
      this.pen.fillRect(this.x(start + index * step), top - 1, width, this.y(least ? least[index] : 0) - top + 2);
    });
  }
}

function drawPlots({ traces, spectrum, limits, readings, marks }) {
  const times = [traces.start_s, traces.start_s + traces.step_s * traces.most.length];
  const torque = new Plot("torque-plot", times, boundsOf([traces.least, traces.most], 1e-3));
  torque.bars(traces.start_s, traces.step_s, traces.least, traces.most, INK.trace);
  for (const mark of marks.filter((one) => times[0] <= one.time_s && one.time_s <= times[1])) {
    torque.rule(torque.x(mark.time_s), torque.top, torque.x(mark.time_s) + 2, torque.bottom, INK.mark);
    torque.write(mark.name.slice(0, 24), torque.x(mark.time_s) - 4, torque.top, "right", INK.mark);
  }
  new Plot("speed-plot", times, boundsOf([traces.speed_rpm], 4)).line(traces.start_s, traces.step_s, traces.speed_rpm, INK.speed);

  const topHz = Math.max(1, spectrum.amplitudes.length - 1) * spectrum.step_hz;
  new Plot("spectrum-plot", [0, topHz], boundsOf([spectrum.amplitudes], 1e-3, 0)).line(0, spectrum.step_hz, spectrum.amplitudes, INK.trace);

  if (!limits) return;
  const topRpm = limits.step_rpm * (limits.peaks_mpa.length - 1);
  const plot = new Plot("limit-plot", [0, topRpm], boundsOf([limits.continuous_mpa, limits.transient_mpa, limits.peaks_mpa], 1, 0));
  plot.bars(-limits.step_rpm / 2, limits.step_rpm, null, limits.peaks_mpa, "#3d6f9f");
  plot.line(0, limits.step_rpm, limits.continuous_mpa, INK.warning);
  plot.line(0, limits.step_rpm, limits.transient_mpa, INK.alarm);
  plot.pen.fillStyle = "#fff";
  plot.pen.beginPath();
  plot.pen.arc(plot.x(Math.min(topRpm, Math.abs(readings.speed_rpm))), plot.y(readings.vibration_mpa), 7, 0, 2 * Math.PI);
  plot.pen.fill();
}
