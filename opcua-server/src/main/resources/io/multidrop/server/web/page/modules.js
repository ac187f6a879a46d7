// The lines, their modules and the channels' values.
import { button, byId, copyButton, count, element, figure, sentence, setText } from "./dom.js";

const MOST_ON_SCREEN = 64;
const FIND_FROM = 7;
const OLD = 3000;
const HEALTH = {
  CONNECTING: ["Connecting", "idle"],
  ONLINE: ["Online", "good"],
  SILENT: ["Offline", "bad"],
  GARBLED: ["Garbled replies", "bad"],
  WRONG_MODEL: ["Wrong model", "bad"],
  NO_PORT: ["No port", "bad"],
  STOPPED: ["Stopped", "idle"],
};
const PROTOCOLS = { dcon: "DCON", "modbus-rtu": "Modbus RTU", "modbus-ascii": "Modbus ASCII", "modbus-tcp": "Modbus TCP" };

const lines = new Map();
const cards = new Map();
const visible = new Set();
const observer = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes) visible[isIntersecting ? "add" : "delete"](target.dataset.module);
}, { rootMargin: "100px" });

/** The modules whose values are worth the wire. */
export const onScreen = () => [...visible].slice(0, MOST_ON_SCREEN);

export function build(layout, actions) {
  observer.disconnect();
  for (const each of [lines, cards, visible]) each.clear();
  byId("lines").replaceChildren(...layout.lines.map((line) => buildLine(line, actions)));
  if (!layout.lines.length) byId("lines").append(element("p", "empty", "The site file has no line."));
  byId("find").hidden = cards.size < FIND_FROM;
  filter();
}

function buildLine(line, actions) {
  const parts = { state: element("span", "state"), load: element("span", "bar"), facts: element("span", "facts"), note: element("p", "note") };
  parts.cards = line.modules.map((module) => buildCard(module, actions));
  parts.root = element("section", "line",
    element("div", "line-head",
      element("h2", "", copyButton("", line.node, line.name)),
      element("span", "quiet port", `${line.port} · ${line.baud} baud`),
      parts.state,
      element("span", "line-facts", parts.load, parts.facts),
      button("link", `The latest frames on ${line.name}`, () => actions.onFrames(line.name), "Frames")),
    parts.note,
    element("div", "cards", ...parts.cards.map((card) => card.root)));
  parts.root.dataset.line = line.name;
  lines.set(line.name, parts);
  return parts.root;
}

function buildCard(module, actions) {
  const card = { state: element("span", "state"), note: element("p", "note"), facts: element("p", "facts"), rows: module.rows.map((row) => buildRow(row, actions)) };
  card.words = [module.name, module.model, ...module.rows.map((row) => row.name ?? "")].join("\n").toLowerCase();
  card.root = element("article", "card",
    element("div", "card-head",
      element("h3", "", copyButton("", module.node, module.name)),
      card.state,
      element("span", "quiet", `${module.model} · ${PROTOCOLS[module.protocol]} · address ${module.address}`)),
    card.note,
    element("ul", "rows", ...card.rows.map((row) => row.root)),
    card.facts);
  card.root.dataset.module = module.name;
  cards.set(module.name, card);
  observer.observe(card.root);
  return card;
}

function buildRow(row, actions) {
  const parts = { id: row.id, source: row.id.replace(/\.[^.]*$/, ""), value: element("span", "value"), unit: element("span", "unit"), status: element("span", "status") };
  parts.trend = button("curve", `Trend of ${row.id}`, () => actions.onTrend(row.id));
  parts.root = element("li", row.digital ? "row digital" : "row",
    copyButton("name", row.node, element("span", "label", row.label), element("bdi", "", row.name ?? "")),
    parts.value, parts.unit, parts.status, parts.trend);
  parts.root.dataset.id = row.id;
  return parts;
}

export function markTrended(ids) {
  for (const card of cards.values()) for (const row of card.rows) row.trend.ariaPressed = String(ids.includes(row.id));
}

function setState(target, [words, tone]) {
  setText(target, words);
  if (target.dataset.tone !== tone) target.dataset.tone = tone;
}

const errors = (statistics) => `${count(statistics.timeouts, "time-out")} · ${count(statistics.badFrames, "bad frame")}`;

export function show(state) {
  const byName = (list = []) => new Map(list.map((each) => [each.name, each]));
  const [liveLines, liveModules] = [byName(state?.lines), byName(state?.modules)];
  const alarmed = new Set(state?.alarms.listed.filter((alarm) => alarm.active).map((alarm) => alarm.source));
  for (const [name, parts] of lines) showLine(parts, liveLines.get(name));
  for (const [name, card] of cards) showCard(card, liveModules.get(name), state, alarmed);
  filter();
}

function showLine(parts, line) {
  const load = line?.statistics.load ?? 0;
  setState(parts.state, !line ? ["Unknown", "idle"] : !line.open ? ["No port", "bad"] : line.demand > 1 ? ["Overloaded", "warn"] : ["Open", "good"]);
  parts.load.style.setProperty("--share", load);
  setText(parts.facts, line ? `${Math.round(100 * load)}% load · ${errors(line.statistics)}` : "");
  parts.facts.title = line?.statistics.lastError ? `Last error: ${line.statistics.lastError}` : "";
  setText(parts.note, !line ? "" : line.problem || (line.demand > 1 ? `The polls ask for ${Math.round(100 * line.demand)}% of the line, so all run slower.` : ""));
}

function showCard(card, module, state, alarmed) {
  const tripped = module?.tripped && module.health === "ONLINE";
  const health = !module ? ["Unknown", "idle"] : tripped ? ["Watchdog tripped", "bad"] : HEALTH[module.health];
  const statistics = module?.statistics;
  setState(card.state, health);
  setText(card.note, sentence(module?.detail ?? ""));
  setText(card.facts, statistics ? `${statistics.answers ? `${statistics.replyTime.toFixed(1)} ms reply · ` : ""}${errors(statistics)}` : "");
  card.facts.title = statistics?.lastError ? `Last error: ${statistics.lastError}` : "";
  card.troubled = health[1] !== "good" || Boolean(module.detail) || card.rows.some((row) => alarmed.has(row.source));
  // A card off the screen is emptied once, and then left alone.
  if (!statistics && card.blank) return;
  card.blank = !statistics;
  for (const row of card.rows) showRow(row, statistics && state.readings[row.id], state, alarmed.has(row.source), module?.health === "ONLINE");
}

function showRow(row, reading, state, alarmed, online) {
  const good = reading?.code === "Good";
  const age = good ? state.time - reading.time : 0;
  const words = !reading ? "" : !good ? sentence(reading.status) : alarmed ? "Alarm" : age > OLD ? `${Math.round(age / 1000)} s ago` : "Good";
  setText(row.value, good ? reading.text ?? figure(reading.value, reading.span) : "–");
  setText(row.unit, good ? reading.unit : "");
  setText(row.status, words);
  row.status.title = reading?.code ?? "";
  row.root.dataset.tone = !reading ? "idle" : !good ? (reading.code === "Bad_OutOfService" || !online ? "absent" : "bad") : alarmed ? "alarm" : "good";
  row.root.classList.toggle("on", good && reading.text === "On");
}

function filter() {
  const finding = !byId("find").hidden;
  const words = finding ? byId("filter").value.trim().toLowerCase() : "";
  const troubled = finding && byId("troubled").checked;
  for (const line of lines.values()) {
    for (const card of line.cards) card.root.hidden = !card.words.includes(words) || (troubled && !card.troubled);
    line.root.hidden = Boolean(words || troubled) && line.cards.every((card) => card.root.hidden);
  }
}

byId("find").oninput = filter;
