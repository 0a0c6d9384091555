// A plan on the map: what is cancelled, where its passengers go instead, and what that overloads.
(() => {
  const { desk, tr } = turnout;
  const { map } = desk;

  map.hasPlan = () => ["cancelled", "detours", "stranded"].some((name) => desk.overlay?.[name].length);

  /** Rerouted passengers on each link. */
  map.detours = () => {
    const { overlay, network } = desk;
    if (!overlay) return new Map();
    if (!overlay.onLinks) {
      overlay.onLinks = new Map();
      for (const [from, to, passengers] of overlay.detours) {
        for (const lane of network.way(from, to).lanes) overlay.onLinks.set(lane >> 1, (overlay.onLinks.get(lane >> 1) ?? 0) + passengers);
      }
    }
    return overlay.onLinks;
  };

  map.paintPlan = (pen) => {
    const { overlay, network } = desk;
    const { colours } = map;
    const ways = (pairs) => pairs.map(([from, to]) => network.way(from, to).points);
    const most = Math.max(1, ...map.detours().values());
    const colour = colours.method(overlay.method);
    const detour = (points, passengers) => pen.lines([points], colour, 0.8 + 11 * Math.min(1, passengers / most) ** 0.7);
    for (const [link, passengers] of map.detours()) detour(network.links[link].points, passengers);
    for (const [from, to, passengers] of overlay.detours) {
      const { points, lanes } = network.way(from, to);
      if (!lanes.length) detour(points, passengers); // an extra train or stop, where the timetable has no link
    }
    pen.lines(ways(overlay.overloaded), colours.surface, 9);
    pen.lines(ways(overlay.overloaded), colours.load[turnout.server.levels.overloaded], 6.5);
    pen.lines(ways(overlay.cancelled), colours.surface, 3);
    pen.lines(ways(overlay.cancelled), colours.ink, 3, [5, 4]);
  };

  // Once for each scenario: the cancelled part and the main detours.
  let revealed = null;
  desk.on("network", () => {
    const { overlay, network } = desk;
    showLegend();
    if ((overlay?.scenario ?? null) === revealed) return;
    revealed = overlay?.scenario ?? null;
    if (!map.hasPlan()) return;
    const most = Math.max(...map.detours().values());
    const main = [...map.detours()].filter(([, passengers]) => passengers >= most / 8).map(([link]) => network.links[link].points);
    const stations = [...overlay.cancelled.flat(), ...overlay.stranded.map(([station]) => station)];
    map.reveal([...main.flat(), ...stations.map((station) => network.stations[station].point)], 0.6);
  });

  function showLegend() {
    const { overlay } = desk;
    const legend = desk.part("legend");
    legend.classList.toggle("with-plan", map.hasPlan());
    legend.style.setProperty("--plan-colour", overlay?.method ? `var(--method-${overlay.method})` : "");
    desk.nameLimit(legend);
  }

  /** Writes the scenario's hard limit into a legend's last two steps of the load scale. */
  desk.nameLimit = (legend) => {
    const share = turnout.percent((desk.overlay?.load_scale ?? desk.config.load_scale).at(-1));
    const [below, above] = legend.querySelectorAll("[data-limit]");
    below.textContent = tr("to {share}", { share });
    above.textContent = tr("over {share}", { share });
  };

  desk.on("open", showLegend);
})();
