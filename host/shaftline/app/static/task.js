// A command behind a button: its progress, its outcome, and the words that would do the same in a terminal.
import { button, h, note } from "./dom.js";
import { app, call, follow, refresh, region, update } from "./server.js";

export class Task {
  // `describe` gives {slot, command, files, options}. With `exact`, a job that was asked anything else is not this one's.
  constructor(describe, { exact = false } = {}) {
    Object.assign(this, { describe, exact, refusal: null, isStarting: false, onEnd: null });
    follow(() => {
      if (!this.onEnd || this.isRunning) return;
      const onEnd = this.onEnd;
      this.onEnd = null;
      onEnd(this.result);
    });
  }

  get job() {
    const step = this.describe();
    const job = app.trial.jobs[step.slot];
    return job && (!this.exact || JSON.stringify(job.asked) === JSON.stringify(step)) ? job : null;
  }

  get isRunning() { return this.isStarting || this.job?.state === "running"; }
  get result() { return !this.isStarting && this.job?.state === "done" ? this.job.result : null; }
  // Without what changes all the time.
  get gist() { return [this.isStarting, this.refusal, this.job?.state, this.job?.started_s, this.job?.is_stopping]; }

  // Resolves to the result, or to null if there is none.
  async start() {
    [this.isStarting, this.refusal] = [true, null];
    const step = this.describe();
    update();
    try {
      await call("start", { step });
      await refresh();
    } catch (error) {
      this.refusal = error.message;
    }
    this.isStarting = false;
    const ended = this.refusal ? null : new Promise((resolve) => { this.onEnd = resolve; });
    update();
    return ended;
  }

  async stop() {
    await call("stop", { slot: this.describe().slot }).then(refresh).catch((error) => { this.refusal = error.message; });
    update();
  }

  progress() {
    const [bar, words] = [h("progress", { max: 1, "aria-label": "Progress" }), h("small", { role: "status" })];
    const element = h(".stack.tight", h(".row", bar, button("Cancel", () => this.stop(), { kind: "quiet" })), words);
    follow(() => {
      const job = this.job?.state === "running" ? this.job : null;
      element.hidden = !this.isRunning;
      if (job?.share) bar.value = job.share; else bar.removeAttribute("value");
      const line = job?.lines.at(-1) ?? "";
      if (words.textContent !== line) words.textContent = line;
    });
    return element;
  }

  outcome(showResult, advice = "") {
    return region(".stack.tight", () => [this.gist, showResult.dependsOn?.()], () => {
      const job = this.job;
      if (this.refusal) return note("fail", this.refusal);
      if (!job || this.isRunning) return null;
      if (job.state === "done") return showResult(job.result);
      if (job.state === "cancelled") return note("", "Cancelled.");
      return note("fail", job.error ?? "It was broken off before its end. Try again.", advice && `\n${advice}`);
    });
  }

  // Before the first start too, with `early`.
  command({ early = false } = {}) {
    return region(".stack", () => [this.job?.command, early && !this.job && this.describe()], (element) => {
      if (!this.job && early) {
        call("command", { step: this.describe() }).then(({ command }) => this.job || element.replaceChildren(commandLine(command)), () => {});
      }
      return this.job && commandLine(this.job.command);
    });
  }

  panel(showResult, advice) {
    const element = h(".stack.tight", this.progress(), this.outcome(showResult, advice), this.command());
    follow(() => { element.hidden = !this.job && !this.isStarting && !this.refusal; });
    return element;
  }
}

export function commandLine(command) {
  const copy = button("Copy", async () => {
    copy.textContent = await navigator.clipboard.writeText(command).then(() => "Copied", () => "Select it");
    setTimeout(() => { copy.textContent = "Copy"; }, 1500);
  }, { kind: "quiet", "aria-label": "Copy the command" });
  return h(".command", { title: `The same in a terminal, in ${app.trial.path}` }, h("code", command.split(/ (?=--)/).map((part, index) => [index > 0 && " ", h("span", part)])), copy);
}

export const warningsOf = (result) => (result.warnings ?? []).map((warning) => note("caution", warning));
