// Asks the server for what is on the screen, and shows nothing as live that is not.
import { ask, byId, clock, copy, count, setText } from "./dom.js";
import * as frames from "./frames.js";
import * as modules from "./modules.js";
import * as notices from "./notices.js";
import * as trend from "./trend.js";

const PERIOD = 500;
const STALE = 3000;
const wide = matchMedia("(min-width: 1000px)");
let edition;
let heard;

function setView(view) {
  // On a wide screen the modules are always there, beside another view.
  document.body.dataset.view = view;
  const current = wide.matches && view === "modules" ? "trend" : view;
  for (const tab of document.querySelectorAll("nav button")) tab.ariaPressed = String(tab.dataset.view === current);
}

const isOpen = (id) => !document.hidden && byId(id).offsetParent !== null;

function build(layout) {
  edition = layout.edition;
  setText(byId("endpoint"), layout.endpoint);
  byId("endpoint").onclick = () => copy(layout.endpoint);
  setText(byId("version"), `Multidrop ${layout.version} · read-only · press a name to copy its node id`);
  trend.build(layout, modules.markTrended);
  modules.build(layout, {
    onTrend(id) {
      if (trend.toggle(id) && wide.matches) setView("trend");
    },
    onFrames(line) {
      frames.choose(line);
      setView("frames");
    },
  });
  modules.markTrended(trend.chosen());
  frames.build(layout);
}

/** Shows a state, or with none, that nothing is known. */
function show(state) {
  for (const part of [modules, notices, frames, trend]) part.show(state);
  const online = state?.modules.filter((module) => module.health === "ONLINE").length;
  setText(byId("summary"), state ? `${online} of ${count(state.modules.length, "module")} online · ${count(state.clients, "client")}` : "");
  setText(byId("link"), state ? "Live" : "No connection");
  byId("link").dataset.tone = state ? "good" : "bad";
  byId("lost").hidden = Boolean(state);
  document.title = `${state ? (state.alarms.active ? `(${state.alarms.active}) ` : "") : "No connection · "}Multidrop`;
}

function lose(reason) {
  setText(byId("lost"), reason ?? `No answer from the server${heard ? ` since ${clock(heard)}` : ""}. Values are hidden until it is back.`);
  show(null);
}

async function poll() {
  const began = Date.now();
  try {
    const state = await ask("live", [
      ...(isOpen("lines") ? modules.onScreen() : []).map((name) => ["module", name]),
      ...trend.chosen().map((id) => ["trend", id]),
      ...(isOpen("alarms") ? [["events", ""]] : []),
      ...(isOpen("frames") ? [["frames", frames.chosen()]] : []),
    ], 10_000);
    if (state.edition !== edition) {
      build(await ask("layout", [], 30_000));
    } else if (Date.now() - began < STALE) {
      heard = Date.now();
      show(state);
    }
  } catch (error) {
    // Asking on with a password that is no longer valid would lock its user out.
    if (error.status === 401) {
      heard = undefined;
      return lose("The login is no longer valid. Reload the page to log in again.");
    }
    lose(error.status ? error.message : undefined);
  }
  setTimeout(poll, Math.max(50, PERIOD - (Date.now() - began)));
}

/** Catches a request that hangs, and a computer that wakes from sleep. */
function checkAge() {
  if (heard && Date.now() - heard > STALE) lose();
}

for (const tab of document.querySelectorAll("nav button")) tab.onclick = () => setView(tab.dataset.view);
byId("urgent").onclick = () => setView("alarms");
wide.onchange = () => setView(document.body.dataset.view);
document.addEventListener("visibilitychange", checkAge);
setInterval(checkAge, PERIOD);
setView("modules");
poll();
