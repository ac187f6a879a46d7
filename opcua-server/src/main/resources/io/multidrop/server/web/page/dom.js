// Small helpers. Text reaches the page only as text nodes, never as markup.
export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child !== undefined));
  return made;
}

export function button(className, title, onclick, ...children) {
  return Object.assign(element("button", className, ...children), { title, onclick });
}

/** Leaves equal text alone, so that a selection in it survives. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

const listed = new WeakMap();

/** Fills a list when its items have changed. */
export function setList(list, items, render, whenEmpty) {
  const key = JSON.stringify([items, whenEmpty]);
  if (listed.get(list) === key) return;
  listed.set(list, key);
  list.replaceChildren(...items.map(render));
  if (!items.length && whenEmpty) list.append(element("li", "empty", whenEmpty));
}

let toastTimer;

export function toast(text) {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").textContent = ""), 4000);
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Browsers keep the clipboard API from plain HTTP beyond loopback.
    const field = Object.assign(element("textarea"), { value: text });
    byId("toast").replaceChildren(field);
    field.select();
    if (!document.execCommand("copy")) return toast(text);
  }
  toast(`Copied ${text}`);
}

export const copyButton = (className, node, ...children) =>
  button(`copy ${className}`, `Copy ${node}`, () => copy(node), ...children);

/** Asks the server. A refusal is thrown with the server's own words. */
export async function ask(path, parameters, patience) {
  // Without the login that the page's own address may hold, which fetch refuses.
  const url = new URL(`page/${path}?${new URLSearchParams(parameters)}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(patience) });
  if (!response.ok) throw Object.assign(new Error((await response.text()).trim()), { status: response.status });
  return response.json();
}

const pad = (number, digits = 2) => String(number).padStart(digits, "0");

/** Local time, with the date unless it is today. */
export function clock(time, withMilliseconds = false) {
  const at = new Date(time);
  const day = at.toDateString() === new Date().toDateString() ? "" : `${at.getFullYear()}-${pad(at.getMonth() + 1)}-${pad(at.getDate())} `;
  return `${day}${pad(at.getHours())}:${pad(at.getMinutes())}:${pad(at.getSeconds())}${withMilliseconds ? `.${pad(at.getMilliseconds(), 3)}` : ""}`;
}

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const sentence = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/** As many decimals as the channel's span is worth, so that digits stay in their place. */
export function figure(value, span) {
  const size = span ? Math.max(Math.abs(span.low), Math.abs(span.high)) : 0;
  if (!size) return String(Number(value.toPrecision(7)));
  const decimals = Math.max(0, Math.min(size < 1 ? 9 : 3, 4 - Math.floor(Math.log10(size))));
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}
