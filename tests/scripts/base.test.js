import assert from "node:assert/strict";
import { test } from "node:test";
import { Linter } from "eslint";
import lintRules from "./eslint.config.js";
import { load } from "./load.js";

test("English needs no catalogue, and a field's text is never read as a placeholder", () => {
  const { tr, trn } = load([]);
  assert.equal(tr("{train} has {seats} seats {{free}}.", { train: "$& {seats}", seats: 1200 }), "$& {seats} has 1,200 seats {free}.");
  assert.deepEqual([0, 1, 2000].map((n) => trn("{n} train", "{n} trains", n)), ["0 trains", "1 train", "2,000 trains"]);
  assert.equal(tr("constructor"), "constructor");
});

test("the linter refuses a message that is put together", () => {
  const faults = (code) => new Linter().verify(code, lintRules, "assets/js/any.js").map(({ ruleId }) => ruleId);
  for (const code of ["tr(`To ${a}`)", 'turnout.tr("To " + a)', 'tr(a ? "b" : "c")', 'trn("One", `${n} more`, n)']) { // eslint-disable-line no-template-curly-in-string
    assert.deepEqual(faults(code), ["no-restricted-syntax"], code);
  }
  assert.deepEqual(faults('turnout.trn("One to {a}", "{n} to {a}", n, { a })'), []);
});

test("what rounds to nothing has no minus sign", () => {
  const { number } = load(["cells"], { React: {} });
  assert.deepEqual([-0.4, -0.6, 1234.5].map(number), ["0", "-1", "1,235"]);
  assert.deepEqual([-0.4, -0.6, null].map((value) => globalThis.dashAgGridFunctions.signed(value, " min")), ["+0 min", "−1 min", ""]);
});

test("a page is known by its path within the prefix", () => {
  const location = {};
  const turnout = load([], { location });
  turnout.server.prefix = "/rail";
  const pages = ["/rail", "/rail/", "/rail/training/", "/railway", "/risk"].map((pathname) => (Object.assign(location, { pathname }), turnout.page()));
  assert.deepEqual(pages, ["/", "/", "/training", "/railway", "/risk"]);
  assert.equal(turnout.address("/risk"), "/rail/risk");
});
