import assert from "node:assert/strict";
import { test } from "node:test";
import { loadNetwork } from "./load.js";

// Along the equator, A to D are a third of a unit apart, about 52 km. N lies beside the line, and F far from it.
//        F
//        N
//   A    B    C    D
const UNIT = 40075 / 256;
const place = (id, x, y = 0) => [id, id, 128 + y, x, 1];
const [A, B, C, D, N, F, NOWHERE] = [0, 1, 2, 3, 4, 5, 6];
const railway = {
  stations: [place("A", 0), place("B", 1 / 3), place("C", 2 / 3), place("D", 1), place("N", 1 / 3, 0.05), place("F", 1 / 3, 0.3), ["X", "<b>X", null, null, 1]],
  links: [[A, B], [B, C], [C, D], [A, N], [C, N], [A, F], [C, F]],
  chains: [[A, B, C], [A, B, C, D]],
};

function run(key, stations, minutes, more = {}) {
  const times = (end) => minutes.map((call) => 60 * [call].flat().at(end));
  const sections = stations.slice(1);
  return { key, label: key, stations, arrival: times(0), departure: times(-1), load: sections.map(() => 5), seats: sections.map(() => 10), ...more };
}

async function open(...runs) {
  const desk = await loadNetwork({ ...railway, runs }, [0.65, 1, 1.2], undefined, ["trains", "diagram_corridor", "diagram_labels", "diagram_scene"]);
  function pointToSegmentDistance([x, y], [x0, y0], [x1, y1]) {
    const share = Math.max(0, Math.min(1, ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1)));
    return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
  }
  Object.assign(globalThis.L, { point: (point) => point, LineUtil: { pointToSegmentDistance } });
  return Object.assign(desk, { clock: { now: () => 0 }, selected: () => null });
}

/** Each stroke as "minute@station ...", counting stations from the corridor's start. */
const drawn = (strokes) => strokes.map(({ points }) => points.map(([time, km]) => `${Math.round(time / 60)}@${+((3 * km) / UNIT).toFixed(2)}`).join(" "));

const express = run("express", [A, D], [0, 60]);

test("an express's corridor has the stations that it passes", async () => {
  const { stops } = (await open(express)).corridorOf(express);
  assert.deepEqual(stops.map(({ station, km, calls }) => [station, Math.round(km), calls]), [[A, 0, true], [B, 52, false], [C, 104, false], [D, 157, true]]);
});

test("trains run along it both ways, halt, and are cut where they leave it", async () => {
  const desk = await open();
  const back = run("back", [D, C, B], [0, [20, 25], 45]);
  assert.deepEqual(drawn(desk.corridorOf(express).strokes(back)), ["0@3 20@2", "20@2 25@2 45@1"]);
  assert.deepEqual(drawn(desk.corridorOf(back).strokes(express)), ["20@2 40@1 60@0"]);
});

test("a parallel line counts as the corridor, and one through another region does not", async () => {
  const corridor = (await open()).corridorOf(express);
  assert.deepEqual(drawn(corridor.strokes(run("near", [A, N, C], [0, 30, 60]))), ["0@0 30@1", "30@1 30@1 60@2"]);
  assert.deepEqual(drawn(corridor.strokes(run("far", [A, F, C, D], [0, 30, 60, 80]))), ["60@2 80@3"]);
});

test("a train that turns back, or calls at a station without a position, is one falling line", async () => {
  const desk = await open();
  const [shuttle, lost] = [run("shuttle", [A, B, C, B, A], [0, 10, 20, 30, 40]), run("lost", [A, NOWHERE, B], [0, 30, 45])];
  assert.deepEqual(drawn(desk.corridorOf(shuttle).strokes(shuttle)).map((line) => line.split(" ").at(-1)), ["10@1", "20@2", "30@3", "40@4"]);
  assert.deepEqual(desk.corridorOf(lost).strokes(lost).map(({ points }) => Math.round(points.at(-1)[1])), [40, 60]);
});

test("a plan shows who takes the passengers, late running, the closure and the stranded", async () => {
  const desk = await open(express);
  const runs = [
    { ...express, cancelled: [0], planned: [9], load: [0] },
    run("next", [A, B, C, F], [30, [50, 60], 80, 100], { planned: [5, 5, 5], load: [5, 13, 8], late_in: [0, 0, 600, 600], late_out: [0, 600, 600, 600] }),
  ];
  desk.network.change((desk.overlay = { runs, closed: [[B, D, 0, 1800], [A, F, 0, 1800]], stranded: [[B, 4], [F, 2]] }));
  const scene = desk.diagramScene(desk.diagramSubject());
  const [own, next] = scene.trains;
  assert.deepEqual([own.name, own.own, own.strokes[0].cancelled], ["express", true, true]);
  assert.deepEqual(next.strokes.map(({ level, gain, late }) => [level, gain, late]), [[0, 0, 0], [3, 8, 600]]);
  assert.deepEqual(drawn(next.scheduled.map((points) => ({ points }))), ["50@1 50@1 70@2"]);
  assert.deepEqual(scene.exits.map(({ gain, point }) => [gain, point[0] / 60]), [[3, 80]]);
  assert.deepEqual(scene.closed.map(({ km }) => km.map(Math.round)), [[52, 157]]);
  assert.deepEqual(scene.stranded.map(({ km, passengers }) => [Math.round(km), passengers]), [[52, 4]]);
});

test("the first sight reaches to the train that takes most of the passengers, however late it leaves", async () => {
  const desk = await open(express);
  const relief = (key, leaves, load) => run(key, [A, B], [leaves, leaves + 20], { planned: [0], load: [load] });
  desk.network.change((desk.overlay = { runs: [{ ...express, cancelled: [0] }, relief("many", 240, 8), relief("few", 400, 1)] }));
  assert.deepEqual(desk.diagramScene(desk.diagramSubject()).sight.time.map((time) => time / 60), [-30, 255]);
});

test("where names crowd, the station at which the train ends keeps its own, and names stay text", async () => {
  const cut = run("cut", [NOWHERE, A, B, C, D], [0, 40, 60, 80, 100], { cancelled: [3] });
  const desk = await open(cut);
  const scene = desk.diagramScene(cut);
  const frame = { height: 30, pixel: ([, km]) => [0, (30 * km) / scene.corridor.length / 1.01] };
  assert.deepEqual(desk.diagramLabels.stations(scene, frame).ticktext, ["<b>C</b>", "<b>&lt;b&gt;X</b>"]);
});
