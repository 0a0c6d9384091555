// Runs some of assets/js without a browser, for tests of the parts that need no page.
import { readFileSync } from "node:fs";
import vm from "node:vm";

// The browsers have it; Node 18 does not.
Array.prototype.toReversed ??= function () {
  return [...this].reverse();
};

const ENGLISH = `window.turnout = { server: {
  locale: "en-GB", messages: {}, plural: (n) => Number(n !== 1), prefix: "", levels: { noLimit: 4 }, stationSuffix: " Hbf$",
} };`;

/** Gives `turnout` after base.js and the named scripts, in a window with these `globals`. */
export function load(scripts, globals = {}, preamble = ENGLISH) {
  const document = { addEventListener() {}, getElementById: () => ({}) };
  Object.assign(globalThis, { window: globalThis, document, addEventListener() {}, ...globals });
  vm.runInThisContext(preamble);
  for (const name of ["base", ...scripts]) {
    const file = new URL(`../../assets/js/${name}.js`, import.meta.url);
    vm.runInThisContext(readFileSync(file, "utf8"), file.pathname);
  }
  return globalThis.turnout;
}

/** An open desk of 10 March 2026 with these of its scripts. */
export function loadDesk(scripts, config = {}, globals = {}, preamble = ENGLISH) {
  const { desk } = load(["_core", ...scripts].map((name) => `desk/${name}`), globals, preamble);
  desk.config = { dataset: null, date: "2026-03-10", wall: { first_hour: 0, shifts: [0] }, ...config };
  return desk;
}

/** The desk's network, made of data as the server sends it. A place's point on the map is its longitude and latitude. */
export async function loadNetwork(data, scale, preamble = ENGLISH, more = []) {
  const L = { latLng: (y, x) => ({ x, y }), CRS: { EPSG3857: { latLngToPoint: (point) => point } } };
  const fetch = async () => ({ ok: true, json: async () => ({ stations: [], links: [], chains: [], runs: [], ...data }) });
  const desk = loadDesk(["network", ...more], { load_scale: scale }, { L, fetch }, preamble);
  await new Promise((resolve) => (desk.on("network", resolve), desk.emit("open")));
  return desk;
}
