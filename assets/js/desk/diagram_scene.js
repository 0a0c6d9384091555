// What the time-distance diagram shows, in seconds and kilometres: trains, closures, and where passengers go or are stranded.
(() => {
  const { desk } = turnout;
  const HOUR = 3600;
  const MOST_HOURS = 8; // at first sight; more would make the lines too steep to follow

  const aboard = (run, section) => (run.planned ?? run.load)[section];

  /** The selected train; without one, the train that the scenario hits hardest. */
  desk.diagramSubject = () => {
    const hit = (run) => Math.max(0, ...(run.cancelled ?? []).map((section) => 1 + aboard(run, section)), ...(run.late_in ?? []).map((late) => late / HOUR));
    return desk.selected() ?? desk.overlay?.runs.filter(hit).sort((a, b) => hit(b) - hit(a))[0] ?? null;
  };

  /** @param {DeskCorridor} corridor @param {Run} run @param {Run} subject @returns {DiagramTrain} */
  function train(corridor, run, subject) {
    const whole = desk.trains.whole(run);
    const ours = ({ section }) => desk.trains.standsForTrain(run, section, subject.key);
    const strokes = corridor.strokes(run).filter(ours).map(({ section, points }) => ({
      section,
      points,
      level: desk.network.level(whole.load[section], whole.seats[section]),
      cancelled: Boolean(run.cancelled?.includes(section)),
      gain: Math.max(0, whole.load[section] - aboard(whole, section)),
      late: run.late_in?.[section + 1] ?? 0,
    }));
    const planned = run.late_in ? corridor.strokes({ stations: run.stations, arrival: desk.scheduled(run, "arrival"), departure: desk.scheduled(run, "departure") }) : [];
    const late = planned.filter(({ section }) => ours({ section }) && (run.late_out[section] || run.late_in[section + 1]));
    return { run, name: desk.trains.nameAsItRuns(run), strokes, scheduled: late.map(({ points }) => points), own: run.key === subject.key || Boolean(subject.pieces?.includes(run.key)) };
  }

  /** Where a train takes rerouted passengers away from the corridor. @param {DeskCorridor} corridor @param {DiagramTrain} train */
  function exits(corridor, { run, strokes }, subject) {
    if (!run.planned) return [];
    const whole = desk.trains.whole(run);
    return run.load.flatMap((_, section) => {
      const gain = whole.load[section] - aboard(whole, section);
      const km = corridor.places.get(run.stations[section])?.[0];
      const away = km !== undefined && !strokes.some((stroke) => stroke.section === section) && desk.trains.standsForTrain(run, section, subject.key);
      return gain > 0 && away ? [{ run, section, gain, point: [run.departure[section], km] }] : [];
    });
  }

  /** @param {DeskCorridor} corridor */
  function closures(corridor) {
    return (desk.overlay?.closed ?? []).flatMap(([from, to, start, end]) => {
      const places = corridor.strokes({ stations: [from, to], arrival: [0, 0], departure: [0, 0] }).flatMap(({ points }) => points.map(([, km]) => km));
      const ends = places.length ? places : [from, to].map((station) => corridor.places.get(station)?.[0]);
      return ends.includes(undefined) ? [] : [{ time: [start, end], km: [Math.min(...ends), Math.max(...ends)] }];
    });
  }

  /** When the last of the trains that take many passengers sets out with them. @param {DiagramTrain[]} trains */
  function lastRelief(trains) {
    const strokes = trains.flatMap((train) => train.strokes.filter(({ gain }) => gain));
    const most = Math.max(0, ...strokes.map(({ gain }) => gain));
    return Math.max(-Infinity, ...strokes.filter(({ gain }) => gain >= most / 2).map(({ points }) => points[0][0]));
  }

  /** The hours and kilometres to show first: what the scenario does to the train, else its run from about now on. */
  function firstSight(corridor, trains, closed) {
    const strokes = trains.filter(({ own }) => own).flatMap((train) => train.strokes);
    const hit = strokes.filter(({ cancelled, late }) => cancelled || late);
    const points = (hit.length ? hit : strokes).flatMap((stroke) => stroke.points);
    if (closed.length && !hit.length && points.every(([time]) => time < desk.knownAt())) {
      const start = Math.min(...closed.map(({ time }) => time[0])) - HOUR; // the train's run is over, so the closure is what matters
      return { time: [start, start + (MOST_HOURS / 2) * HOUR], km: [0, corridor.length] };
    }
    const times = [...points.map(([time]) => time), ...(hit.length ? closed.flatMap(({ time }) => time) : [])];
    const [first, last] = times.length ? [Math.min(...times), Math.max(...times)] : [desk.clock.now(), desk.clock.now()];
    const margin = Math.min(HOUR, Math.max(HOUR / 2, (last - first) / 4));
    const end = hit.length ? Math.max(last + 2 * margin, lastRelief(trains) + margin / 2) : last + margin;
    const start = Math.max(first - margin, hit.length ? -Infinity : Math.min(desk.clock.now() - HOUR, end - MOST_HOURS * HOUR));
    const places = hit.length ? [...points.map(([, km]) => km), ...closed.flatMap(({ km }) => km)] : [0, corridor.length];
    const around = Math.max(corridor.length / 6, 40);
    return {
      time: [start, Math.min(end, start + MOST_HOURS * HOUR)],
      km: [Math.max(0, Math.min(...places) - around), Math.min(corridor.length, Math.max(...places) + around)],
    };
  }

  desk.diagramScene = (subject) => {
    const corridor = desk.corridorOf(subject);
    const { network } = desk;
    const near = (run) => run.stations.some((station, call) => corridor.places.has(station) || (call > 0 && passes(run.stations[call - 1], station)));
    const passes = (from, to) => network.way(from, to).lanes.some((lane) => corridor.places.has(network.links[lane >> 1].from));
    const runs = network.byKey.has(subject.key) ? network.runs : [...network.runs, subject];
    const met = runs.filter(near).map((run) => train(corridor, run, subject));
    const trains = met.filter(({ strokes }) => strokes.length);
    const closed = closures(corridor);
    const stranded = (desk.overlay?.stranded ?? []).filter(([station]) => corridor.places.has(station));
    return /** @type {DiagramScene} */ ({
      corridor,
      trains,
      closed,
      exits: met.flatMap((one) => exits(corridor, one, subject)),
      stranded: stranded.map(([station, passengers]) => ({ km: corridor.places.get(station)[0], passengers })),
      sight: firstSight(corridor, trains, closed),
    });
  };
})();
