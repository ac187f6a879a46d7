// The chosen channels and the window of time that their charts share.
import { Chart } from "./chart.js";
import { byId, toast } from "./dom.js";

const MOST = 8;
const AT_FIRST = 3;
const charts = new Map();
let rows = new Map();
let onChange;
let span = 1000 * byId("span").value;

/** Where the window ends; undefined while it follows the present. */
let end;

/** The server's time at its latest answer, as the viewer's clock may be off. */
let now = Date.now();
let connected = false;

export const chosen = () => [...charts.keys()];

/** The choice is kept in the address, so that it can be reloaded and bookmarked. */
export function build(layout, changed) {
  onChange = changed;
  rows = new Map(layout.lines.flatMap((line) => line.modules).flatMap((module) => module.rows).map((row) => [row.id, row]));
  const kept = new URLSearchParams(location.hash.slice(1)).get("trend");
  const recorded = [...rows.values()].filter((row) => row.recorded).slice(0, AT_FIRST).map((row) => row.id);
  const ids = (kept?.split(",") ?? recorded).filter((id) => rows.has(id)).slice(0, MOST);
  for (const [id, chart] of charts) {
    if (!ids.includes(id) || JSON.stringify(chart.series.row) !== JSON.stringify(rows.get(id))) remove(id);
  }
  for (const id of ids) if (!charts.has(id)) add(id);
  draw();
}

function add(id) {
  const onZoom = (from, to) => {
    byId("span").value = "";
    move(Math.max(100, to - from), to);
  };
  charts.set(id, new Chart(rows.get(id), { onRemove: () => toggle(id), onZoom }));
  byId("charts").append(charts.get(id).root);
}

function remove(id) {
  charts.get(id).remove();
  charts.delete(id);
}

/** Returns whether the channel is now shown. */
export function toggle(id) {
  if (charts.has(id)) remove(id);
  else if (charts.size < MOST) add(id);
  else toast(`A trend has at most ${MOST} channels. Remove one first.`);
  history.replaceState(null, "", `#${new URLSearchParams({ trend: chosen() })}`);
  onChange(chosen());
  draw();
  return charts.has(id);
}

export function show(state) {
  connected = Boolean(state);
  now = state?.time ?? now;
  for (const [id, chart] of charts) chart.series.add(state?.readings[id], now);
  draw();
}

function draw() {
  const to = end ?? now;
  byId("no-charts").hidden = charts.size > 0;
  byId("later").disabled = byId("now").disabled = end === undefined;
  for (const chart of charts.values()) chart.draw({ from: to - span, to, key: `${span} ${end}` }, connected && now);
}

function move(newSpan, newEnd) {
  span = newSpan;
  end = newEnd < now ? newEnd : undefined;
  draw();
}

byId("span").onchange = () => move(1000 * byId("span").value, end);
byId("earlier").onclick = () => move(span, (end ?? now) - span / 2);
byId("later").onclick = () => move(span, end + span / 2);
byId("now").onclick = () => {
  if (!byId("span").value) byId("span").selectedIndex = 0;
  move(1000 * byId("span").value, undefined);
};
