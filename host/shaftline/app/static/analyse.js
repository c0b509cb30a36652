// Analyse: a file, its plot, a span of it, the verdict, and what is kept.
import { NO_CHOICES, columnFields, columnOptions } from "./columns.js";
import { button, bytes, counted, field, figure, h, input, more, note, refill, select, stemOf, tick } from "./dom.js";
import { recordPlot } from "./plot.js";
import { app, choices, follow, linkTo, region, saveFile } from "./server.js";
import { Task, warningsOf } from "./task.js";
import { filePicker, onDrop, upload } from "./upload.js";
import { reportButtons, savedNote, verdictCard } from "./verdict.js";

const NOT_INPUTS = /\.(toml|key|html|pdf|ledger)$|-wifi\.txt$|^shaftline-telegraph/;
const USUAL = { ...NO_CHOICES, from: "", to: "", channel: "", torque: "", usesShip: null, despike: false, sweep: false, lowpass: "", zero: "", shipSpeed: "" };
export const inputFiles = () => app.trial.files.filter((file) => !NOT_INPUTS.test(file.name));
const isBeingRecorded = (name) => name === app.trial.run && app.trial.recording === "running";

// What the user has said about reading this file, as the commands' options.
export function readingOptions(name) {
  const [chosen] = choices(`file ${name}`, USUAL);
  const isRecording = name.toLowerCase().endsWith(".shaft");
  const usesShip = !isRecording || (chosen.usesShip ?? `${name}.record` in app.trial.jobs);
  const columns = isRecording ? { torque: chosen.torque } : columnOptions(chosen);
  return { ship: usesShip && app.trial.has_ship && "ship.toml", ...columns, "zero-span": chosen.zero };
}

function fileList(picked, pick) {
  const progress = h(".stack.tight");
  const take = async (file) => {
    try {
      const name = await upload(file, (request) => {
        const bar = h("progress", { max: file.size || 1, "aria-label": "Copying" });
        request.upload.onprogress = (event) => { bar.value = event.loaded; };
        refill(progress, h(".row", bar, button("Cancel", () => request.abort(), { kind: "quiet" })));
      });
      pick(name);
      refill(progress, NOT_INPUTS.test(name) && note("caution", `${name} is in the trial's folder, but holds no signal. A ship file or a key is taken under Set up.`));
    } catch (error) {
      refill(progress, note("fail", error.message));
    }
  };
  onDrop(take);
  const item = (file) => button([h("span", file.name), h("small", isBeingRecorded(file.name) ? "recording" : bytes(file.size))], () => pick(file.name), {
    "aria-current": `${file.name === picked()}`, "data-key": file.name,
  });
  const shown = () => inputFiles().map((file) => [file.name, isBeingRecorded(file.name) || file.size]);
  return h(".stack",
    h(".card.drop.stack.tight", h("b", "Drop a file here"), filePicker("Choose a file…", take), h("small", `Up to ${bytes(app.about.max_upload_bytes)}. It is copied into this trial.`)),
    progress,
    region("nav.card.menu", () => [shown(), picked()], (element) => {
      Object.assign(element, { hidden: !inputFiles().length, ariaLabel: "Files" });
      return inputFiles().map(item);
    }));
}

function keeping(name, described, verdict) {
  const [kept, change] = choices("keeping", { what: "channels", ending: "csv", ledger: "" });
  // Never one that happens to be there: it may be another ship's.
  const usual = () => (app.trial.is_rehearsal ? "Rehearsal" : app.trial.ship || app.name || "Shaft");
  const ledger = () => `${(kept.ledger || usual()).replace(/\.ledger$/, "").replace(/[<>:"/\\|?*]+/g, "-").replace(/^\.+/, "").slice(0, 60)}.ledger`;
  const task = (slot, command, more) => new Task(() => described(slot, command, more()), { exact: true });
  const report = task("report", "analyze", () => ({ options: { ...verdict.describe().options, report: `${stemOf(name())}-report.html` } }));
  const exported = task("export", "export", () => ({ options: { what: kept.what, out: `${stemOf(name())}-${kept.what}.${kept.ending}` } }));
  const added = task("ledger", "life add", () => ({ files: [ledger(), name()] }));
  const [buttons, pdf] = reportButtons("pdf", () => report.result?.report, () => report.start());
  const exportIt = async () => { if (await exported.start()) saveFile(exported.job.writes[0]); };
  const ledgerField = () => [
    field("Ledger", input(ledger(), (text) => change({ ledger: text }), { list: "ledgers" }), { kind: "grow" }),
    h("datalist", { id: "ledgers" }, app.trial.ledgers.map((one) => h("option", { value: one }))),
    button("Add to the ledger", () => added.start()),
  ];
  return h(".cards",
    h("section.card.stack.tight", h("h2", "Report"), h("p.muted", "One file for the surveyor, on A4."), buttons, report.panel((result) => savedNote(result.report)), pdf),
    h("section.card.stack.tight", h("h2", "Export"),
      h(".row.bottom",
        field("What", select([["channels", "Channels"], ["cycles", "Cycles"], ["matrix", "Rainflow matrix"]], kept.what, (what) => change({ what })), { kind: "grow" }),
        field("As", select(["csv", "xlsx", "parquet", "mat", "tdms", "uff"].map((one) => [one]), kept.ending, (ending) => change({ ending }))),
        button("Export", exportIt)),
      exported.panel((result) => [savedNote(exported.job.writes[0]), warningsOf(result)])),
    h("section.card.stack.tight", h("h2", "The shaft's life"), region(".row.bottom", () => app.trial.ledgers, ledgerField),
      added.panel((result) => [note("pass", `The ledger holds ${counted(result.recordings, "recording")}, with a damage of ${figure(result.damage, 3)}.`), warningsOf(result)])));
}

export function analyseView() {
  const [screen, changeScreen] = choices("analyse", { file: null });
  const file = () => inputFiles().find((one) => one.name === screen.file) ?? inputFiles().find((one) => !isBeingRecorded(one.name));
  const name = () => file()?.name ?? "";
  const chosen = () => choices(`file ${name()}`, USUAL)[0];
  const change = (changes) => choices(`file ${name()}`, USUAL)[1](changes);
  const isReadable = () => Boolean(file()) && !isBeingRecorded(name());
  // With the files' stamps in it, a result is shown only while it is still true of them.
  const stamps = () => [file()?.size, file()?.changed_s, app.trial.ship_stamp];
  const described = (slot, command, { files = [name()], options } = {}) => {
    const { from, to, despike, lowpass } = chosen();
    return { slot, command, files, options: { ...readingOptions(name()), from, to, despike, lowpass, ...options }, stamps: stamps() };
  };
  const reading = new Task(() => ({ slot: "plot", command: "plot", files: [name()], options: { ...readingOptions(name()), channel: chosen().channel }, stamps: stamps() }), { exact: true });
  const verdict = new Task(() => described("verdict", "analyze", { options: { "ship-speed": chosen().shipSpeed, sweep: chosen().sweep } }), { exact: true });

  let [asked, last, plot] = [null, {}, null];
  follow(() => {
    const wanted = JSON.stringify(reading.describe());
    if (reading.result) last = { ...reading.result, file: name() };
    if (!isReadable() || wanted === asked || reading.isStarting) return;
    asked = wanted;
    if (!reading.result && !reading.isRunning) reading.start();
  });
  // The lists of columns stay while the file is read anew.
  const known = () => (last.file === name() ? last : { columns: [] });
  const isReady = () => Boolean(reading.result?.plot) && !reading.result.problem;
  const span = () => (chosen().from !== "" || chosen().to !== "" ? [+chosen().from || 0, chosen().to === "" ? Infinity : +chosen().to] : null);

  const showPlot = (about) => {
    plot = about.plot && recordPlot(about, span, ([from, to]) => about.is_timed && change({ from: `${from}`, to: `${to}` }));
    const needsShip = /ship\.toml|Set up/.test(about.problem ?? "");
    return [
      about.problem && note("caution", h("b", needsShip ? "No verdict yet: the ship needs more. " : about.is_recording ? "No verdict yet. " : "No verdict yet: choose the columns and their units below. "),
        needsShip && h("a", { href: linkTo(app.name, "setup") }, "Set up"), h("", h("small", about.problem))),
      plot?.element,
      about.read && h("small", `Read as ${about.read}.`),
      !about.problem && warningsOf(about),
    ];
  };
  follow(() => plot?.showSpan?.());

  const heading = region(".row", () => [name(), known().columns, known().simulated], () => [
    h("h2.grow", name()), known().simulated && h("span.badge.simulated", "Simulated data"),
    known().columns.length > 0 && h("label.unit", h("span", "Show"), select([["", "Torque and speed"], ...known().columns.filter((one) => one.is_numeric !== false).map((one) => [one.spec, one.name])], chosen().channel, (channel) => change({ channel }))),
  ]);
  const isInDoubt = () => Boolean(known().problem) || reading.job?.state === "failed";
  const columnsPart = region(".stack", () => [name(), known().columns, isInDoubt(), Object.keys(NO_CHOICES).map((key) => chosen()[key])], () => {
    if (!name().toLowerCase().endsWith(".shaft")) return more("Columns and units", columnFields(known().columns, chosen(), change, isInDoubt() && !known().columns.length), isInDoubt());
    return [
      known().torques?.length > 1 && field("Torque channel", select([["", "As the ship file has them"], ...known().torques.map((one) => [one])], chosen().torque, (torque) => change({ torque }))),
      app.trial.has_ship && tick("Use this trial's ship file, in place of the one inside the recording", readingOptions(name()).ship, (usesShip) => change({ usesShip })),
    ];
  });
  const [from, to] = [["from", "start"], ["to", "end"]].map(([key, placeholder]) => input("", (text) => change({ [key]: text }), { placeholder, inputmode: "decimal" }));
  follow(() => { for (const [box, key] of [[from, "from"], [to, "to"]]) if (box.dataset.shown !== chosen()[key]) box.value = box.dataset.shown = chosen()[key]; });
  const treatment = region(".stack", () => [name(), inputFiles().map((one) => one.name)], () => more("Options", [h(".fields",
    field("Zero from seconds at rest", input(chosen().zero, (zero) => change({ zero })), { help: "START:END, such as 0:10" }),
    field("Low-pass filter", input(chosen().lowpass, (lowpass) => change({ lowpass })), { unit: "Hz", help: "The result says that it was filtered" }),
    field("A log of the ship's speed", select([["", "None"], ...inputFiles().filter((one) => one.name !== name()).map((one) => [one.name])], chosen().shipSpeed, (shipSpeed) => change({ shipSpeed })), { help: "NMEA, or a table" })),
  tick("Remove lone spikes", chosen().despike, (despike) => change({ despike })),
  tick("A measuring sweep: its time in the barred range is only remarked", chosen().sweep, (sweep) => change({ sweep }))]));

  const judge = async () => { if (!verdict.isRunning && (await verdict.start())) judged.firstChild.scrollIntoView({ block: "nearest" }); };
  const judged = h(".stack",
    h("section.card.stack.tight",
      h(".row.bottom.judging", h("h2.grow", "Verdict"), field("From, s", from, { kind: "short" }), field("To, s", to, { kind: "short" }),
        button("Whole file", () => change({ from: "", to: "" })), button("Get the verdict", judge, { kind: "primary" })),
      treatment, verdict.panel(verdictCard)),
    keeping(name, described, verdict));
  const again = region(".row", () => reading.gist, () => (reading.refusal || ["cancelled", "interrupted"].includes(reading.job?.state)) && button("Read it again", () => reading.start()));
  const recovery = new Task(() => ({ slot: "recover", command: "recover", files: [name()], options: { out: `${stemOf(name())}-recovered.shaft` } }), { exact: true });
  const isDamaged = () => [reading.job?.error, reading.result?.problem, reading.result?.warnings].join().includes("shaftline recover");
  const recover = async () => { if (await recovery.start()) changeScreen({ file: recovery.job.writes[0] }); };
  const mending = [region(".row", isDamaged, () => isDamaged() && button("Recover what it holds", recover, { kind: "primary" })), recovery.panel(() => savedNote(recovery.job.writes[0]))];
  const work = h(".stack", h("section.card.stack.tight", heading, reading.progress(), reading.outcome(showPlot), again, mending, columnsPart, reading.command()), judged);
  const empty = region("p.card.muted", () => Boolean(file()), () => (file() ? "This file is being recorded. It can be analysed once that has stopped." : "Drop a recording or another maker's file, and it is plotted here."));
  follow(() => { [work.hidden, empty.hidden, judged.hidden] = [!isReadable(), isReadable(), !isReady()]; });
  return h(".sides", fileList(name, (picked) => changeScreen({ file: picked })), h(".stack", empty, work));
}
