// Builds elements. Every string becomes a text node, so no user's text is ever read as HTML.
let lastId = 0;

export function h(kind, ...parts) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  for (const part of parts.flat(Infinity)) {
    if (part instanceof Node || (typeof part === "string" && part)) element.append(part);
    else if (part && typeof part === "object") {
      for (const [name, value] of Object.entries(part)) {
        if (name.startsWith("on") || name === "value") element[name] = value;
        else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, value === true ? "" : value);
      }
    }
  }
  return element;
}

// One that is off keeps its place under the Tab key, and says why.
export function button(text, act, { kind = "", off = null, ...more } = {}) {
  const why = typeof off === "string" ? off : null;
  return h(`button.${kind}`, { type: "button", "aria-disabled": off ? "true" : null, title: why, onclick: () => off || act(), ...more }, text);
}

export function select(choices, value, onchange) {
  const element = h("select", choices.map(([choice, text]) => h("option", { value: choice }, text ?? choice)));
  if (choices.some(([choice]) => choice === value)) element.value = value;
  element.onchange = () => onchange?.(element.value);
  return element;
}

export function input(value, onchange, more = {}) {
  return h("input", { value: value ?? "", autocomplete: "off", spellcheck: "false", onchange: (event) => onchange?.(event.target.value.trim()), ...more });
}

export function field(label, control, { unit, help, kind = "", problem } = {}) {
  const hint = help && h("small", { id: `part-${++lastId}` }, help);
  if (problem) problem.id = `part-${++lastId}`;
  control.id = `part-${++lastId}`;
  control.dataset.key ??= label;
  control.setAttribute("aria-describedby", [problem?.id, hint?.id].filter(Boolean).join(" "));
  return h(`.field.${kind}`, h("label", { for: control.id }, label), unit ? h(".unit", control, h("span", unit)) : control, problem, hint);
}

export const tick = (label, checked, onchange) =>
  h("label.tick", h("input", { type: "checkbox", checked: Boolean(checked), "data-key": label, onchange: (event) => onchange(event.target.checked) }), label);
export const note = (tone, ...parts) => h(`.note.${tone}`, { role: tone === "fail" ? "alert" : null }, parts);
export const more = (title, parts, open = false) => h("details", { open }, h("summary", title), h(".stack.tight", parts));
export const table = (headings, rows) =>
  h(".scroll", h("table", headings && h("thead", h("tr", headings.map((one) => (one instanceof Node ? one : h("th", one))))), h("tbody", rows.map((row) => h("tr", row)))));

// Replaces what is in an element. The keyboard stays where it was, and what was unfolded stays so.
export function refill(element, ...parts) {
  const reachable = () => [...element.querySelectorAll("a, button, input, select, summary, textarea")];
  const keyOf = (one) => one.dataset.key ?? one.textContent;
  const place = reachable().indexOf(document.activeElement);
  const key = place >= 0 && keyOf(document.activeElement);
  const unfolded = [...element.querySelectorAll("details[open] > summary")].map(keyOf);
  element.replaceChildren(...h("", parts).childNodes);
  for (const summary of element.querySelectorAll("summary")) summary.parentNode.open ||= unfolded.includes(keyOf(summary));
  if (place < 0) return;
  const now = reachable();
  const same = now[place] && keyOf(now[place]) === key ? now[place] : now.find((one) => keyOf(one) === key);
  (same ?? now[Math.min(place, now.length - 1)])?.focus({ preventScroll: true });
}

export function dialog(title, ...parts) {
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() }, h(".stack", h("h2", title), parts));
  document.body.append(element);
  element.showModal();
  return element;
}

export function figure(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const options = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (size && (size < 1e-4 || size >= 1e12) ? value.toExponential(digits - 1) : value.toLocaleString("en-US", options)).replace(/^-/, "−");
}

export const bytes = (size) => (size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : size < 1e9 ? `${figure(size / 1e6, 3)} MB` : `${figure(size / 1e9, 3)} GB`);
export const when = (seconds) => new Date(1e3 * seconds).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
export const counted = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
export const stemOf = (name) => name.replace(/\.[^.]*$/, "");
