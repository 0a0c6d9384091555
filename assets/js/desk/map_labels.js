// The third sheet: stations and their names, the most important first, as many as fit; and who is stranded where.
(() => {
  const { desk } = turnout;
  const { map } = desk;
  const HEIGHT = 13;
  const ELBOW_ROOM = 17; // pixels that an ordinary name keeps clear around it
  const DOT_SPACING = 14;
  const RING = 12; // radius of the selected train's marker

  map.stations = []; // those drawn with a dot

  const overlaps = (a, b, gap) => a[0] < b[2] + gap && b[0] < a[2] + gap && a[1] < b[3] + gap && b[1] < a[3] + gap;

  /** Places that legend and controls cover, in the sheet's pixels. @param {MapPen} pen */
  function covered(pen) {
    const frame = map.leaflet.getContainer().getBoundingClientRect();
    const [dx, dy] = [pen.view.min.x - frame.left, pen.view.min.y - frame.top];
    return [...desk.part("map-pane").querySelectorAll(".map-legend, .leaflet-control, .whole-network, .picture")].map((node) => {
      const { left, top, right, bottom } = node.getBoundingClientRect();
      return [left + dx, top + dy, right + dx, bottom + dy];
    });
  }

  /** @param {MapPen} pen @param {Station} station */
  function write(pen, station, taken, { gap, strong, offset = 7 }) {
    const { context, view } = pen;
    const [x, y] = pen.at(station.point);
    const name = turnout.shortStation(station.name);
    context.font = `${strong ? 600 : 500} 11px ${turnout.server.font}`;
    const { width } = context.measureText(name);
    const rise = Math.min(offset, RING + 6); // a badge is wide, but not high
    const corners = [[x + offset, y - 6], [x - offset - width, y - 6], [x - width / 2, y - rise - 12], [x - width / 2, y + rise]];
    const place = corners
      .map(([left, top]) => [left, top, left + width, top + HEIGHT])
      .find((box) => view.contains(L.bounds([box[0], box[1]], [box[2], box[3]])) && !taken.some((other) => overlaps(box, other, gap)));
    if (!place) return false;
    taken.push(place, [x - 3, y - 3, x + 3, y + 3]);
    Object.assign(context, { strokeStyle: map.colours.land, lineWidth: 3.5, fillStyle: strong ? map.colours.ink : map.colours.muted });
    context.strokeText(name, place[0], place[1] + 10);
    context.fillText(name, place[0], place[1] + 10);
    return true;
  }

  /** It says what it counts, unless that would hide one of the `others`. @param {MapPen} pen @param {Station} station */
  function badge(pen, station, passengers, others, taken) {
    const { context } = pen;
    const [x, y] = pen.at(station.point);
    context.font = `650 10.5px ${turnout.server.font}`;
    const worded = turnout.trn("{n} stranded", "{n} stranded", passengers);
    const reach = context.measureText(worded).width + 9;
    const crowded = others.map(({ point }) => pen.at(point)).some(([otherX, otherY]) => Math.abs(otherX - x) < reach && Math.abs(otherY - y) < 17);
    const text = crowded ? turnout.number(passengers) : worded;
    const width = Math.max(17, context.measureText(text).width + 9);
    context.beginPath();
    context.roundRect(x - width / 2, y - 8.5, width, 17, 4);
    pen.finish(map.colours.ink, map.colours.surface, 1.5);
    context.fillStyle = map.colours.surface;
    context.fillText(text, x - context.measureText(text).width / 2, y + 3.7);
    taken.push([x - width / 2, y - 8, x + width / 2, y + 8]);
    return width / 2 + 4;
  }

  map.painters.labels = (pen) => {
    const { network, overlay } = desk;
    const { colours } = map;
    const inSight = (station) => station?.point && pen.view.contains(pen.at(station.point));
    const byWeight = (a, b) => b.weight - a.weight;
    const cancelled = overlay?.cancelled.flat() ?? [];
    const stops = (cancelled.length ? cancelled : (desk.selected()?.stations ?? [])).map((index) => network.stations[index]);
    const ends = [stops[0], stops.at(-1)];
    const chosen = [desk.chosenStation()].filter(inSight);
    const stranded = (overlay?.stranded ?? []).filter(([station]) => inSight(network.stations[station]));
    network.ranked ??= network.stations.filter(({ weight }) => weight).sort(byWeight);

    // One dot to a cell, so that a dense network shows its main stations and the rest on zooming in.
    const cells = new Set();
    const hasRoom = (station) => {
      const cell = pen.at(station.point).map((pixels) => Math.round(pixels / DOT_SPACING)).join();
      return !cells.has(cell) && cells.add(cell);
    };
    const prominent = [...ends, ...stops.toSorted(byWeight)].filter(inSight).filter(hasRoom);
    const ordinary = network.ranked.filter(inSight).filter(hasRoom).slice(0, 160);
    map.stations = [...chosen, ...stranded.map(([station]) => network.stations[station]), ...prominent, ...ordinary];

    const points = (stations) => stations.map(({ point }) => point);
    pen.dots(points(prominent), 2.6, colours.surface, colours.ink, 1.4);
    pen.dots(points(chosen), 4.5, colours.surface, colours.accent, 3);
    const taken = covered(pen);
    const neighbours = (index) => stranded.filter(([other]) => other !== index).map(([other]) => network.stations[other]);
    const offsets = new Map(stranded.map(([index, passengers]) => [network.stations[index], badge(pen, network.stations[index], passengers, neighbours(index), taken)]));
    pen.context.lineJoin = "round";
    const first = new Set([...chosen, ...ends.filter(inSight), ...offsets.keys(), ...prominent]);
    const clearOfRing = ({ point }) => (map.ring && pen.apart(map.ring, point) < RING ? RING + 4 + pen.apart(map.ring, point) / 2 : 9);
    for (const station of first) write(pen, station, taken, { gap: 2, strong: true, offset: offsets.get(station) ?? clearOfRing(station) });
    const others = ordinary.filter((station) => !first.has(station));
    const named = others.slice(0, 70).filter((station) => write(pen, station, taken, { gap: ELBOW_ROOM, strong: !first.size }));
    pen.dots(points(named), 1.9, colours.surface, first.size ? colours.muted : colours.ink, 1.1);
    if (network.ranked.filter(inSight).length < 200) pen.dots(points(others.filter((station) => !named.includes(station))), 1.3, colours.surface, colours.muted, 0.8);
    else map.stations = [...first, ...named];
  };
})();
