// A line's latest frames, newest first.
import { byId, clock, element, setList } from "./dom.js";

const select = byId("frame-line");

export const chosen = () => select.value;

export function choose(line) {
  select.value = line;
  select.onchange();
}

export function build(layout) {
  const before = chosen();
  select.replaceChildren(...layout.lines.map((line) => new Option(line.name, line.name, false, line.name === before)));
}

const item = (frame) =>
  element("li", frame.outgoing ? "sent" : "received",
    element("time", "", clock(frame.time, true)),
    element("span", "who", `${frame.outgoing ? "to" : "from"} ${frame.who || "all"}`),
    element("span", "quiet", frame.meaning),
    element("code", "", frame.bytes));

export function show(state) {
  if (state?.frames && !byId("frames-paused").checked) {
    setList(byId("frame-list"), state.frames.reverse(), item, "Nothing has been sent on this line.");
  }
}

select.onchange = () => {
  byId("frames-paused").checked = false;
  setList(byId("frame-list"), [], item);
};
