// The frame and the address bar: #/ is the list of trials, and #/TAB/NAME one screen of a trial.
import { analyseView } from "./analyse.js";
import { h, note } from "./dom.js";
import { homeView } from "./home.js";
import { reportsView } from "./reports.js";
import { runView } from "./run.js";
import { app, call, forgetFollowers, keepFresh, linkTo, refresh, region } from "./server.js";
import { setupView } from "./setup.js";

const TABS = { setup: ["Set up", setupView], run: ["Run", runView], analyse: ["Analyse", analyseView], reports: ["Reports", reportsView] };
const byId = (id) => document.getElementById(id);
let turn = 0;

function badges() {
  const { is_rehearsal, recording } = app.trial;
  const words = { running: "● Recording", interrupted: "Recording broken off" }[recording];
  return [is_rehearsal && h("span.badge.simulated", "Simulated"), words && h("a.badge.fail", { href: linkTo(app.name, "run") }, words)];
}

async function show() {
  const [, tab, name] = location.hash.split("/");
  const [view, ownTurn] = [byId("view"), ++turn];
  forgetFollowers();
  app.leave?.();
  app.leave = null;
  let content;
  try {
    app.name = Object.hasOwn(TABS, tab) ? decodeURIComponent(name ?? "") : null;
    app.about ??= await call("about");
    await refresh();
    if (ownTurn !== turn) return;
    region(byId("badges"), () => [app.trial.is_rehearsal, app.trial.recording], badges);
    content = await (app.name === null ? homeView() : TABS[tab][1]());
  } catch (error) {
    content = note("fail", error.message, " ", h("a", { href: "#/" }, "All trials"));
  }
  if (ownTurn !== turn) return;
  const title = app.name === null ? "" : app.name || "This folder";
  byId("place").textContent = title;
  document.title = title ? `${TABS[tab][0]} · ${title} · shaftline` : "shaftline";
  const links = Object.entries(TABS).map(([key, [text]]) => h("a", { href: linkTo(app.name, key), "aria-current": key === tab && "page" }, text));
  byId("tabs").replaceChildren(...(title ? links : []));
  view.className = title && tab === "run" ? "wide" : "";
  view.replaceChildren(content);
  if (document.body.dataset.drawn) view.focus({ preventScroll: true });
  scrollTo(0, 0);
  document.body.dataset.drawn = title ? tab : "home";
}

addEventListener("hashchange", show);
show().then(keepFresh);
