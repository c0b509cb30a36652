// The list of trials, and the three ways to begin.
import { button, counted, field, h, input, note, select, when } from "./dom.js";
import { app, call, linkTo, region } from "./server.js";

const brokenOff = (trial) => trial.recording === "interrupted";

function trialRow(trial) {
  const holds = [trial.recordings && counted(trial.recordings, "recording"), trial.reports && counted(trial.reports, "report")];
  const tab = trial.recording || trial.is_rehearsal ? "run" : trial.recordings || trial.reports || !trial.has_ship ? "analyse" : "setup";
  return h("a.card.trial", { href: linkTo(trial.name, tab) },
    h("span.grow", h("b", trial.name || "This folder"), h("small", [trial.ship, ...holds].filter(Boolean).join(" · "))),
    trial.is_rehearsal && h("span.badge.simulated", "Simulated"),
    trial.recording === "running" && h("span.badge.fail", "● Recording"),
    h("small", when(trial.changed_s)));
}

function offerToResume(trial) {
  const resume = () => {
    app.startsAtOnce = "record";
    location.hash = linkTo(trial.name, "run");
  };
  return note("fail", h(".row",
    h("span.grow", h("b", `The recording in “${trial.name || "This folder"}” was broken off. `), "What had been saved is safe, and the node may still hold the rest."),
    button("Resume recording", resume, { kind: "primary" })));
}

export function homeView() {
  const refusal = h(".stack");
  const begin = async (order, tab) => {
    try {
      location.hash = linkTo((await call("new-trial", order)).name, tab);
    } catch (error) {
      refusal.replaceChildren(note("fail", error.message));
    }
  };
  const today = new Date().toLocaleDateString("sv");
  const shipChoice = () => select([
    ["{}", "Enter a new ship"],
    ...app.trial.trials.filter((one) => one.has_ship).map((one) => [JSON.stringify({ copy_of: one.name }), `Ship and node as in ${one.name || "this folder"}`]),
    ...Object.keys(app.about.examples).map((example) => [JSON.stringify({ example }), `Example: ${example}`]),
  ]);
  const starter = (title, words, usualName, action, tab) => {
    const [name, ship] = [input("", null, { placeholder: usualName, maxlength: 80 }), shipChoice()];
    const onsubmit = (event) => {
      event.preventDefault();
      begin({ name: name.value.trim() || usualName, may_number: !name.value.trim(), ...JSON.parse(ship.value) }, tab);
    };
    return h("form.card.stack", { onsubmit, "aria-label": title }, h(".stack.tight", h("h2", title), h("p.muted", words)),
      h(".stack.tight.last", field("Name", name), field("Ship", ship)), h("button.primary", action));
  };
  const rehearse = () => {
    app.startsAtOnce = "rehearse";
    begin({ name: "Rehearsal", may_number: true, example: "tanker" }, "run");
  };
  const trials = () => app.trial.trials;
  return h(".stack",
    region(".stack", () => trials().filter(brokenOff), () => trials().filter(brokenOff).map(offerToResume)),
    h("h1", "Begin"),
    h(".cards",
      starter("A sea trial", "Enter the ship and flash a node. A checklist then leads from the self-test to the report.", `Trial ${today}`, "New trial", "setup"),
      starter("A file you have", "From any instrument: CSV, Excel, TDMS, UFF, MATLAB, catman, Dewesoft and more.", `Analysis ${today}`, "Analyse a file", "analyse"),
      h("section.card.stack",
        h(".stack.tight", h("h2", "A rehearsal"), h("p.muted", "The whole day with no hardware. A simulated tanker lies at rest until you ring her telegraph.")),
        h("ol.muted.last", ["Self-test, zero and shunt", "Record: ahead, then crash astern", "Stop, zero again, and report"].map((text) => h("li", text))),
        button("Rehearse", rehearse, { kind: "primary" }))),
    refusal,
    h(".row", h("h1.grow", "Trials"), h("small", app.about.folder)),
    region(".stack.tight", trials, () => (trials().length ? trials().map(trialRow) : h("p.card.muted", "None yet. Each trial gets a folder of its own here."))),
    h("small", `shaftline ${app.about.version}. No class society has approved this software.`));
}
