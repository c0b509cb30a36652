// The day's steps in order. Each is one command, with its result and what to do if it failed.
import { button, counted, field, figure, h, input, more, note, table, tick } from "./dom.js";
import { app, call, choices, follow, refresh, region, update } from "./server.js";
import { nodeCount, nodeNumbers } from "./setup.js";
import { Task } from "./task.js";
import { reportButtons, verdictCard } from "./verdict.js";

const AT_NODE = /\.(selftest|zero|shunt|turns|closing)\.\d+$|\.record$/;
const hasSamples = () => app.trial.has_samples;
const out = () => app.trial.run !== "trial.shaft" && app.trial.run;
const bridgesOf = (result, number) => result.channels.filter(({ name }) => app.trial.bridges.some((bridge) => bridge.name === name && bridge.node === number));
const signed = (value, digits) => (+value.toFixed(digits) < 0 ? "−" : "+") + Math.abs(value).toFixed(digits);
const linkAdvice = () => (app.trial.is_rehearsal ? "Is the simulated ship running, and her shaft at rest?" : "Check that the node is on, that this laptop is on its Wi-Fi, and that the shaft is at rest.");

function nodeIsOff() {
  if (nodeNumbers().some((number) => !app.trial.nodes[number])) return "There is no node yet.";
  if (app.trial.is_rehearsal && !app.shipIsReady()) return "The simulated ship is not running yet.";
  return Object.entries(app.trial.jobs).some(([slot, job]) => AT_NODE.test(slot) && job.state === "running") && "The node is busy.";
}

// `parts` has one {task, tone, show} a node. A step is as good as its worst.
function step({ title, words, action, parts, off, options, after, controls }) {
  const toneOf = ({ task, tone }) => (task.isRunning ? "busy" : task.result ? tone(task.result) : task.refusal || (task.job && task.job.state !== "cancelled") ? "fail" : "");
  const self = { get tone() { return ["busy", "fail", "", "caution", "pass"].find((tone) => parts.map(toneOf).includes(tone)); }, isNext: false };
  const startAll = async () => { for (const { task } of parts) if (!(await task.start())) break; };
  const usual = () => button(parts[0].task.job && self.tone !== "busy" ? "Again" : action, startAll, {
    kind: self.isNext ? "primary" : "", off: self.tone === "busy" || off(), "data-key": title, "aria-label": parts[0].task.job ? `${action} again` : action,
  });
  const hint = h("p.muted", words);
  self.element = h("li.step.stack.tight", { "aria-label": title },
    h(".row", h("h3.grow", title), region(".row", () => [parts.map(({ task }) => task.gist), self.isNext, off(), hasSamples()], () => (controls ?? usual)(self))),
    hint,
    parts.map(({ task, show, advice, label }) => [label && h("b", label), !controls && task.progress(), task.outcome(show, advice), task.command({ early: true })]),
    after, options && more("Options", options));
  self.show = () => {
    self.element.className = `step stack tight ${self.tone || (self.isNext ? "next" : "")}`;
    hint.hidden = self.tone === "pass";
  };
  return self;
}

function selftestResult(result) {
  const failed = result.checks.filter((check) => !check.passes);
  return [
    failed.length ? failed.map((check) => note("fail", h("b", `${check.name}: ${check.found}`), `\n${check.advice ?? ""}`)) : note("pass", `All ${result.checks.length} checks pass.`),
    more("Every check", table(null, result.checks.map((check) => [h(`td.outcome.${check.passes ? "pass" : "fail"}`, check.passes ? "✓" : "✗"), h("td", check.name), h("td", check.found)]))),
  ];
}

function recordStep() {
  const [kept, change] = choices("record", { nmea: "" });
  const task = new Task(() => ({ slot: `${app.trial.run}.record`, command: "record", options: { out: out(), nmea: kept.nmea, resume: hasSamples() } }));
  let isAsking = false;
  const askToStop = (asks) => {
    isAsking = asks;
    update();
    made.element.querySelector("button").focus();
  };
  const controls = (self) => {
    if (task.job?.is_stopping) return button("Stopping…", () => {}, { off: true, "data-key": "Record" });
    if (task.isRunning) return button("Stop recording", () => askToStop(true), { kind: "danger", off: task.isStarting, "data-key": "Record" });
    const text = !hasSamples() ? "Record" : task.job && !task.result ? "Resume" : "Record more";
    return button(text, () => task.start(), { kind: self.isNext ? "primary" : "", off: nodeIsOff(), "data-key": "Record", title: hasSamples() && "It goes on in the same file. What the node has not kept of the pause counts as missing." });
  };
  const confirm = region(".stack", () => isAsking && task.isRunning, () => isAsking && task.isRunning && note("caution", h(".row",
    h("span.grow", "End the recording now?"), button("Yes, stop", () => { askToStop(false); task.stop(); }, { kind: "danger" }), button("No", () => askToStop(false)))));
  const lastWords = () => (task.job?.is_stopping ? task.job.lines.filter((line) => !/^(LIVE|STALE|WAITING|Marked|Recording to|Using)/.test(line)).at(-1) : null);
  const show = (result) => [
    note(result.missing_samples ? "caution" : "pass", `${counted(result.samples, "sample")} in ${figure(result.duration_s)} s; ${result.missing_samples ? figure(result.missing_samples, 12) : "none"} missing.`),
    task.job.lines.filter((line) => line.startsWith("warning: ")).map((line) => note("caution", line.slice(9))),
  ];
  const made = step({
    title: "Record", controls, off: nodeIsOff,
    words: "Start before the first order. It goes on if you close this page.",
    parts: [{ task, show, tone: (result) => (result.missing_samples ? "caution" : "pass"), advice: "Whatever had been saved is safe. Starting again carries on in the same file, and fetches what the node still holds." }],
    after: region(".stack", lastWords, () => lastWords() && h("small", lastWords())),
    options: field("The ship's speed, by NMEA", input(kept.nmea, (nmea) => change({ nmea })), { help: "Such as serial://COM4, or udp://0.0.0.0:10110. It tells braking from going astern." }),
  });
  made.element.firstChild.after(confirm);
  return Object.assign(made, { task });
}

export function checklist(isRehearsal) {
  const [kept, change] = choices("checklist", { pickup: !isRehearsal, seconds: "", turns: false });
  const eachNode = (name, command, options, rest, numbers = nodeNumbers()) => numbers.map((number) => ({
    task: new Task(() => ({ slot: `${app.trial.run}.${name}.${number}`, command: command(), options: { "node-number": number > 1 && number, ...options() } })),
    label: nodeCount() > 1 && `Node ${number}`, advice: linkAdvice(), ...rest(number),
  }));
  // A node with only bending bridges needs no zero.
  const zeroed = nodeNumbers().filter((number) => app.trial.bridges.some((bridge) => bridge.node === number && bridge.measures !== "bending"));
  const cautions = (result) => result.warnings.map((warning) => note("caution", warning));
  const zero = (name, line) => eachNode(name, () => (kept.turns ? "calibrate turns" : "calibrate zero"), () => ({ out: out(), duration: !kept.turns && kept.seconds }), (number) => ({
    tone: (result) => (result.warnings.length ? "caution" : "pass"),
    show: (result) => [note("pass", bridgesOf(result, number).filter((one) => one.zero_mv_per_v !== null).map((one) => `${one.name}: ${line(one)}`).join("\n")), cautions(result)],
  }), zeroed.length ? zeroed : [1]);
  // A reading that is taken once there are samples counts as a closing one.
  const beforeOnly = () => nodeIsOff() || (hasSamples() && "The recording has begun. Take a closing zero instead.");

  const record = recordStep();
  const laterThan = (job) => Object.entries(app.trial.jobs).some(([slot, other]) => slot.startsWith(`${app.trial.run}.`) && AT_NODE.test(slot) && !slot.includes("selftest") && other.started_s > job.started_s);
  const report = new Task(() => ({
    slot: `${app.trial.run}.report`, command: "analyze", files: [app.trial.run], options: { ship: "ship.toml", report: app.trial.run.replace(/\.shaft$/, "-report.html") }, ship: app.trial.ship_stamp,
  }));
  const isOld = () => Boolean(report.job) && (laterThan(report.job) || report.job.asked.ship !== app.trial.ship_stamp);
  const showReport = Object.assign((result) => (isOld() ? note("caution", "The recording or the ship has changed since. Make the report again.") : verdictCard(result, { brief: true })), { dependsOn: isOld });

  const steps = [
    step({
      title: "Self-test", action: "Test", off: nodeIsOff,
      words: "Keep the shaft at rest until asked to turn it.",
      parts: eachNode("selftest", () => "selftest", () => ({ "pickup-wait": !kept.pickup && "0" }), () => ({ tone: (result) => (result.passes ? "pass" : "fail"), show: selftestResult })),
      options: tick("Test the speed pickup, with a turn or a magnet", kept.pickup, (pickup) => change({ pickup })),
    }),
    step({
      title: "Zero", action: "Take the zero", off: beforeOnly,
      words: "With the shaft at rest, and the turning gear out.",
      parts: zero("zero", (one) => `${signed(one.zero_mv_per_v, 5)} mV/V`),
      options: [
        field("Seconds to average", input(kept.seconds, (seconds) => change({ seconds }), { placeholder: "10", inputmode: "decimal" })),
        tick("A turn each way on the turning gear instead, so that friction cancels", kept.turns, (turns) => change({ turns })),
      ],
    }),
    step({
      title: "Shunt", action: "Check the shunt", off: nodeIsOff,
      words: "Still at rest. A known resistor checks the scale.",
      parts: eachNode("shunt", () => "calibrate shunt", () => ({ out: out() }), (number) => ({
        tone: (result) => (result.passes ? "pass" : "fail"),
        show: (result) => [
          note(result.passes ? "pass" : "fail", bridgesOf(result, number).filter((one) => one.shunt_error_percent !== null).map((one) => `${one.name}: ${signed(one.shunt_error_percent, 2)} % from the calculated step`).join("\n"),
            !result.passes && "\nCheck the gauges' and the leads' resistance under Set up, and then the wiring."),
          cautions(result),
        ],
      })),
    }),
    record,
    step({
      title: "Closing zero", action: "Zero again", off: () => nodeIsOff() || (!hasSamples() && "Record first."),
      words: "With the shaft at rest again. It gives the drift.",
      parts: zero("closing", (one) => (one.drift_mv_per_v === null ? "no drift is known, with no zero from before" : `drift ${signed(one.drift_mv_per_v, 5)} mV/V${one.drift_knm === null ? "" : `, or ${figure(one.drift_knm, 2)} kN·m`}`)),
    }),
    step({
      title: "Report", action: "Make the report", off: () => (!hasSamples() && "Record first.") || (record.task.isRunning && "Stop the recording first."),
      words: "The verdict, and all that a surveyor needs to check it.",
      parts: [{ task: report, show: showReport, tone: (result) => (isOld() ? "" : { pass: "pass", fail: "fail" }[result.verdict] ?? "caution") }],
      after: reportButtons(`${app.trial.run}.pdf`, () => (isOld() ? null : report.result?.report)),
    }),
  ];
  follow(() => {
    const reached = steps.findLastIndex((one) => one.tone);
    const next = ["busy", "fail"].includes(steps[reached]?.tone) ? reached : reached + 1;
    const hasMoved = steps.some((one, index) => one.isNext !== (index === next));
    steps.forEach((one, index) => { one.isNext = index === next; one.show(); });
    if (!hasMoved) return;
    queueMicrotask(update);
    if (innerWidth > 900) setTimeout(() => steps[next]?.element.scrollIntoView({ block: "nearest" }));
  });
  const anew = async () => { await call("new-run"); await refresh(); };
  const heading = region(".row", () => [app.trial.run, hasSamples(), record.task.isRunning], () => [
    h("h2", "Checklist"), h("small.grow.brief", app.trial.run), hasSamples() && !record.task.isRunning && button("New recording", anew, { kind: "quiet" }),
  ]);
  return { element: h("section.card.stack.tight", heading, h("ol.steps", steps.map((one) => one.element))), record: record.task };
}
