// The lowest sheet: links coloured by their load around the clock's time, the plan, and the selected train's way.
(() => {
  const { desk } = turnout;
  const { map } = desk;
  const { noLimit } = turnout.server.levels;
  const WINDOW = 3600; // a link adds up the trains this long before and after the clock
  const STEP = 600; // and does so again when the clock has moved this far
  let totals = null;

  const stepNow = () => Math.round(desk.clock.now() / STEP);

  function addUp() {
    const { network } = desk;
    const [start, end] = [stepNow() * STEP - WINDOW, stepNow() * STEP + WINDOW];
    const lanes = () => new Float64Array(2 * network.links.length);
    const sums = { step: stepNow(), runs: network.runs, start, end, trains: lanes(), load: lanes(), seats: lanes() };
    for (const run of network.runs) {
      if (run.departure[0] > end || run.arrival.at(-1) < start) continue;
      for (let section = 0; section < run.load.length && run.departure[section] <= end; section++) {
        if (run.arrival[section + 1] < start || run.cancelled?.includes(section)) continue;
        for (const lane of network.section(run, section).lanes) {
          if (desk.trains.standsForTrain(run, section)) sums.trains[lane]++;
          if (run.seats[section] === null) continue;
          sums.load[lane] += run.load[section];
          sums.seats[lane] += run.seats[section];
        }
      }
    }
    return sums;
  }

  map.linkTotals = () => (totals?.step === stepNow() && totals.runs === desk.network.runs ? totals : (totals = addUp()));

  /** @param {MapPen} pen */
  function paintLoads(pen) {
    const { network } = desk;
    const { trains, load, seats } = map.linkTotals();
    const most = load.reduce((a, b) => Math.max(a, b), 1);
    const widest = network.links.length > 3000 ? 2 : 4;
    const idle = [];
    const batches = new Map(); // one stroke for each colour and width
    network.links.forEach(({ points }, index) => {
      const [there, back] = [2 * index, 2 * index + 1];
      if (!trains[there] && !trains[back]) return idle.push(points);
      const levels = [there, back].filter((lane) => seats[lane]).map((lane) => network.level(load[lane], seats[lane]));
      const level = levels.length ? Math.max(...levels) : noLimit;
      const width = Math.round(widest * Math.sqrt(Math.max(load[there], load[back]) / most));
      const key = 10 * (level === noLimit ? -1 : level) + width; // fuller links sort last, and so lie on top
      if (!batches.has(key)) batches.set(key, { level, width, lines: [] });
      batches.get(key).lines.push(points);
    });
    pen.lines(idle, map.colours.track, 1);
    pen.context.globalAlpha *= 0.8;
    for (const [, { level, width, lines }] of [...batches].sort(([a], [b]) => a - b)) {
      pen.lines(lines, map.colours.load[level], level === noLimit ? 1 : 0.9 + 0.8 * width);
    }
  }

  /** @param {MapPen} pen @param {Run} run */
  function paintSelected(pen, run) {
    const { network } = desk;
    const ways = run.load.map((_, section) => network.section(run, section).points);
    const running = (section) => !run.cancelled?.includes(section);
    if (map.hasPlan()) return pen.lines(ways.filter((_, section) => running(section)), map.colours.muted, 1.2);
    pen.lines(ways, map.colours.ink, 7);
    ways.forEach((points, section) => pen.lines([points], map.colours.load[network.level(run.load[section], run.seats[section])], 4));
  }

  map.painters.links = (pen) => {
    const run = desk.selected();
    pen.context.globalAlpha = map.hasPlan() ? 0.3 : run ? 0.6 : 1;
    paintLoads(pen);
    pen.context.globalAlpha = 1;
    if (map.hasPlan()) map.paintPlan(pen);
    if (run) for (const part of [...desk.trains.others(run), run]) paintSelected(pen, desk.trains.whole(part));
  };

  desk.on("clock", () => totals?.step !== stepNow() && map.repaint("links"));
})();
