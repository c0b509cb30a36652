// Run: the checklist beside the live page, with a rehearsal's telegraph and the view for a phone.
import { checklist } from "./checklist.js";
import { button, dialog, field, h, note, refill, select } from "./dom.js";
import { app, call, follow, linkTo, refresh, region } from "./server.js";
import { nodeNumbers } from "./setup.js";
import { Task, commandLine } from "./task.js";

const ORDERS = { ahead: "Ahead", stop: "Stop", "crash-astern": "Crash astern" };

function telegraph(ship) {
  const ring = (order) => call("telegraph", { order }).then(refresh).catch((error) => { ship.refusal = error.message; });
  return region(".row.grow", () => [ship.gist, app.shipIsReady(), app.trial.telegraph], (element) => {
    Object.assign(element, { role: "group", ariaLabel: "Telegraph" });
    if (app.shipIsReady()) {
      const orders = Object.entries(ORDERS).map(([order, text]) => button(text, () => ring(order), { "aria-pressed": `${app.trial.telegraph === order}` }));
      return [h("b", "Telegraph"), orders, button("End", () => ship.stop(), { kind: "quiet", "aria-label": "End the rehearsal" })];
    }
    if (ship.isRunning) return [h("span", { role: "status" }, "The simulated ship is starting…"), h("progress", { "aria-label": "Starting" })];
    const failure = ship.refusal ?? ship.job?.error;
    return [button("Start the simulated ship", () => ship.start(), { kind: "primary" }), failure && note("fail", failure)];
  });
}

async function phoneDialog() {
  const { addresses } = await call("devices");
  const content = h(".stack");
  const network = select(Object.entries(addresses).map(([address, name]) => [address, `${address} (${name})`]));
  const share = (address) => call("phone", { address }).then(refresh).then(show, (error) => content.append(note("fail", error.message)));
  const close = button("Close", () => box.close());
  function show() {
    const phone = app.trial.phone;
    refill(content, phone ? [
      h("img.qr", { src: phone.picture, alt: "A QR code of the address below" }),
      h("a.address", { href: phone.url, target: "_blank", rel: "noopener" }, phone.url),
      h("small", "If it does not open, join this laptop's network, and let Python through the firewall. It is not encrypted."),
      h(".row", close, button("End this view", () => share(null))),
    ] : [
      h("p", "Whoever has the code can watch the live page and drop marks. They cannot stop the recording, or reach any file."),
      field("The network that the phone is on", network),
      h(".row", button("Show the code", () => share(network.value), { kind: "primary" }), close),
    ]);
  }
  show();
  const box = dialog("A phone, or the bridge's screen", content);
}

function liveFrame() {
  const frame = h("iframe", { src: app.trial.live_at, title: "The live page" });
  frame.onload = () => {
    const page = frame.contentDocument.body;
    const fit = () => { frame.style.height = innerWidth > 900 ? "" : `${Math.max(page.offsetHeight, 600)}px`; };
    new frame.contentWindow.ResizeObserver(() => requestAnimationFrame(fit)).observe(page);
  };
  const markByKey = (event) => {
    if (event.code !== "KeyM" || event.repeat || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select, textarea")) return;
    frame.contentDocument.getElementById("mark")?.click();
  };
  addEventListener("keydown", markByKey);
  app.leave = () => removeEventListener("keydown", markByKey);
  return frame;
}

export function runView() {
  const [atOnce, isRehearsal] = [app.startsAtOnce, app.trial.is_rehearsal || app.startsAtOnce === "rehearse"];
  app.startsAtOnce = null;
  const ship = new Task(() => ({ slot: "rehearse", command: "rehearse" }));
  app.shipIsReady = () => ship.job?.state === "running" && ship.job.lines.some((line) => /lies at rest|^Telegraph/.test(line));
  const { element, record } = checklist(isRehearsal);
  let resumes = atOnce === "record";
  if (atOnce && isRehearsal && !ship.isRunning) ship.start();
  follow(() => {
    if (!resumes || (isRehearsal && !app.shipIsReady())) return;
    resumes = false;
    record.start();
  });

  const lack = () => (!app.trial.bridges.length ? "This trial has no ship with a bridge yet. " : !isRehearsal && nodeNumbers().some((number) => !app.trial.nodes[number]) && "This trial has no node yet. ");
  const phone = region(".row", () => Boolean(app.trial.phone), () => [
    button(app.trial.phone ? "Phone is on" : "Phone…", phoneDialog, { "data-key": "phone" }),
    h("a.button", { href: app.trial.live_at, target: "_blank", rel: "noopener" }, "Full screen"),
  ]);
  const view = h(".run",
    h(".stack", region(".stack", lack, () => lack() && note("caution", lack(), h("a", { href: linkTo(app.name, "setup") }, "Set it up."))), element,
      isRehearsal && region("section.card.stack.tight", () => app.trial.telegraph, () => [
        h("h3", "The simulated ship, by commands"), ["rehearse .", `telegraph ${app.trial.telegraph ?? "stop"}`].map((words) => commandLine(`shaftline ${words}`)),
      ])),
    h(".watch.stack", h(".card.row", isRehearsal ? telegraph(ship) : h("h2.grow", "Live"), phone), liveFrame()));
  follow(() => view.classList.toggle("recording", record.isRunning));
  return view;
}
