import assert from "node:assert/strict";
import { test } from "node:test";
import { loadDesk } from "./load.js";

const HOUR = 3600;

test("GTFS times are written and read, also past midnight", () => {
  const { time } = loadDesk(["time"]);
  for (const [text, seconds] of Object.entries({ "00:00": 0, "08:05": 29100, "25:10:07": 90607, "100:00": 360000 })) {
    assert.deepEqual([time.parse(text), time.gtfs(seconds)], [seconds, text]);
  }
  for (const text of ["8", "08:60", "-1:00", "08:05 ", "", null, undefined]) assert.equal(time.parse(text), null);
});

test("people see the day, and may type a time in several ways", () => {
  const { time } = loadDesk(["time"]);
  assert.deepEqual([-600, 29159, 90600].map(time.show), ["23:50 (-1)", "08:05", "01:10 (+1)"]);
  for (const text of ["8:05", "0805", "805", " 08.05 "]) assert.equal(time.read(text), 29100);
  for (const text of ["25:10", "01:10 (+1)", "1:10+1"]) assert.equal(time.read(text), 90600);
  for (const text of ["", "noon", "8:75", "8:5"]) assert.equal(time.read(text), null);
});

test("on the night when clocks go forward, the wall clock is behind until the change", () => {
  const { time } = loadDesk(["time"], { wall: { first_hour: 0, shifts: [-HOUR, -HOUR, -HOUR, 0] } });
  assert.deepEqual([2.5 * HOUR, 3 * HOUR, 12 * HOUR].map(time.show), ["01:30", "03:00", "12:00"]);
  assert.deepEqual(["01:30", "03:00"].map(time.read), [2.5 * HOUR, 3 * HOUR]);
});
