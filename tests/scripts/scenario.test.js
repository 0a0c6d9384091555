import assert from "node:assert/strict";
import { test } from "node:test";
import { loadDesk } from "./load.js";

/** A desk at 07:30, in a window whose address follows its history. */
function open(address = "/") {
  const location = new URL(address, "http://localhost");
  const pushState = (state, _title, to) => ((history.state = state), (location.href = new URL(to, location).href));
  const history = { pushState, replaceState: pushState };
  const desk = loadDesk(["address", "scenario", "time"], {}, { location, history });
  Object.assign(desk, { emit() {}, clock: { minute: () => 27000, address: () => "07:30" } });
  desk.readAddress();
  return [desk, location];
}

test("the address holds the whole view, whatever its names are made of", () => {
  const [desk, location] = open("/?other=kept");
  desk.go({ train: "a&b=#ü +" });
  desk.addAction("cancel", { trip_id: "%3A &#" });
  assert.deepEqual(desk.scenario(), { format: 1, date: "2026-03-10", known_at: "07:30", cancel: [{ trip_id: "%3A &#" }] });
  assert.equal(location.searchParams.get("other"), "kept");
  assert.deepEqual(open(location.href)[0].view, desk.view);
});

test("a mangled scenario counts as none", () => {
  const [desk] = open();
  for (const text of ["{", "[]", "7", "null", null]) assert.deepEqual(desk.scenario(text), {});
});

test("an action may replace another, and undo goes back a step at a time", () => {
  const [desk] = open();
  desk.addAction("cancel", { trip_id: "T1" });
  desk.addAction("cancel", { trip_id: "T1", to_stop: "B" }, (other) => other.trip_id === "T1");
  assert.deepEqual(desk.scenario().cancel, [{ trip_id: "T1", to_stop: "B" }]);
  desk.commands.undo();
  assert.deepEqual(desk.scenario().cancel, [{ trip_id: "T1" }]);
  desk.commands.undo();
  assert.equal(desk.view.scenario, null);
});

test("a double click removes one of two equal delays, and nothing is left after the last", () => {
  const [desk] = open();
  const delay = { trip_id: "T1", minutes: 5 };
  const remove = () => desk.commands.remove({ list: "delay", index: "0" });
  desk.addAction("delay", delay);
  desk.addAction("delay", delay);
  desk.answer = { scenario: desk.view.scenario };
  remove();
  remove();
  assert.deepEqual(desk.scenario().delay, [delay]);
  desk.answer = { scenario: desk.view.scenario };
  remove();
  assert.equal(desk.view.scenario, null);
});
