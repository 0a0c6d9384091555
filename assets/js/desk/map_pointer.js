// Hovering and clicking on the map: finds what is under the pointer, and describes it.
(() => {
  const { desk, element, percent, tr, trn } = turnout;
  const { map } = desk;
  const REACH = 9; // pixels

  function nearest(items, distance, reach) {
    let best = null;
    for (const item of items) {
      const away = distance(item);
      if (away < reach) [best, reach] = [{ item, away }, away];
    }
    return best;
  }

  function find(latlng) {
    if (!desk.network) return {};
    const here = map.leaflet.project(latlng, 0);
    const reach = REACH / 2 ** map.leaflet.getZoom();
    const toPoint = ({ point }) => Math.hypot(point[0] - here.x, point[1] - here.y);
    const train = nearest(map.trains, toPoint, reach);
    const station = nearest(map.stations, toPoint, reach);
    if (station && (!train || station.away <= train.away + reach / 9)) return { station: station.item };
    if (train) return { train: train.item };
    const toLink = (index) => {
      const points = desk.network.links[index].points.map(([x, y]) => L.point(x, y));
      return Math.min(...points.slice(1).map((end, i) => L.LineUtil.pointToSegmentDistance(here, points[i], end)));
    };
    const link = nearest(desk.network.links.keys(), toLink, reach * 0.6);
    return link ? { link: link.item } : {};
  }

  /** @type {DeskMap["trainLines"]} */
  function trainLines({ run, section }) {
    const { network } = desk;
    const whole = desk.trains.whole(run);
    const [load, seats] = [whole.load[section], whole.seats[section]];
    const late = desk.lateness(run.late_in?.[section + 1]);
    const next = { station: network.stopName(run, section + 1), time: desk.time.show(run.arrival[section + 1]), late };
    return [
      run.coupled?.[section] ? whole.label : run.label,
      tr("to {station}", { station: desk.trains.ends(run)[1] }),
      seats === null ? tr("{count} aboard, no limit", { count: load }) : tr("{count} aboard, {share} of {seats} seats", { count: load, share: percent(load, seats), seats }),
      late ? tr("Next: {station}, {time} ({late} min)", next) : tr("Next: {station}, {time}", next),
    ];
  }

  map.trainLines = trainLines;

  function stationLines({ index, name }) {
    const stranded = desk.overlay?.stranded.find(([station]) => station === index);
    return [name, stranded && trn("{n} passenger stranded here", "{n} passengers stranded here", stranded[1]), tr("Click for departures")];
  }

  function linkLines(index) {
    const { stations, links } = desk.network;
    const names = [stations[links[index].from].name, stations[links[index].to].name];
    const { start, end, trains, load, seats } = map.linkTotals();
    const direction = (lane, station) => {
      if (!seats[lane]) return trn("To {station}: {n} train", "To {station}: {n} trains", trains[lane], { station });
      const share = percent(load[lane], seats[lane]);
      return trn("To {station}: {n} train, {share} of seats taken", "To {station}: {n} trains, {share} of seats taken", trains[lane], { station, share });
    };
    const rerouted = map.detours().get(index);
    return [
      names.join(" – "),
      tr("{start} to {end}", { start: desk.time.show(start), end: desk.time.show(end) }),
      direction(2 * index, names[1]),
      direction(2 * index + 1, names[0]),
      rerouted && trn("{n} rerouted passenger in all", "{n} rerouted passengers in all", rerouted),
    ];
  }

  map.listen = (leaflet) => {
    const tooltip = L.tooltip({ direction: "auto", offset: [12, 0], opacity: 1 });
    leaflet.on("mousemove", ({ latlng }) => {
      const { train, station, link } = find(latlng);
      leaflet.getContainer().style.cursor = train || station ? "pointer" : "";
      const lines = train ? trainLines(train) : station ? stationLines(station) : link === undefined ? null : linkLines(link);
      if (!lines) return tooltip.remove();
      const content = element("div", {}, ...lines.filter(Boolean).map((line) => element("div", {}, line)));
      tooltip.setLatLng(latlng).setContent(content).addTo(leaflet);
    });
    leaflet.on("mouseout movestart", () => tooltip.remove());
    leaflet.on("click", ({ latlng }) => {
      const { train, station } = find(latlng);
      if (station) desk.go({ station: station.id });
      if (!train) return;
      map.clickedTrain = train.run.key; // it is in sight, so the map stays put
      desk.commands.select({ train: train.run.key });
    });
  };
})();
