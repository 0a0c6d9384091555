// Physical trains: portions that run coupled, and the pieces of a train that the feed has cut into several trips.
(() => {
  const { desk } = turnout;
  const isCancelled = (run, section) => Boolean(run.cancelled?.includes(section));
  const stopId = (run, call) => desk.network.stations[run.stations[call]].id;
  const lastCall = (run) => run.stations.length - 1;
  const known = (keys = []) => keys.map((key) => desk.network.byKey.get(key)).filter(Boolean);

  /** The other portions on a section, each with its own number for that section. @param {Run} run */
  function portions(run, section) {
    const found = (run.coupled?.[section] ?? []).map(([key, theirs]) => ({ run: desk.network.byKey.get(key), section: theirs }));
    return found.filter((portion) => portion.run);
  }

  /** Those that share its fate there: a portion that is cancelled alone is no part of the train. */
  const along = (run, section) => portions(run, section).filter((other) => isCancelled(other.run, other.section) === isCancelled(run, section));

  /** @param {Run} run @returns {Run} */
  function addUp(run) {
    const total = (read) =>
      run.load.map((_, section) => {
        const values = [{ run, section }, ...along(run, section)].map((portion) => read(portion.run, portion.section));
        return values.includes(null) ? null : values.reduce((a, b) => a + b);
      });
    const limit = (one, section) => desk.network.limit(one, section);
    const [load, seats] = ["load", "seats"].map((field) => total((one, section) => one[field][section]));
    return { ...run, label: run.name, load, seats, planned: total((one, section) => (one.planned ?? one.load)[section]), limits: total(limit) };
  }

  const sums = new WeakMap(); // for each state of the network, which has its own list of runs

  /** The action that names part of a run. */
  const nameStretch = (run, from, to) => ({ ...desk.nameCall(run, from), ...((to < lastCall(run) || run.rest) && { to_stop: stopId(run, to) }) });

  /** The stretches of other portions that ride along between two calls. */
  function coupledBetween(run, from, to) {
    const stretches = [];
    for (let section = from; section < to; section++) {
      for (const other of portions(run, section)) {
        const before = stretches.find((stretch) => stretch.run === other.run && stretch.to === other.section);
        if (before) before.to++;
        else stretches.push({ run: other.run, from: other.section, to: other.section + 1 });
      }
    }
    return stretches;
  }

  /** A run from one of its calls to its end, and the pieces of its train that set out from then on. */
  function toTheEnd(run, from) {
    const leaves = (piece, call) => desk.scheduled(piece, "departure")[call];
    const later = known(run.pieces).filter((piece) => piece.key !== run.key && leaves(piece, 0) >= leaves(run, from));
    return [{ run, from, to: lastCall(run) }, ...later.map((piece) => ({ run: piece, from: 0, to: lastCall(piece) }))];
  }

  desk.trains = {
    whole(run) {
      if (!run.coupled) return run;
      if (!sums.has(desk.network.runs)) sums.set(desk.network.runs, new Map());
      const made = sums.get(desk.network.runs);
      if (!made.has(run)) made.set(run, addUp(run));
      return made.get(run);
    },
    standsForTrain(run, section, preferred) {
      const rank = (one) => (one.key === preferred ? "" : `${Number(Boolean(one.leader))}${one.key}`);
      return !run.coupled || along(run, section).every((other) => rank(run) < rank(other.run));
    },
    /** A portion that is cancelled alone, or left to run alone, goes by its own name. */
    nameAsItRuns: (run) => (run.load.some((_, section) => along(run, section).length) || !run.coupled ? desk.trains.whole(run) : run).label,
    keyOf: (key) => desk.network?.byKey.get(key)?.leader ?? key,
    ends(run) {
      const pieces = run.pieces ? known(run.pieces) : [run];
      const last = pieces.reduce((latest, piece) => (piece.arrival.at(-1) > latest.arrival.at(-1) ? piece : latest), run);
      return [desk.network.stopName(pieces[0], 0), desk.network.stopName(last, -1)];
    },
    others(run) {
      const coupled = Object.values(run.coupled ?? {}).flatMap((section) => section.map(([key]) => key));
      return known([...new Set([...(run.pieces ?? []), ...coupled])].filter((key) => key !== run.key));
    },
    cancellation({ run, from, to }) {
      const own = to === lastCall(run) ? toTheEnd(run, from) : [{ run, from, to }];
      const coupled = own.flatMap((part) => coupledBetween(part.run, part.from, part.to));
      const actions = (parts) => parts.map((part) => nameStretch(part.run, part.from, part.to));
      return { own: actions(own), coupled: actions(coupled), portions: [...new Set(coupled.map((part) => part.run.label))] };
    },
  };
})();
