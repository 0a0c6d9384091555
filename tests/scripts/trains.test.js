import assert from "node:assert/strict";
import { test } from "node:test";
import { loadNetwork } from "./load.js";

const run = (key, stations, fields) => {
  const times = stations.map((station) => 600 * station);
  const sections = stations.slice(1);
  return { key, trip: key, label: key, date: "2026-03-10", stations, arrival: times, departure: times, load: sections.map(() => 4), seats: sections.map(() => 10), ...fields };
};

// X and Y are coupled from B to D. X goes on from there as the trip Z.
const x = run("X", [0, 1, 2, 3], { name: "X + Y", coupled: { 1: [["Y", 0]], 2: [["Y", 1]] }, pieces: ["X", "Z"] });
const y = run("Y", [1, 2, 3, 5], { name: "Y + X", leader: "X", coupled: { 0: [["X", 1]], 1: [["X", 2]] } });
const z = run("Z", [3, 4], { leader: "X", pieces: ["X", "Z"] });
const railway = { stations: [..."ABCDEF"].map((id, n) => [id, id, n, n, 1]), runs: [x, y, z] };
const open = () => loadNetwork(railway, [0.65, 1, 1.2], undefined, ["trains", "train_card"]);

test("coupled portions add up, and one of them stands for the train", async () => {
  const { trains, network } = await open();
  const whole = trains.whole(x);
  assert.deepEqual([whole.label, whole.load, whole.seats, network.freePlaces(whole, 1)], ["X + Y", [4, 8, 8], [10, 20, 20], 16]);
  assert.deepEqual([trains.standsForTrain(x, 1), trains.standsForTrain(y, 0), trains.standsForTrain(y, 2)], [true, false, true]);
  assert.deepEqual([trains.standsForTrain(x, 1, "Y"), trains.standsForTrain(y, 0, "Y")], [false, true]);
  assert.deepEqual([trains.ends(z), ["X", "Y", "Z"].map(trains.keyOf)], [["A", "E"], ["X", "X", "X"]]);
});

test("a portion that is cancelled alone leaves the other as the train", async () => {
  const { trains, network } = await open();
  network.change({ load_scale: [0.65, 1, 1.2], runs: [{ ...x, cancelled: [0, 1, 2] }] });
  assert.deepEqual([trains.whole(y).seats, trains.standsForTrain(y, 0)], [[10, 10, 10], true]);
});

test("a cancellation takes in later pieces, and coupled portions on the shared sections", async () => {
  const { trains } = await open();
  assert.deepEqual(trains.cancellation({ run: x, from: 2, to: 3 }), {
    own: [{ trip_id: "X", from_stop: "C" }, { trip_id: "Z" }],
    coupled: [{ trip_id: "Y", from_stop: "C", to_stop: "D" }],
    portions: ["Y"],
  });
  assert.deepEqual(trains.cancellation({ run: x, from: 0, to: 1 }), { own: [{ trip_id: "X", to_stop: "B" }], coupled: [], portions: [] });
});
