// Set up: the ship, and her nodes.
import { button, counted, field, h, input, more, note, select, tick } from "./dom.js";
import { app, call, fileLink, linkTo, region, update } from "./server.js";
import { shipForm } from "./ship_form.js";
import { Task } from "./task.js";
import { filePicker, upload } from "./upload.js";

export const nodeCount = () => Math.max(1, ...app.trial.bridges.map((bridge) => bridge.node));
export const nodeNumbers = () => Array.from({ length: nodeCount() }, (_, index) => index + 1);

function flashing(number, ports) {
  const options = { "key-file": number > 1 ? `node-${number}.key` : "node.key", ship: "ship.toml", "node-number": number > 1 && number };
  const task = new Task(() => ({ slot: `flash.${number}`, command: "flash", options }));
  const set = (name) => (value) => { options[name] = value; };
  const password = h("b");
  const flashed = (result) => {
    if (result.wifi_password_file) fetch(fileLink(result.wifi_password_file)).then((reply) => reply.text()).then((text) => { password.textContent = text.trim(); });
    return note("pass", `Flashed and verified: ${result.bridges} × ${result.sample_rate_hz} samples a second. `,
      result.wifi_name && ["Join the Wi-Fi network ", h("b", result.wifi_name), ", with the password ", password, "."]);
  };
  return h("section.card.stack.tight", h("h3", "Flash a board on USB"),
    h("p.muted", "A Pico 2 W with MicroPython on it. It gets the firmware and a key, and this trial remembers it."),
    more("Options", [h(".fields",
      field("Port", select([["", "Find it"], ...Object.entries(ports).map(([port, about]) => [port, `${port} (${about})`])], "", set("port"))),
      field("Samples a second", select([["", "As usual"], ...["500", "1000", "2000", "4000"].map((rate) => [rate])], "", set("rate"))),
      field("Gain", select([["", "As usual"], ...[1, 2, 4, 8, 16, 32, 64, 128].map((gain) => [`${gain}`])], "", set("gain")))),
    tick("No Wi-Fi: record over the cable", false, set("no-wifi")),
    tick("Flash over another program, or another kind of board", false, set("force")),
    tick("Throw away any samples that the node still holds", false, set("erase-data"))]),
    region(".row", () => task.isRunning, () => button("Flash", () => task.start(), { kind: "primary", off: task.isRunning })),
    task.panel(flashed));
}

function remembering(number) {
  const known = app.trial.nodes[number];
  const options = { node: known?.url ?? "", "key-file": "", "node-number": number > 1 && number };
  const keys = () => app.trial.files.map((file) => file.name).filter((name) => name.endsWith(".key") || name === options["key-file"]);
  const task = new Task(() => ({ slot: `remember.${number}`, command: "remember", options }));
  const takeKey = (file) => upload(file).then((name) => { options["key-file"] = name; }, (error) => { task.refusal = error.message; }).then(update);
  const keyField = () => {
    options["key-file"] ||= keys().find((name) => name === known?.key_file) ?? keys()[0] ?? "";
    return field("Key file", select(keys().length ? keys().map((name) => [name]) : [["", "None here yet"]], options["key-file"], (name) => { options["key-file"] = name; }));
  };
  const remember = () => {
    task.refusal = options.node && options["key-file"] ? null : "Give the node's address, and add the key file that was made when it was flashed.";
    return task.refusal ? update() : task.start();
  };
  return h("section.card.stack.tight", h("h3", "Or use one that is flashed"),
    field("Address", input(options.node, (url) => { options.node = url; }), { help: "As its own access point it is udp://192.168.4.1:4747. By cable, such as serial://COM3." }),
    h(".row.bottom", region(".grow", () => [keys(), options["key-file"]], keyField), filePicker("Add a key file…", takeKey), button("Remember", remember)),
    task.panel(() => note("pass", "Remembered, for the commands too.")));
}

function downloading(number) {
  const task = new Task(() => ({ slot: `download.${number}`, command: "download", options: { out: "from-node.shaft", "node-number": number > 1 && number } }));
  return h("section.card.stack.tight", h("h3", "What it has logged"),
    h("p.muted", "Fetch what the node wrote to its card, or kept for a laptop that vanished."),
    region(".row", () => [task.isRunning, app.trial.nodes[number]], () => button("Download", () => task.start(), { off: task.isRunning || (!app.trial.nodes[number] && "There is no node yet.") })),
    task.panel((result) => note(result.missing_samples ? "caution" : "pass", `${counted(result.samples, "sample")}, ${result.missing_samples} missing. Open them under Analyse.`)));
}

function nodeSection(number, ports) {
  const known = () => app.trial.nodes[number];
  return h(".stack",
    h(".row", h("h1.grow", nodeCount() > 1 ? `Node ${number}` : "The node"),
      region("span", known, () => h(`span.badge.${known() ? "pass" : ""}`, known()?.url ?? "None yet"))),
    h(".cards", flashing(number, ports), remembering(number), downloading(number)));
}

export async function setupView() {
  const check = new Task(() => ({ slot: "criteria", command: "criteria", options: { ship: "ship.toml" }, ship: app.trial.ship_stamp }), { exact: true });
  const checked = check.panel(() => note("pass", "The shaft's fatigue and vibration limits can be worked out from this."), "The file is saved, but a verdict needs that.");
  const [form, { ports }] = await Promise.all([shipForm(() => check.start(), checked), call("devices")]);
  const nodes = h(".stack");
  const sections = [];
  region(nodes, () => [nodeCount(), app.trial.is_rehearsal], () => (app.trial.is_rehearsal
    ? note("simulated", "This is a rehearsal, so its node is simulated. It takes up changes to the ship when it is next started.")
    : nodeNumbers().map((number) => (sections[number] ??= nodeSection(number, ports)))));
  return h(".stack", h("h1", "The ship"), form,
    nodes,
    region(".stack", () => app.trial.nodes_problem, () => app.trial.nodes_problem && note("fail", app.trial.nodes_problem)),
    h(".row", h("a.button.primary", { href: linkTo(app.name, "run") }, "Go on to the checklist"), h("a.button", { href: linkTo(app.name, "analyse") }, "Analyse a file")));
}
