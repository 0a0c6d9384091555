// Hovering and clicking on the map: finds what is under the pointer, and describes it.
(() => {
  const { desk, element, number, count, percent } = turnout;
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
    return [
      run.coupled?.[section] ? whole.label : run.label,
      `to ${desk.trains.ends(run)[1]}`,
      seats === null ? `${number(load)} aboard, no limit` : `${number(load)} aboard, ${percent(load, seats)} of ${number(seats)} seats`,
      `Next: ${network.stopName(run, section + 1)}, ${desk.time.show(run.arrival[section + 1])}${late && ` (${late} min)`}`,
    ];
  }

  map.trainLines = trainLines;

  function stationLines({ index, name }) {
    const stranded = desk.overlay?.stranded.find(([station]) => station === index);
    return [name, stranded && `${count(stranded[1], "passenger")} stranded here`, "Click for departures"];
  }

  function linkLines(index) {
    const { stations, links } = desk.network;
    const names = [stations[links[index].from].name, stations[links[index].to].name];
    const { start, end, trains, load, seats } = map.linkTotals();
    const direction = (lane, towards) => {
      const taken = seats[lane] ? `, ${percent(load[lane], seats[lane])} of seats taken` : "";
      return `To ${towards}: ${count(trains[lane], "train")}${taken}`;
    };
    const rerouted = map.detours().get(index);
    return [
      names.join(" – "),
      `${desk.time.show(start)} to ${desk.time.show(end)}`,
      direction(2 * index, names[1]),
      direction(2 * index + 1, names[0]),
      rerouted && `${count(rerouted, "rerouted passenger")} in all`,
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
