// Reports: the other subjects, a button each, and every file of the trial.
import { inputFiles, readingOptions } from "./analyse.js";
import { button, bytes, field, h, select, table, when } from "./dom.js";
import { app, choices, fileLink, linkTo, region } from "./server.js";
import { Task } from "./task.js";
import { reportButtons } from "./verdict.js";

// `takes` says how the command is given the chosen file or ledger.
const SUBJECTS = {
  "The line": [
    { title: "Torsional vibration", command: "torsion" },
    { title: "Bearing loads", command: "align solve" },
    { title: "Best bearing offsets", command: "align optimise" },
    { title: "Measured bearing loads", command: "align measure", takes: "turn" },
    { title: "Loads from a table of moments", command: "align measure", takes: "moments" },
    { title: "Jack-up test", command: "align jack", takes: "turn" },
  ],
  "The propeller": [
    { title: "Blade fatigue", command: "blade" },
    { title: "Keyless fit", command: "fit" },
    { title: "Cause of a slip", command: "fit investigate" },
  ],
  Ice: [
    { title: "Polar class check", command: "ice check" },
    { title: "Ice milling response", command: "ice respond" },
    { title: "Measured ice impacts", command: "ice measure", takes: "record" },
  ],
  "Over the years": [{ title: "The shaft's life", command: "life show", takes: "ledger" }],
};
const ALL = Object.values(SUBJECTS).flat();

function filesTable() {
  const row = (file) => [
    h("td.name", file.name.endsWith(".html") ? h("a", { href: fileLink(file.name), target: "_blank", rel: "noopener" }, file.name) : file.name),
    h("td.optional.muted", when(file.changed_s)), h("td.number", bytes(file.size)),
    h("td.number", h("a", { href: fileLink(file.name, true), download: "", "aria-label": `Save ${file.name}` }, "Save")),
  ];
  return h("section.card.stack.tight", h("h2", "This trial's files"), h("small", app.trial.path), region("", () => app.trial.files, () => table(null, app.trial.files.map(row))));
}

export function reportsView() {
  const [kept, change] = choices("reports", { title: null, file: "", ledger: "" });
  const subject = () => ALL.find((one) => one.title === kept.title) ?? ALL[0];
  const listed = () => (subject().takes === "ledger" ? app.trial.ledgers : inputFiles().map((file) => file.name));
  const source = () => listed().find((name) => name === kept.file) ?? listed()[0] ?? "";
  const task = new Task(() => {
    const { command, takes } = subject();
    const given = { moments: { moments: source() }, record: readingOptions(source()), ledger: { ship: false } }[takes];
    return {
      slot: `subject.${ALL.indexOf(subject())}`, command, files: takes && takes !== "moments" ? [source()] : [],
      options: { ship: "ship.toml", ...given, report: `${command.replace(" ", "-")}.html` }, ship: app.trial.ship_stamp,
    };
  }, { exact: true });
  const choose = (one) => {
    task.refusal = null;
    change({ title: one.title });
    if (!one.takes && !task.result && !task.isRunning) task.start();
  };
  const report = () => task.result && task.job.writes[0];
  const menu = region("nav.card.menu.tables", () => kept.title, (element) => {
    element.ariaLabel = "Subjects";
    return Object.entries(SUBJECTS).map(([group, members]) => [h("h3", group), members.map((one) => button(one.title, () => choose(one), { "aria-current": `${one === subject()}` }))]);
  });
  const heading = region(".row.bottom", () => [kept.title, listed(), task.isRunning], () => [
    h("h2.grow", subject().title),
    subject().takes && field(subject().takes === "ledger" ? "Ledger" : "From the file", select(listed().map((name) => [name]), source(), (file) => change({ file }))),
    button("Make the report", () => task.start(), { kind: "primary", off: task.isRunning || (subject().takes && !source() && "Add one under Analyse first.") }),
  ]);
  const hint = h("small", "It is worked out from the ship's tables under ", h("a", { href: linkTo(app.name, "setup") }, "Set up"), ". Files are added under ", h("a", { href: linkTo(app.name, "analyse") }, "Analyse"), ".");
  return h(".sides", menu, h(".stack",
    h("section.card.stack.tight", heading, hint, task.panel(() => null), reportButtons("subject.pdf", () => report() || null)),
    region(".stack", report, () => report() && h("iframe.report", { src: fileLink(report()), title: "The report" })),
    filesTable()));
}
