// Alarms and recent events.
import { byId, clock, element, setList, setText } from "./dom.js";

const URGENT = 3;
const UNKNOWN = "Unknown, with no connection to the server.";

function item(notice) {
  if (notice.more) return element("li", "empty", `and ${notice.more} more`);
  const facts = [notice.state, `severity ${notice.severity}`, notice.source].filter(Boolean).join(" · ");
  return element("li", notice.active ? "active" : "",
    element("bdi", "message", notice.message),
    element("time", "", clock(notice.time)),
    element("span", "quiet", facts));
}

const withRest = (listed, all) => (all > listed.length ? [...listed, { more: all - listed.length }] : listed);

export function show(state) {
  const { active = 0, all = 0, listed = [] } = state?.alarms ?? {};
  setText(byId("alarm-count"), String(active));
  byId("alarm-count").hidden = !active;
  setList(byId("urgent"), withRest(listed.filter((alarm) => alarm.active).slice(0, URGENT), active), item);
  setList(byId("alarm-list"), withRest(listed, all), item, state ? "No alarm is active or waits to be acknowledged." : UNKNOWN);
  if (state?.events) setList(byId("event-list"), state.events, item, "Nothing has happened since the server started.");
}
