// The day's trains and links, from dashboard/pages/desk/network_data.py, with a scenario's changes laid over them.
(() => {
  const { desk, tr } = turnout;
  const places = (seats, share) => Math.floor(share * seats + 1e-9);

  /** Web Mercator at zoom 0. A layer multiplies by the zoom's scale, which is far quicker than projecting again. @returns {Pair} */
  function project(lat, lon) {
    const { x, y } = L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0);
    return [x, y];
  }

  class Network {
    /** @param {NetworkData} data */
    constructor({ stations, links, chains, runs }) {
      this.stations = stations.map(([id, name, lat, lon, weight], index) => {
        return { index, id, name, weight, point: lat === null ? null : project(lat, lon) };
      });
      this.links = links.map(([from, to, bends = []]) => {
        const points = [this.stations[from].point, ...bends.map((bend) => project(...bend)), this.stations[to].point];
        return { from, to, points };
      });
      this.linkAt = new Map(this.links.map((link, index) => [this.pair(link.from, link.to), index]));
      this.chains = new Map(chains.map((chain) => [this.pair(chain[0], chain.at(-1)), chain]));
      this.ways = new Map();
      this.planned = runs;
      this.change(null);
    }

    pair(from, to) {
      return from * this.stations.length + to;
    }

    change(overlay) {
      this.scale = overlay?.load_scale ?? desk.config.load_scale;
      this.byKey = new Map([...this.planned, ...(overlay?.runs ?? [])].map((run) => [run.key, run]));
      this.runs = [...this.byKey.values()];
    }

    /** From one stop to the next: `points`, the distance `along` them, and `lanes` (twice a link's index, plus 1 backwards). */
    way(from, to) {
      if (!this.ways.has(this.pair(from, to))) this.ways.set(this.pair(from, to), this.trace(from, to));
      return this.ways.get(this.pair(from, to));
    }

    trace(from, to) {
      const chain = this.chains.get(this.pair(from, to)) ?? this.chains.get(this.pair(to, from))?.toReversed() ?? [from, to];
      if (chain.some((station) => !this.stations[station].point)) return { points: [], along: [], lanes: [] };
      const points = [this.stations[from].point];
      const lanes = [];
      chain.slice(1).forEach((next, i) => {
        const backwards = chain[i] > next;
        const index = this.linkAt.get(backwards ? this.pair(next, chain[i]) : this.pair(chain[i], next));
        if (index === undefined) return points.push(this.stations[next].point);
        lanes.push(2 * index + Number(backwards));
        points.push(...(backwards ? this.links[index].points.toReversed() : this.links[index].points).slice(1));
      });
      let total = 0;
      const along = points.map(([x, y], i) => (total += i && Math.hypot(x - points[i - 1][0], y - points[i - 1][1])));
      return { points, along, lanes };
    }

    section(run, index) {
      return this.way(run.stations[index], run.stations[index + 1]);
    }

    /** An index into the server's load scale, whose last step is the hard limit. Unlimited seats are null. */
    level(load, seats) {
      return seats === null ? turnout.server.levels.noLimit : 1 + this.scale.findLastIndex((share) => load > places(seats, share));
    }

    limit(run, section) {
      const seats = run.seats[section];
      return seats === null ? null : (run.limits?.[section] ?? places(seats, this.scale.at(-1)));
    }

    freePlaces(run, section) {
      return run.seats[section] === null ? null : Math.max(0, this.limit(run, section) - run.load[section]);
    }

    stopName(run, call) {
      return this.stations[run.stations.at(call)].name;
    }
  }

  /** A run's "arrival" or "departure" times without its delays. */
  desk.scheduled = (run, times) => run[times].map((time, call) => time - (run[times === "arrival" ? "late_in" : "late_out"]?.[call] ?? 0));

  /** "+15" for so many seconds late, "−2" for early, and nothing for on time. */
  desk.lateness = (seconds = 0) => {
    const minutes = Math.round(seconds / 60);
    return minutes ? `${minutes < 0 ? "−" : "+"}${Math.abs(minutes)}` : "";
  };

  /** "15 late", for beside a time that includes the delay, where "+15" would read as still to be added. */
  desk.lateWords = (seconds = 0) => {
    const minutes = Math.round(seconds / 60);
    return minutes > 0 ? tr("{minutes} late", { minutes }) : minutes < 0 ? tr("{minutes} early", { minutes: -minutes }) : "";
  };

  desk.network = null;

  desk.on("open", async () => {
    const { config } = desk;
    desk.network = desk.overlay = null;
    try {
      const response = await fetch(config.network_url);
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      const data = await response.json();
      if (desk.config !== config) return;
      desk.network = new Network(data);
    } catch (error) {
      return desk.say(tr("The timetable could not be loaded ({reason}). Check that Turnout is running, then reload.", { reason: error.message }), "bad");
    }
    desk.network.change(desk.overlay);
    desk.emit("network");
  });

  desk.on("overlay", () => {
    desk.network?.change(desk.overlay);
    if (desk.network) desk.emit("network");
  });
})();
