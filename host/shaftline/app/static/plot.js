// A record from end to end or sample by sample. Dragging over it chooses a span.
import { button, figure, h } from "./dom.js";
import { INK, Plot, boundsOf } from "./live/tx/live_plots.js";
import { call } from "./server.js";

const LEAST_SAMPLES = 8;
const SNAP_PX = 5;

// `span` gives [from, to] or null, and `onSpan` is told of a new one.
export function recordPlot(about, span, onSpan) {
  const step = 1 / about.sample_rate_hz;
  const whole = [about.start_s, about.end_s + step];
  const [main, speed] = [h("canvas.main"), about.has_speed && h("canvas")];
  const [shade, detail] = [h(".span", { hidden: true }), h("span")];
  const frame = h(".plot", { tabindex: 0, role: "application", "aria-label": "The plot. Plus and minus zoom, the arrows move, Home shows all, and Enter chooses what is shown." },
    h("p", h("span", `${about.name}${about.unit ? `, ${about.unit}` : ""}, against ${about.is_timed ? "seconds" : "rows"}`), detail), main, speed && [h("p", "Speed, rpm"), speed], shade);
  let [view, drawn, axis, isAsking, drag] = [whole, null, null, false, null];

  function trace(canvas, [from, to], least, most, values, colour, leastSpan) {
    const plot = new Plot(canvas, [from, to], boundsOf(values ? [values] : [least, most], leastSpan));
    plot.clip();
    if (!values) plot.bars(from, (to - from) / most.length, least, most, colour);
    else plot.samples(drawn.data.time_s, values, colour, 1.5 * step);
    return plot;
  }

  function draw() {
    const { data, view: range } = drawn;
    const size = Math.max(...(data.values ?? data.most).map(Math.abs), 1e-9);
    axis = trace(main, range, data.least, data.most, data.values, INK.trace, size * 1e-4);
    axis.marks(about.marks);
    if (speed) trace(speed, range, data.slowest, data.fastest, data.speeds, INK.speed, 1);
    const count = Math.round((range[1] - range[0]) / step);
    detail.textContent = data.values ? "Every sample" : `Least and most of about ${figure(count, 12)} samples`;
    frame.dataset.view = range.join(" ");
    showSpan();
  }

  function showSpan() {
    const chosen = drag?.span ?? span();
    shade.hidden = !chosen || !axis;
    if (shade.hidden) return;
    const [left, right] = chosen.map((time) => Math.min(axis.right, Math.max(axis.left, axis.x(time))));
    Object.assign(shade.style, { left: `${left}px`, width: `${Math.max(0, right - left)}px` });
  }

  // One question at a time, and always for the newest view.
  async function fetchView() {
    if (isAsking || !main.clientWidth) return;
    isAsking = true;
    const asked = view;
    try {
      const columns = Math.max(50, main.clientWidth - 78);
      drawn = { view: asked, data: await call("window", { plot: about.plot, from_s: asked[0], to_s: asked[1], columns }) };
      draw();
    } catch (error) {
      detail.textContent = error.message;
    }
    isAsking = false;
    if (asked !== view) fetchView();
  }

  function look(from, to) {
    const width = Math.min(whole[1] - whole[0], Math.max(to - from, LEAST_SAMPLES * step));
    const start = Math.min(whole[1] - width, Math.max(whole[0], (from + to - width) / 2));
    view = [start, start + width];
    fetchView();
  }

  const zoom = (factor, about = (view[0] + view[1]) / 2) => look(about + (view[0] - about) * factor, about + (view[1] - about) * factor);
  const move = (share) => look(...view.map((time) => time + share * (view[1] - view[0])));
  const rounded = (time) => +time.toFixed(Math.min(9, Math.max(0, Math.ceil(-Math.log10((view[1] - view[0]) / 2000)))));

  function timeAt(event) {
    const x = Math.min(axis.right, Math.max(axis.left, event.clientX - main.getBoundingClientRect().left));
    const near = about.marks.find((mark) => Math.abs(axis.x(mark.time_s) - x) <= SNAP_PX);
    return near?.time_s ?? drawn.view[0] + ((x - axis.left) / (axis.right - axis.left)) * (drawn.view[1] - drawn.view[0]);
  }

  frame.onpointerdown = (event) => {
    if (!axis || event.button) return;
    frame.setPointerCapture(event.pointerId);
    drag = { x: event.clientX, time: timeAt(event), view, moves: event.shiftKey, span: null };
  };
  frame.onpointermove = (event) => {
    if (!drag || Math.abs(event.clientX - drag.x) < SNAP_PX) return;
    if (drag.moves) return look(...drag.view.map((time) => time + ((drag.x - event.clientX) / (axis.right - axis.left)) * (drag.view[1] - drag.view[0])));
    drag.span = [drag.time, timeAt(event)].sort((a, b) => a - b).map(rounded);
    showSpan();
  };
  frame.onpointerup = frame.onpointercancel = (event) => {
    const chosen = event.type === "pointerup" && drag?.span;
    drag = null;
    if (chosen && chosen[0] < chosen[1]) onSpan(chosen);
    showSpan();
  };
  frame.ondblclick = () => look(...whole);
  frame.addEventListener("wheel", (event) => {
    if (!axis || !(event.ctrlKey || document.activeElement === frame)) return; // or the page could not be scrolled past it
    event.preventDefault();
    zoom(event.deltaY > 0 ? 1.4 : 1 / 1.4, timeAt(event));
  }, { passive: false });
  frame.onkeydown = (event) => {
    const act = { "+": () => zoom(0.25), "=": () => zoom(0.25), "-": () => zoom(4), ArrowLeft: () => move(-0.25), ArrowRight: () => move(0.25), Home: () => look(...whole), Enter: () => onSpan(view.map(rounded)) }[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  };
  new ResizeObserver(() => look(...view)).observe(main);

  const tools = h(".row",
    button("Zoom in", () => zoom(0.25)), button("Zoom out", () => zoom(4)),
    button("◀", () => move(-0.5), { "aria-label": "Earlier" }), button("▶", () => move(0.5), { "aria-label": "Later" }),
    button("Zoom to the span", () => look(...(span() ?? whole))), button("Show all", () => look(...whole)),
    h("small.grow.optional", "Drag to choose a span. After a click, the wheel zooms."));
  return { element: h(".stack.tight", frame, tools), showSpan };
}
