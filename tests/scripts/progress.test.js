import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "./load.js";

function trainee(stored = null) {
  const localStorage = { getItem: () => stored, setItem: (_key, text) => (stored = text) };
  return load(["training/_progress"], { localStorage }).training.progress;
}

test("tries are counted, and the best score stays", () => {
  const progress = trainee("{damaged");
  for (const score of [80, 60]) progress.record("a", "A", score, { seconds: 9 });
  assert.deepEqual(progress.read().results, [{ key: "a", title: "A", best: 80, last: 60, tries: 2, seconds: 9, hinted: false }]);
});

test("an imported file adds the better scores, and a bad one changes nothing", () => {
  const scored = (scores) => {
    const progress = trainee();
    for (const [key, score] of Object.entries(scores)) progress.record(key, key, score, { seconds: 1 });
    return progress;
  };
  const file = scored({ a: 90, b: 10, c: 5 }).exported();
  const progress = scored({ a: 50, b: 50 });
  assert.throws(() => progress.merge(file.replace('"best": 5', '"best": 500')), /damaged/);
  assert.throws(() => progress.merge('{"format": 2}'), /newer Turnout/);
  assert.equal(progress.result("a").best, 50);
  assert.equal(progress.merge(file), 3);
  assert.deepEqual(["a", "b", "c"].map((key) => progress.result(key).best), [90, 50, 5]);
});

test("a best score is known by the sample that it was made on, in a file too", () => {
  const progress = trainee();
  progress.record("a", "A", 80, { seconds: 1 });
  progress.record("a", "A", 60, { seconds: 1, edition: 2 });
  assert.equal(progress.result("a").edition, undefined);
  progress.record("a", "A", 80, { seconds: 1, edition: 2 });
  const file = progress.exported();
  const other = trainee();
  other.merge(file);
  assert.equal(other.result("a").edition, 2);
});
