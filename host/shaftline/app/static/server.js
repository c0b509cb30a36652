// Speaks to the app, and keeps the open trial's state. Views follow that state, and hold little of their own.
import { h, refill } from "./dom.js";

export const TOKEN = { "X-Shaftline-Token": document.querySelector("meta[name=token]").content };
export const app = { about: null, name: null, trial: null };
let followers = [];
let asked = 0;
let shown = 0;

export async function call(route, order = {}) {
  let reply;
  try {
    reply = await fetch(`api/${route}`, { method: "POST", headers: TOKEN, body: JSON.stringify({ trial: app.name, ...order }) });
  } catch {
    document.getElementById("away").hidden = false;
    throw new Error("Not done: shaftline does not answer.");
  }
  if (reply.status === 403) location.reload(); // the app was started anew, with another secret
  if (!reply.ok) throw new Error(await reply.text());
  document.getElementById("away").hidden = true;
  const answer = await reply.json();
  if (answer.refused) throw new Error(answer.refused);
  return answer;
}

export function update() {
  for (const follower of [...followers]) follower();
}

export async function refresh() {
  const [name, turn] = [app.name, ++asked];
  const trial = await call(name === null ? "trials" : "trial");
  if (name !== app.name || turn < shown) return;
  [app.trial, shown] = [trial, turn];
  update();
}

export function follow(follower) {
  followers.push(follower);
  follower();
}

export function forgetFollowers() {
  followers = [];
}

// An element that is filled anew only when what it depends on has changed.
export function region(kind, dependsOn, fill) {
  const element = kind instanceof Node ? kind : h(kind);
  let before = null;
  follow(() => {
    const now = JSON.stringify([dependsOn()]);
    if (now === before) return;
    before = now;
    refill(element, fill(element));
  });
  return element;
}

export async function keepFresh() {
  for (;;) {
    const isBusy = Object.entries(app.trial?.jobs ?? {}).some(([slot, job]) => job.state === "running" && slot !== "rehearse");
    await new Promise((resume) => setTimeout(resume, isBusy ? 400 : 1000));
    await refresh().catch(() => {});
  }
}

export const linkTo = (name, tab) => `#/${tab}/${encodeURIComponent(name)}`;
export const fileLink = (name, saves = false) =>
  `${app.about.files_at}?${new URLSearchParams({ trial: app.name, name: name.replace(/^\.[\\/]/, ""), ...(saves && { save: 1 }) })}`;
export const saveFile = (name) => h("a", { href: fileLink(name, true), download: "" }).click();

// What the user has chosen on a screen, kept while this tab is open.
export function choices(topic, usual) {
  const key = JSON.stringify([app.about.folder, app.name, topic]);
  const kept = { ...usual, ...JSON.parse(sessionStorage.getItem(key)) };
  const change = (changes) => {
    sessionStorage.setItem(key, JSON.stringify(Object.assign(kept, changes)));
    update();
  };
  return [kept, change];
}
