// What `analyze` found, and the files that come of it.
import { button, figure, h, more, note, table } from "./dom.js";
import { fileLink, region, saveFile } from "./server.js";
import { Task } from "./task.js";


function checksTable(checks) {
  const amount = (value, unit) => h("td.number", value === null ? "–" : `${figure(value)} ${unit ?? ""}`);
  const [made, left] = [checks.filter((check) => check.passes !== null), checks.filter((check) => check.passes === null)];
  const row = (check) => [
    h("td", check.name), h("td.optional.muted", check.clause ?? ""), amount(check.value, check.unit), amount(check.limit, check.unit),
    h(`td.outcome.${check.passes ? "pass" : "fail"}`, { "aria-label": check.passes ? "passes" : "fails" }, check.passes ? "✓" : "✗"),
  ];
  return [
    made.length > 0 && table(["Check", h("th.optional", "Clause"), h("th.number", "Found"), h("th.number", "Limit"), ""], made.map(row)),
    left.length > 0 && more(`Not assessed (${left.length})`, table(null, left.map((check) => [h("td", check.name), h("td.muted", check.reason ?? "")]))),
  ];
}

export function verdictCard(result, { brief = false } = {}) {
  const verdict = result.verdict;
  if (result.shafts) {
    const own = result.warnings.filter((warning) => !result.shafts.some(({ name }) => warning.startsWith(`${name}: `)));
    return [note(verdict, h("b", result.headline), `\nMean power of all shafts: ${figure(result.power_kw.mean)} kW`, own.map((warning) => `\n${warning}`)), result.shafts.map((one) => verdictCard(one, { brief }))];
  }
  const figures = [
    ["Damage", figure(result.damage, 3), "damage"],
    ["Life used", `${figure(result.life_used_hours, 3)} h`, "life_used_hours"],
    ["Largest amplitude", `${figure(result.max_amplitude_mpa, 3)} MPa`, "max_amplitude_mpa"],
    ["Mean torque", `${figure(result.torque_knm.mean)} kN·m`, "torque"],
    ["Samples", figure(result.samples, 12), "samples"],
    ["Missing", figure(result.missing_samples, 12), "missing_samples"],
  ].slice(0, brief ? 2 : 6);
  const remarks = result.warnings.length > 0 && h("ul", result.warnings.map((warning) => h("li", warning)));
  return h(`section.verdict.${verdict}`, { "aria-label": "Verdict" },
    h(".row", h("h3.grow", result.name ? `${result.name}: ${result.headline}` : result.headline), result.simulated && h("span.badge.simulated", "Simulated data")),
    h("dl", figures.map(([label, text, key]) => h("", h("dt", label), h("dd", { "data-figure": key }, text)))),
    brief ? remarks && more(`Remarks (${result.warnings.length})`, remarks, verdict !== "pass") : [remarks, checksTable(result.checks)]);
}

export const savedNote = (name) => note("pass", "Kept in the trial's folder as ", h("a", { href: fileLink(name, true), download: "" }, name), ".");
export const openLink = (name, kind = "") => h(`a.button.${kind}`, { href: fileLink(name), target: "_blank", rel: "noopener" }, "Open the report");

// Buttons for the report that `reportName` names, or that `makeReport` will.
export function reportButtons(slot, reportName, makeReport = null) {
  const pdf = new Task(() => ({ slot, command: "pdf", files: [reportName() ?? ""], options: { out: reportName()?.replace(/html$/, "pdf") } }), { exact: true });
  const made = async () => reportName() ?? (await makeReport())?.report;
  const saveHtml = async () => { if (await made()) saveFile(reportName()); };
  const savePdf = async () => {
    const result = (await made()) && (pdf.result ?? (await pdf.start()));
    if (result) saveFile(result.out);
  };
  const buttons = region(".row", () => [reportName(), pdf.isRunning], () => (reportName() || makeReport) && [
    reportName() && openLink(reportName()), button("Save as HTML", saveHtml), button("Save as PDF", savePdf, { off: pdf.isRunning }),
  ]);
  return [buttons, pdf.panel((result) => savedNote(result.out))];
}
