// The line of the time-distance diagram: one train's stations by distance, and where other trains run along it.
(() => {
  const { desk } = turnout;
  const KM_AT_EQUATOR = 40075 / 256; // of one unit of the map at zoom 0
  const KM_PER_SECOND = 80 / 3600; // stands in where a station has no position
  const SHORTEST_KM = 0.1;
  // Another way between two of its stations counts as the corridor if it is not much longer and keeps close to it.
  const DETOUR = 1.5;
  const BESIDE_KM = 20;

  const kmPerUnit = ([, y]) => KM_AT_EQUATOR / Math.cosh(Math.PI * (1 - y / 128));

  function kilometres(from, to) {
    const { points, along } = desk.network.way(from, to);
    return points.length ? along.at(-1) * kmPerUnit(points[0]) : null;
  }

  /** The stations that a section passes and the one where it ends, each with the distance from the one before. */
  function hops(from, to, seconds) {
    const { network } = desk;
    const passed = network.way(from, to).lanes.map((lane) => network.links[lane >> 1][lane % 2 ? "from" : "to"]);
    const stations = [from, ...passed.slice(0, -1), to];
    return stations.slice(1).map((station, i) => ({ station, km: Math.max(SHORTEST_KM, kilometres(stations[i], station) ?? seconds * KM_PER_SECOND) }));
  }

  /** Every station on a run's way, with the distance travelled. `call` has a fraction where it doesn't stop. @param {TimedWay} run */
  function passages(run) {
    const all = [{ station: run.stations[0], km: 0, call: 0 }];
    for (let section = 0; section < run.stations.length - 1; section++) {
      const steps = hops(run.stations[section], run.stations[section + 1], run.arrival[section + 1] - run.departure[section]);
      const length = steps.reduce((sum, { km }) => sum + km, 0);
      const start = all.at(-1).km;
      let gone = 0;
      for (const { station, km } of steps) all.push({ station, km: start + (gone += km), call: section + gone / length });
    }
    return all;
  }

  /** @implements {DeskCorridor} */
  class Corridor {
    /** @param {Run[]} pieces of one train, in their order */
    constructor(pieces) {
      this.stops = [];
      for (const piece of pieces) {
        const last = this.stops.at(-1);
        if (last && last.station !== piece.stations[0]) continue; // a branch
        const way = passages(piece).map(({ station, km, call }) => ({ station, km: km + (last?.km ?? 0), calls: Number.isInteger(call) }));
        this.stops.push(...way.slice(last ? 1 : 0));
      }
      this.length = this.stops.at(-1).km;
      this.places = new Map(); // a train that reverses or goes round passes a station twice
      for (const { station, km } of this.stops) this.places.set(station, [...(this.places.get(station) ?? []), km]);
      this.track = this.stops.slice(1).flatMap(({ station }, i) => desk.network.way(this.stops[i].station, station).points).map((point) => L.point(point));
      this.beside = new Map();
    }

    isBeside(station) {
      const { point } = desk.network.stations[station];
      const near = (end, i) => L.LineUtil.pointToSegmentDistance(L.point(point), this.track[i], end) * kmPerUnit(point) <= BESIDE_KM;
      if (!this.beside.has(station)) this.beside.set(station, !point || this.track.slice(1).some(near));
      return this.beside.get(station);
    }

    /** Where on the corridor the way between two passages lies, if it does. Forwards and unbroken where there is a choice. */
    stretch(from, to, reached) {
      const travelled = to.km - from.km;
      const fits = ([a, b]) => Math.abs(b - a) * DETOUR >= travelled && Math.abs(b - a) <= travelled * DETOUR;
      const merit = ([a, b]) => 2 * Number(b > a) + Number(a === reached);
      const pairs = this.places.get(from.station).flatMap((a) => this.places.get(to.station).map((b) => [a, b]));
      return pairs.filter(fits).sort((one, other) => merit(other) - merit(one))[0];
    }

    /** @type {DeskCorridor["strokes"]} */
    strokes(run) {
      const way = passages(run);
      const shared = [...way.keys()].filter((i) => this.places.has(way[i].station));
      const strokes = [];
      let reached = null;
      shared.slice(1).forEach((end, n) => {
        const [from, to] = [way[shared[n]], way[end]];
        const keepsClose = way.slice(shared[n] + 1, end).every(({ station }) => this.isBeside(station));
        const [a, b] = (keepsClose && this.stretch(from, to, reached)) || [null, null];
        const unbroken = a === reached;
        reached = b;
        if (a === null) return;
        const place = ({ km }) => a + ((b - a) * (km - from.km)) / (to.km - from.km);
        for (let i = shared[n]; i < end; i++) {
          const section = Math.floor(way[i].call);
          const [leaves, arrives] = [run.departure[section], run.arrival[section + 1]];
          const point = (passage) => [leaves + (arrives - leaves) * (passage.call - section), place(passage)];
          const goesOn = i > shared[n] || unbroken;
          if (goesOn && way[i].call > section) strokes.at(-1).points.push(point(way[i + 1]));
          else strokes.push({ section, points: [...(goesOn ? [strokes.at(-1).points.at(-1)] : []), point(way[i]), point(way[i + 1])] });
        }
      });
      return strokes;
    }
  }

  desk.corridorOf = (run) => {
    const pieces = (run.pieces ?? []).map((key) => desk.network.byKey.get(key)).filter(Boolean);
    const whole = pieces.length > 1 && new Corridor(pieces);
    return whole && run.stations.every((station) => whole.places.has(station)) ? whole : new Corridor([run]);
  };
})();
