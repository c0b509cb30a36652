// The ship file's form, built from the declaration of its keys. The server reads and checks every value.
import { button, field, h, input, more, note, refill, select, tick } from "./dom.js";
import { app, call, refresh } from "./server.js";
import { filePicker, upload } from "./upload.js";

const FIRST_TABLES = ["ship", "engine", "shaft", "fatigue", "vibration", "propeller", "channel", "pickup", "trial"];
const TITLES = { channel: "Bridges", line: "Alignment", fit: "Keyless fit", ice: "Polar class", trial: "Trial conditions" };
const drafts = new Map(); // by trial: what is typed and not yet saved

const lastOf = (path) => path.split(".").at(-1);
const inWords = (name) => name.replaceAll("_", " ").replace(/\b(mcr|ncr|imo|dnv)\b/g, (word) => word.toUpperCase()).replace("youngs", "Young's").replace(/^./, (first) => first.toUpperCase());
const titleOf = (table) => TITLES[table.path] ?? inWords(lastOf(table.path));
const tablesIn = (path) => app.about.tables.filter((table) => table.path.split(".").slice(0, -1).join(".") === path);
const isFilled = (value) => (typeof value === "string" ? value !== "" : typeof value === "object" && Object.values(value).some(isFilled));
const isUnder = (place, parent) => place === parent || place.startsWith(`${parent}.`) || place.startsWith(`${parent}[`);

addEventListener("beforeunload", (event) => drafts.size && event.preventDefault());

export async function shipForm(onSaved, below) {
  const name = app.name;
  let form = drafts.get(name) ?? (await call("ship"));
  let [shownPath, asText, checks] = ["ship", !form.values || form.isText, 0];
  const [menu, sheet, state, general] = [h("nav.card.menu.tables", { "aria-label": "The ship's tables" }), h("section.card.stack"), h("span.grow", { role: "status" }), h(".stack.tight")];

  function showProblems() {
    const left = new Map(Object.entries(form.problems));
    for (const spot of sheet.querySelectorAll("[data-place]")) {
      const places = [...left.keys()].filter((place) => isUnder(place, spot.dataset.place));
      spot.textContent = places.length ? `This ${left.get(places[0])}` : "";
      spot.parentNode.querySelector("input, select").setAttribute("aria-invalid", places.length > 0);
      for (const place of places) left.delete(place);
      if (places.length && spot.closest("details")) spot.closest("details").open = true;
    }
    refill(general, [...left].map(([place, problem]) => note("fail", `${place} ${problem}`.trim())));
    const count = Object.keys(form.problems).length;
    state.textContent = count ? `${count} to mend before saving` : drafts.has(name) ? "Not saved yet" : form.stamp ? "Saved as ship.toml" : "No ship file yet";
    state.className = `grow ${count ? "problem" : "muted"}`;
    showMenu();
  }

  async function send(only_checks) {
    const turn = ++checks;
    const content = asText ? { text: form.text } : { values: form.values };
    const answer = await call("save-ship", { ...content, stamp: form.stamp, only_checks }).catch((error) => ({ problems: { "": error.message } }));
    if (answer.stamp) return take(answer);
    if (turn !== checks) return;
    form.problems = answer.problems;
    const first = Object.keys(form.problems)[0]?.split(/[.[]/)[0];
    if (!only_checks && !asText && first !== shownPath && tablesIn("").some((table) => table.path === first)) showTable(first);
    showProblems();
    if (!only_checks) sheet.querySelector("[aria-invalid=true]")?.focus();
  }

  async function take(saved) {
    form = saved;
    drafts.delete(name);
    showTable(shownPath);
    await refresh();
    onSaved();
  }

  function touch() {
    form.isText = asText;
    drafts.set(name, form);
    state.textContent = "Not saved yet";
  }

  function keyField(key, values, place) {
    const onchange = (text) => { values[key.name] = text; touch(); send(true); };
    const usual = key.default === null ? key.otherwise : `${key.default}`;
    const listed = key.types.includes("boolean") ? ["true", "false"] : key.choices.map(String);
    const given = values[key.name] ?? "";
    const control = listed.length
      ? select([["", usual ? `(${usual})` : ""], ...[...new Set([...listed, given])].filter(Boolean).map((one) => [one])], given, onchange)
      : input(given, onchange, { placeholder: key.default === null ? null : usual, oninput: (event) => { values[key.name] = event.target.value; touch(); } });
    control.name = control.dataset.key = `${place}.${key.name}`;
    control.title = `${key.name}: ${key.allowed}`;
    const help = [key.help.replaceAll("`", ""), key.otherwise && `If empty: ${key.otherwise.replaceAll("`", "")}`, key.types.includes("array") && "A list, such as 1, 2.5, 3"];
    const problem = h("span.problem", { "data-place": control.name, role: "alert" });
    return field(inWords(key.label) + (key.is_required ? " *" : ""), control, { unit: key.unit, help: help.filter(Boolean).join(". "), problem });
  }

  function keysAndTables(table, values, place) {
    const hasMain = table.keys.length > 6 && table.keys.some((key) => key.template);
    const isMain = (key) => !hasMain || key.template || key.is_required || values[key.name];
    const [main, rest] = [true, false].map((wanted) => table.keys.filter((key) => Boolean(isMain(key)) === wanted).map((key) => keyField(key, values, place)));
    const inner = tablesIn(table.path).map((one) => {
      const content = tableContent(one, values, `${place}.${lastOf(one.path)}`);
      const count = one.is_list ? values[lastOf(one.path)].length : 0;
      const element = more(titleOf(one) + (count ? ` (${count})` : ""), [h("small", one.help), content]);
      element.firstChild.dataset.key = `${place}.${one.path}`;
      return element;
    });
    return [main.length > 0 && h(".fields", main), rest.length > 0 && more("More", h(".fields", rest)), inner];
  }

  function tableContent(table, parent, place) {
    const values = (parent[lastOf(table.path)] ??= table.is_list ? [] : {});
    if (!table.is_list) return keysAndTables(table, values, place);
    const change = (how) => () => { how(); touch(); form.problems = {}; showTable(shownPath); };
    const none = `_no_${lastOf(table.path)}`;
    const noun = table.path === "channel" ? "bridge" : "entry";
    return [
      values.map((entry, index) => h(".entry.stack.tight",
        h(".row", h("h3.grow", `${inWords(noun)} ${index + 1}`), button("Remove", change(() => values.splice(index, 1)), { kind: "quiet", "aria-label": `Remove ${noun} ${index + 1}` })),
        keysAndTables(table, entry, `${place}[${index + 1}]`))),
      h(".row", button(noun === "entry" ? "Add an entry" : "Add a bridge", change(() => values.push({})), { "data-key": `add ${place}`, off: values.length === table.most_entries }),
        table.path.startsWith("ice.") && !values.length && tick("The ship has none", parent[none], (hasNone) => { parent[none] = hasNone; touch(); })),
    ];
  }

  function showMenu() {
    const marks = tablesIn("").map(({ path }) => [Object.keys(form.problems).some((place) => isUnder(place, path)), isFilled(form.values?.[path] ?? "")]);
    if (!menu.children.length) {
      const item = (table) => button([titleOf(table), h("small", { "aria-hidden": "true" })], () => { if (!asText) showTable(table.path); }, { "data-key": table.path });
      const [first, rest] = [FIRST_TABLES.map((path) => tablesIn("").find((table) => table.path === path)), tablesIn("").filter((table) => !FIRST_TABLES.includes(table.path))];
      refill(menu, h("h3", "For a trial"), first.map(item), more("Other tables", rest.map(item)));
    }
    tablesIn("").forEach(({ path }, index) => {
      const [item, [isWrong, isGiven]] = [menu.querySelector(`[data-key=${path}]`), marks[index]];
      item.setAttribute("aria-current", !asText && path === shownPath);
      if (isWrong && item.closest("details")) item.closest("details").open = true;
      Object.assign(item.lastChild, { textContent: isWrong ? "mend" : isGiven ? "●" : "", className: isWrong ? "problem" : "" });
    });
  }

  function showTable(path) {
    const table = tablesIn("").find((one) => one.path === (shownPath = path));
    const text = () => h("textarea", { value: form.text, "aria-label": "The ship file's text", spellcheck: "false", oninput: (event) => { form.text = event.target.value; touch(); } });
    const next = FIRST_TABLES[FIRST_TABLES.indexOf(path) + 1];
    const goOn = () => { showTable(next); sheet.querySelector("input, select, button").focus(); };
    refill(sheet, asText ? [h("h2", "ship.toml"), text()] : [
      h("", h("h2", titleOf(table)), h("p.muted", table.help)),
      tableContent(table, form.values, path),
      FIRST_TABLES.includes(path) && next && h(".row", button(`Next: ${titleOf({ path: next })}`, goOn)),
    ]);
    toggle.textContent = asText ? "Edit as a form" : "Edit as text";
    showProblems();
  }

  const toggle = button("", async () => {
    if (drafts.has(name)) await send(false);
    if (drafts.has(name) || !form.values) return;
    asText = !asText;
    showTable(shownPath);
  }, { kind: "quiet" });
  const discard = async () => { drafts.delete(name); form = await call("ship"); asText ||= !form.values; showTable(shownPath); };
  const useFile = async (file) => {
    try {
      const answer = await call("save-ship", { copy_of: name, file: await upload(file) });
      if (answer.stamp) take(answer);
      else refill(general, Object.entries(answer.problems).map(([place, problem]) => note("fail", `${file.name} was not used: ${place} ${problem}`)));
    } catch (error) {
      refill(general, note("fail", error.message));
    }
  };
  sheet.onkeydown = (event) => { if (event.key === "Enter" && event.target.tagName === "INPUT") send(false); };
  showTable(shownPath);
  return h(".sides", menu, h(".stack", sheet, h(".card.saving.stack.tight", general, h(".row", state,
    filePicker("Use a ship file…", useFile, { kind: "quiet", accept: ".toml" }), toggle, button("Undo changes", discard, { kind: "quiet" }), button("Save", () => send(false), { kind: "primary" }))), below));
}
