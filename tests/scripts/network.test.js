import assert from "node:assert/strict";
import { test } from "node:test";
import { loadNetwork } from "./load.js";

const run = { key: "T1", stations: [2, 0], arrival: [600, 1500], departure: [660, 1500], load: [11], seats: [10], late_out: [60, 0] };
const railway = {
  stations: [["A", "A", 0, 0, 1], ["B", "B", 0, 6, 1], ["C", "C", 2, 6, 1], ["D", "D", null, null, 1]],
  links: [[0, 1, [[4, 3]]], [1, 2, []]],
  chains: [[0, 1, 2]],
  runs: [run],
};

test("an express follows the links of the stations it passes, in either direction", async () => {
  const { network } = await loadNetwork(railway, [0.65, 1, 1.2]);
  assert.deepEqual(network.way(0, 2), { points: [[0, 0], [3, 4], [6, 0], [6, 2]], along: [0, 5, 10, 12], lanes: [0, 2] });
  assert.deepEqual(network.section(run, 0), { points: [[6, 2], [6, 0], [3, 4], [0, 0]], along: [0, 2, 7, 12], lanes: [3, 1] });
  assert.deepEqual(network.way(0, 3).points, []);
});

test("a scenario's runs and hard limit lie over the day, and go again", async () => {
  const { network } = await loadNetwork(railway, [0.65, 1, 1.2]);
  const seen = () => [network.runs.map(({ load }) => load[0]), network.level(13, 10), network.freePlaces(run, 0)];
  network.change({ load_scale: [0.65, 1, 1.5], runs: [{ ...run, load: [3] }, { ...run, key: "extra-1" }] });
  assert.deepEqual(seen(), [[3, 11], 2, 4]);
  network.change(null);
  assert.deepEqual(seen(), [[11], 3, 1]);
});

test("delays are taken out of a schedule, and put into words", async () => {
  const desk = await loadNetwork(railway, []);
  assert.deepEqual([desk.scheduled(run, "departure"), desk.scheduled(run, "arrival")], [[600, 1500], run.arrival]);
  assert.deepEqual([900, -120, 20, undefined].map(desk.lateness), ["+15", "−2", "", ""]);
  assert.deepEqual([900, -120, 20].map(desk.lateWords), ["15 late", "2 early", ""]);
});
