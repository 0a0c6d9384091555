// The second sheet: an arrow for each train under way. Fuller trains are larger as well as hotter in colour.
(() => {
  const { desk } = turnout;
  const { map } = desk;
  const { roomy, noLimit } = turnout.server.levels;
  const SIZES = [3.7, 4.6, 5.8, 7, 2.6]; // for each level of the load scale
  const KEEP_RIGHT = 3.2; // pixels, so that trains pass each other
  const CROWD = 350; // with more trains in sight than this, all shrink
  const CLEAR_OF_COUNT = 22; // pixels; the number of stranded passengers matters more than the selected train's ring

  map.trains = []; // as last drawn: { run, section, point, heading, level }

  /** @type {(run: Run, now: number, aside: number) => TrainOnMap | null} */
  function locate(run, now, aside) {
    if (now < run.departure[0] || now > run.arrival.at(-1)) return null;
    let section = 0;
    while (section < run.load.length - 1 && run.arrival[section + 1] <= now) section++;
    if (run.cancelled?.includes(section) || !desk.trains.standsForTrain(run, section, desk.selected()?.key)) return null;
    const { points, along } = desk.network.section(run, section);
    if (points.length < 2) return null;
    const [leaves, arrives] = [run.departure[section], run.arrival[section + 1]];
    const distance = along.at(-1) * Math.min(1, Math.max(0, (now - leaves) / (arrives - leaves || 1)));
    let next = 1;
    while (next < points.length - 1 && along[next] < distance) next++;
    const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
    const share = (distance - along[next - 1]) / (along[next] - along[next - 1] || 1);
    const heading = Math.atan2(y1 - y0, x1 - x0);
    /** @type {Pair} */
    const point = [x0 + share * (x1 - x0) - aside * Math.sin(heading), y0 + share * (y1 - y0) + aside * Math.cos(heading)];
    const { load, seats } = desk.trains.whole(run);
    return { run, section, point, heading, level: desk.network.level(load[section], seats[section]) };
  }

  /** @type {DeskMap["arrows"]} */
  function arrows(pen, trains, size, fill, stroke, width) {
    const { context } = pen;
    context.beginPath();
    for (const { point, heading } of trains) {
      const [x, y] = pen.at(point);
      const [dx, dy] = [size * Math.cos(heading), size * Math.sin(heading)];
      context.moveTo(x + 1.25 * dx, y + 1.25 * dy);
      context.lineTo(x - 0.9 * dx - 0.85 * dy, y - 0.9 * dy + 0.85 * dx);
      context.lineTo(x - 0.45 * dx, y - 0.45 * dy);
      context.lineTo(x - 0.9 * dx + 0.85 * dy, y - 0.9 * dy - 0.85 * dx);
      context.closePath();
    }
    pen.finish(fill, stroke, width);
  }

  map.arrows = arrows;

  map.painters.trains = (pen) => {
    const now = desk.clock.now();
    const { colours } = map;
    const inSight = (train) => train && pen.view.contains(pen.at(train.point));
    map.trains = desk.network.runs.map((run) => locate(run, now, KEEP_RIGHT / pen.scale)).filter(inSight);
    const limited = map.trains.filter(({ level }) => level !== noLimit).length;
    const crowded = limited > 2 * CROWD; // then only the fuller trains are outlined
    const scale = Math.max(0.5, Math.min(1, Math.sqrt(CROWD / limited))) * (map.hasPlan() ? 0.75 : 1);
    pen.context.globalAlpha = map.hasPlan() ? 0.3 : desk.selected() ? 0.7 : 1;
    for (const level of new Set([noLimit, ...SIZES.keys()])) {
      const trains = map.trains.filter((train) => train.level === level);
      // Small batches: the time to fill one path grows faster than its length.
      for (let i = 0; i < trains.length; i += 16) {
        arrows(pen, trains.slice(i, i + 16), SIZES[level] * scale, colours.load[level], level === noLimit || (crowded && level === roomy) ? colours.land : colours.outline, 0.7 * scale);
      }
    }
    if (desk.overlay || map.notes.length) map.sheets.notes?._redraw(); // in this frame, to keep up with their trains
    const selected = map.trains.find(({ run }) => run === desk.selected());
    const stranded = (desk.overlay?.stranded ?? []).map(([station]) => desk.network.stations[station].point);
    const hidesCount = selected && stranded.some((point) => point && pen.apart(point, selected.point) < CLEAR_OF_COUNT);
    markSelected(hidesCount ? null : selected);
  };

  // A marker, so that it lies above the stations' names.
  const arrow = turnout.element("span", { class: "swatch arrow" });
  const icon = L.divIcon({ className: "selected-train", html: arrow, iconSize: [24, 24] });
  const marker = L.marker([0, 0], { icon, interactive: false, keyboard: false });

  function markSelected(train) {
    map.ring = train?.point;
    if (!train) return marker.remove();
    marker.setLatLng(map.leaflet.unproject(train.point, 0)).addTo(map.leaflet);
    arrow.style.setProperty("--colour", `var(--load-${train.level})`);
    arrow.style.rotate = `${train.heading}rad`;
  }

  desk.on("clock", () => map.repaint("trains"));
})();
