import { drawPlots } from "./live_plots.js";

const LOST_AFTER_MS = 1500;
const STATE_NAMES = { stale: "No data", behind: "Catching up", lost: "Not connected", idle: "Not recording" };
const VERDICTS = { pass: "passes so far", fail: "has failed", incomplete: "incomplete so far" };
const byId = (id) => document.getElementById(id);
const put = (id, text) => { if (byId(id).textContent !== text) byId(id).textContent = text; };
let shown = null;
let heardMs = performance.now();
let isSliding = false;
let audio = null;
let bridge = 0;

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
  put("limit", `continuous limit ${number(readings.continuous_limit_mpa, 0)}`);
  put("transient-limit", `transient limit ${number(readings.transient_limit_mpa, 0)}`);
}

function showBridges(bridges, totalPowerKw) {
  const rows = byId("bridges").tBodies[0];
  byId("bridges").hidden = bridges.length < 2;
  while (rows.rows.length > bridges.length) rows.deleteRow(-1);
  bridges.forEach(({ name, shaft, readings, damage_text }, index) => {
    const row = rows.rows[index] ?? rows.insertRow();
    if (!row.cells.length) {
      row.appendChild(document.createElement("th")).appendChild(document.createElement("button")).onclick = () => { bridge = index; };
      for (let cell = 0; cell < 5; cell++) row.insertCell();
    }
    const { torque_knm = null, bridge_mv_per_v = null, speed_rpm, power_kw, vibration_mpa } = readings ?? {};
    const reading = torque_knm !== null ? `${number(torque_knm)} kN·m` : bridge_mv_per_v !== null ? `${number(bridge_mv_per_v, 4)} mV/V` : "–";
    const texts = [shaft && shaft !== name ? `${shaft}: ${name}` : name, reading, number(speed_rpm, 1), number(power_kw), number(vibration_mpa, 1), damage_text];
    [row.cells[0].firstChild, ...[...row.cells].slice(1)].forEach((cell, place) => { if (cell.textContent !== texts[place]) cell.textContent = texts[place]; });
    row.cells[0].firstChild.ariaPressed = index === shown.bridge;
  });
  byId("total").hidden = new Set(bridges.map(({ shaft }) => shaft).filter(Boolean)).size < 2;
  put("total-power", number(totalPowerKw));
}

function showNode(state) {
  for (const tile of document.querySelectorAll(".node")) tile.hidden = state.duration_s !== null;
  put("battery", state.battery_v ? `${number(state.battery_v, 2)} V` : "–");
  put("battery-left", state.battery_left_text);
  put("ride-out", state.ride_out_text || "–");
  put("waiting", state.waiting_text);
  const isDown = state.state === "stale" || state.silent_nodes.length;
  put("link", isDown ? "down" : state.age_s === null ? "–" : state.signal_dbm ? `${number(state.signal_dbm, 0)} dBm` : "up");
}

function showTotals(state) {
  const isBare = (state.readings?.bridge_mv_per_v ?? null) !== null;
  put("torque-name", isBare ? "Bridge, mV/V" : "Torque, kN·m");
  put("trace-name", `${isBare ? "Bridge, mV/V" : "Torque, kN·m"}, against seconds`);
  put("spectrum-name", `Spectrum, ${isBare ? "mV/V" : "MPa"}, against Hz`);
  put("damage", state.damage_text ?? "–");
  put("life", (state.damage ?? null) === null ? "" : `${state.life_used_text} of life`);
  put("verdict", VERDICTS[state.verdict] ?? "");
  put("missing", state.readings ? `${number(state.missing_samples, 0)} missing` : "");
  put("clipping", !state.readings ? "–" : state.clipped_samples ? `${number(state.clipped_samples, 0)} samples` : "none");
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
  const isSilent = state.state === "live" && state.bridges[state.bridge].is_stale;
  showState(isSilent ? "stale" : state.state, state.alarms);
  document.title = `shaftline: ${state.ship}`;
  put("ship", [state.ship, state.source].filter(Boolean).join(" · "));
  put("clock", state.readings || state.time_s ? `${number(state.time_s, 1)} s` : "");
  byId("simulated").hidden = !state.simulated;
  // An old number is not shown at all: dimmed, it could still be read as the present one.
  showReadings((isSilent || ["stale", "behind", "seeking"].includes(state.state) ? null : state.readings) ?? {});
  showBridges(state.bridges, state.total_power_kw);
  showNode(state);
  showTotals(state);
  put("marks", state.marks.slice(-3).map((mark) => `${mark.name} at ${number(mark.time_s, 1)} s`).join(" · "));
  list("notices", "li", state.notices.map((text) => ({ text })));
  showPlayer(state);
  drawPlots(state);
  if (state.readings) document.body.dataset.drawn = state.readings.time_s;
}

function watch() {
  if (performance.now() - heardMs > LOST_AFTER_MS) {
    const hasEnded = shown?.state === "ended";
    showState(hasEnded ? "ended" : "lost", hasEnded ? [] : [{ text: "shaftline does not answer: look at the laptop" }]);
    showReadings({});
    if (shown) showBridges(shown.bridges.map((one) => ({ ...one, readings: null })), null);
    for (const id of ["link", "ride-out", "battery"]) put(id, "–");
    for (const id of ["waiting", "battery-left"]) put(id, "");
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
      const state = await (await fetch(`state?bridge=${bridge}${shown ? `&after=${shown.version}` : ""}`)).json();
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
