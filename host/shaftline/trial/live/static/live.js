"use strict";
const LOST_AFTER_MS = 1500;
const STATE_NAMES = { stale: "No data", lost: "Not connected" };
const byId = (id) => document.getElementById(id);
const put = (id, text) => { if (byId(id).textContent !== text) byId(id).textContent = text; };
let shown = null;
let heardMs = performance.now();
let isSliding = false;
let audio = null;

function number(value, decimals) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const digits = decimals ?? (size >= 100 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3);
  const text = size.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return (value < 0 && /[1-9]/.test(text) ? "−" : "") + text;
}

function list(id, tag, entries) {
  const signature = JSON.stringify(entries);
  if (byId(id).dataset.signature === signature) return;
  byId(id).dataset.signature = signature;
  byId(id).replaceChildren(...entries.map(({ text, level }) => Object.assign(document.createElement(tag), { textContent: text, className: level ?? "" })));
}

function showState(name, alarms) {
  document.body.dataset.state = name;
  put("state", STATE_NAMES[name] ?? name);
  list("alarms", "p", alarms);
}

function showReadings(readings) {
  put("torque", readings.bridge_mv_per_v === undefined || readings.bridge_mv_per_v === null ? number(readings.torque_knm) : number(readings.bridge_mv_per_v, 4));
  put("speed", number(readings.speed_rpm, 1));
  put("power", number(readings.power_kw));
  put("vibration", number(readings.vibration_mpa, 1));
  const limits = [readings.continuous_limit_mpa, readings.transient_limit_mpa].filter((limit) => limit);
  put("limit", limits.length ? `limit ${limits.map((limit) => number(limit, 0)).join("; passing ")}` : "");
}

function showPlayer(state) {
  byId("player").hidden = state.duration_s === null;
  if (state.duration_s === null) return;
  put("pause", { paused: "Play", ended: "Again" }[state.state] ?? "Pause");
  byId("seek").max = state.duration_s;
  if (!isSliding && state.state !== "seeking") byId("seek").value = state.time_s;
  if (document.activeElement !== byId("pace")) byId("pace").value = state.pace ?? "";
}

function show(state) {
  shown = state;
  showState(state.state, state.alarms);
  document.title = `shaftline: ${state.ship}`;
  put("ship", `${state.ship} · ${state.source}`);
  put("clock", `${number(state.time_s, 1)} s`);
  byId("simulated").hidden = !state.simulated;
  // An old number is not shown at all: dimmed, it could still be read as the present one.
  showReadings((["stale", "seeking"].includes(state.state) ? null : state.readings) ?? {});
  put("battery", state.battery_v ? `${number(state.battery_v, 2)} V` : "–");
  const isDown = state.state === "stale" || state.silent_nodes.length;
  put("link", isDown ? "down" : state.age_s === null ? "–" : state.signal_dbm ? `${number(state.signal_dbm, 0)} dBm` : "up");
  put("marks", state.marks.slice(-3).map((mark) => `${mark.name} at ${number(mark.time_s, 1)} s`).join(" · "));
  list("notices", "li", state.notices.map((text) => ({ text })));
  showPlayer(state);
  if (!state.readings) return;
  if (state.readings.bridge_mv_per_v !== null) {
    put("torque-name", "Bridge, mV/V");
    put("trace-name", "Bridge, mV/V, against seconds");
    put("spectrum-name", "Spectrum, mV/V, against Hz");
  }
  put("damage", state.damage_text);
  put("life", state.damage === null ? "" : `${state.life_used_text} of life`);
  put("missing", `${number(state.missing_samples, 0)} samples missing`);
  put("clipping", state.clipped_samples ? `${number(state.clipped_samples, 0)} samples` : "none");
  drawPlots(state);
  document.body.dataset.drawn = state.readings.time_s;
}

function watch() {
  if (performance.now() - heardMs > LOST_AFTER_MS) {
    const hasEnded = shown?.state === "ended";
    showState(hasEnded ? "ended" : "lost", hasEnded ? [] : [{ text: "shaftline does not answer: look at its terminal" }]);
    showReadings({});
    put("link", "–");
  }
  if (byId("sound").checked && document.querySelector("#alarms p:not(.warning)")) {
    const tone = new OscillatorNode(audio, { frequency: 1800, type: "square" });
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 0.1);
  }
}

async function follow() {
  for (;;) {
    const askedMs = performance.now();
    try {
      const state = await (await fetch(`state${shown ? `?after=${shown.version}` : ""}`)).json();
      // An answer that was long on its way says nothing of the present.
      if (performance.now() - askedMs < LOST_AFTER_MS) {
        heardMs = performance.now();
        show(state);
      }
    } catch {
      await new Promise((resume) => setTimeout(resume, 500));
    }
  }
}

async function post(route, order) {
  try {
    const headers = { "X-Shaftline-Token": document.querySelector("meta[name=token]").content };
    const reply = await fetch(route, { method: "POST", headers, body: JSON.stringify(order) });
    put("reply", reply.ok ? "" : await reply.text());
    return reply.ok;
  } catch {
    put("reply", "Not done: shaftline does not answer.");
    return false;
  }
}

async function dropMark() {
  const name = byId("mark-name").value;
  byId("mark-name").blur();
  if ((await post("mark", { name })) && byId("mark-name").value === name) byId("mark-name").value = "";
}

function togglePause() {
  post("replay", shown.state === "ended" ? { seek_s: 0, paused: false } : { paused: shown.state !== "paused" });
}

byId("mark").addEventListener("click", dropMark);
byId("pause").addEventListener("click", togglePause);
byId("seek").addEventListener("input", () => { isSliding = true; });
byId("seek").addEventListener("change", async (event) => { await post("replay", { seek_s: event.target.value }); isSliding = false; });
byId("pace").addEventListener("change", (event) => post("replay", { pace: event.target.value || "inf" }));
byId("sound").addEventListener("change", () => { audio ??= new AudioContext(); });
addEventListener("keydown", (event) => {
  if (event.repeat || event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === byId("mark-name")) {
    if (event.key === "Enter") dropMark();
  } else if (event.code === "KeyM" || event.key.toLowerCase() === "m") {
    dropMark();
  } else if (event.key === " " && event.target === document.body && !byId("player").hidden) {
    event.preventDefault();
    togglePause();
  }
});
document.addEventListener("visibilitychange", watch);
setInterval(watch, 250);
follow();
