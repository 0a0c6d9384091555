// The train list, which turns into a station's departures when one is chosen. Filtered here, drawn by AG Grid.
(() => {
  const { desk, fold, shortStation, tr, trn } = turnout;
  const SOON = 2 * 3600;
  let grid = /** @type {Grid<ReturnType<typeof row>>} */ (null);
  let filters = /** @type {{ search?: string, time?: string, category?: string }} */ ({});
  let shown = "";

  // Whether something from `start` to `end` passes a time filter.
  const TIME_FILTERS = {
    ahead: (start, end, now) => end >= now,
    running: (start, end, now) => start <= now && end >= now,
    soon: (start, end, now) => start >= now && start <= now + SOON,
    day: () => true,
  };

  /** @param {Run} run */
  function searchText(run) {
    const names = [run.name ?? run.label, ...run.stations.map((station) => desk.network.stations[station].name)];
    return (run.searchText ??= names.flatMap(turnout.spellings).join(" "));
  }

  const shareOf = (load, seats) => (seats === null ? 0 : load / Math.max(1, seats));

  // Trains are listed by their planned load, so that rows don't move under the pointer as plans arrive.
  /** @param {Run} run */
  function fullestSection(run, since, aheadOnly) {
    const ends = (section) => (aheadOnly ? run.departure[section] : run.arrival[section + 1]);
    const loads = run.planned ?? run.load;
    const share = (section) => (ends(section) < since ? -1 : shareOf(loads[section], run.seats[section]));
    return loads.reduce((best, _, section) => (share(section) > share(best) ? section : best), 0);
  }

  const latestAhead = (run) => Math.max(0, ...(run.late_in ?? []).filter((_, call) => run.arrival[call] >= desk.clock.minute()));

  /** @param {Run} run */
  function row(run, section, departures) {
    const { network } = desk;
    const load = (departures ? run.load : (run.planned ?? run.load))[section];
    const cancelled = departures ? run.cancelled?.includes(section) : run.cancelled?.length === run.load.length;
    const partly = !departures && !cancelled && Boolean(run.cancelled?.length);
    const free = network.freePlaces(run, section);
    const inRow = (other) => (departures ? run.coupled?.[section]?.some(([key]) => key === other.key) : desk.trains.keyOf(other.key) === desk.trains.keyOf(run.key));
    const branches = (end) => [run, ...desk.trains.others(run).filter((other) => inRow(other) && !other.coupled?.[end && other.load.length - 1])];
    const [first, last] = [0, 1].map((end) => [...new Set(branches(end).map((branch) => shortStation(desk.trains.ends(branch)[end])))].join(" / "));
    const origin = departures ? "" : `${first} `;
    const leaves = run.departure[departures ? section : 0];
    const [clock, otherDay] = desk.time.show(leaves).split(" ");
    const late = departures ? desk.lateWords(run.late_out?.[section]) : desk.lateness(latestAhead(run));
    const day = [otherDay, departures && late].filter(Boolean).join(" ");
    const note = departures ? (free === null ? "" : tr("{count} free", { count: free })) : late && tr("{minutes} min", { minutes: late });
    return {
      id: departures ? `${run.key} ${section}` : desk.trains.keyOf(run.key),
      train: run.key,
      label: departures && !run.coupled?.[section] ? network.byKey.get(run.key).label : run.label,
      route: `${origin}→ ${last}`,
      leaves,
      clock,
      day,
      load,
      share: shareOf(load, run.seats[section]),
      level: network.level(load, run.seats[section]),
      note: cancelled ? tr("cancelled") : partly ? tr("partly cancelled") : note,
      late: late && !cancelled && !partly && (departures ? "late-departure" : "late-train"),
      cancelled: Boolean(cancelled),
      partly,
    };
  }

  /** The first row of each physical train, with the load of its fullest part. @param {ReturnType<typeof row>[]} parts */
  function oncePerTrain(parts) {
    const trains = new Map();
    for (const part of parts) {
      const first = trains.get(part.id) ?? part;
      // A click shows the portion whose load the row gives, unless one was searched for. Pieces share one chart.
      const shows = filters.search || desk.network.byKey.get(part.train).pieces?.includes(first.train) ? first : part;
      const fuller = part.share > first.share && { train: shows.train, load: part.load, share: part.share, level: part.level };
      const partly = (part.partly || part.cancelled !== first.cancelled) && { cancelled: false, partly: true, late: false, note: tr("partly cancelled") };
      trains.set(part.id, { ...first, ...fuller, ...partly });
    }
    return [...trains.values()];
  }

  /** @param {Station} station */
  function rows(station, timeFilter) {
    const now = desk.clock.minute();
    const passes = TIME_FILTERS[timeFilter];
    const words = (filters.search ?? "").split(/\s+/).map(fold).filter(Boolean);
    const runs = desk.network.runs.filter(
      (run) =>
        (run.listed || station) &&
        (run.date <= desk.config.date || run.departure[0] <= now + SOON) &&
        (!filters.category || run.category === filters.category) &&
        words.every((word) => searchText(run).includes(word)),
    );
    if (!station) {
      const until = (run) => (timeFilter === "ahead" ? run.departure.at(-2) : run.arrival.at(-1));
      const since = timeFilter === "day" ? -Infinity : now;
      const inTime = runs.filter((run) => passes(run.departure[0], until(run), now));
      const named = (run) => Number(words.length > 0 && words.every((word) => fold(run.label).includes(word)));
      const inOrder = inTime.sort((a, b) => named(b) - named(a) || Number(Boolean(a.leader)) - Number(Boolean(b.leader)));
      const parts = inOrder.map(desk.trains.whole).map((run) => row(run, fullestSection(run, since, timeFilter === "ahead"), false));
      return oncePerTrain(parts).sort((a, b) => b.load - a.load);
    }
    const departs = (run, call) => run.stations[call] === station.index && !run.no_boarding?.includes(call) && run.departure[call] >= 0 && desk.trains.standsForTrain(run, call);
    const inTime = (run, call) => passes(timeFilter === "running" ? run.departure[0] : run.departure[call], run.departure[call], now);
    return runs.flatMap((run) => [...run.load.keys()].filter((call) => departs(run, call) && inTime(run, call)).map((call) => row(desk.trains.whole(run), call, true)));
  }

  desk.chosenStation = () => (desk.view.station && desk.network?.stations.find(({ id }) => id === desk.view.station)) || null;

  function refresh() {
    if (!grid || grid.isDestroyed() || !desk.network) return;
    const station = desk.chosenStation();
    let found = rows(station, filters.time ?? "ahead");
    const widened = !found.length && filters.search;
    if (widened) found = rows(station, "day");
    const peak = filters.time === "day" ? tr("peak load of the whole run") : tr("peak load from {time} on", { time: desk.time.show(desk.clock.minute()) });
    const note = widened ? tr("at other times of the day") : station ? tr("free up to the hard limit") : peak;
    const counted = station ? trn("{n} departure", "{n} departures", found.length) : trn("{n} train", "{n} trains", found.length);
    desk.part("list-caption").textContent = found.length ? `${counted} · ${note}` : counted;

    const mode = station ? `at ${station.id}` : "all";
    if (mode !== shown) {
      const sort = station ? { colId: "leaves", sort: "asc" } : { colId: "share", sort: "desc" };
      grid.applyColumnState({ state: [{ colId: "share", sort: null }, { colId: "leaves", sort: null }].map((column) => (column.colId === sort.colId ? sort : column)) });
      grid.getGridOption("context").loadHeading = station ? tr("Load") : tr("Peak");
      grid.refreshHeader();
    }
    grid.setGridOption("loading", false);
    // The grid redraws a cell only when its value changes, and not for the line beneath it.
    const small = ({ note, day, level }) => `${note} ${day} ${level}`;
    const before = new Map(grid.getRenderedNodes().map((node) => [node, small(node.data)]));
    grid.setGridOption("rowData", found);
    const rowNodes = grid.getRenderedNodes().filter((node) => before.has(node) && before.get(node) !== small(node.data));
    if (rowNodes.length) grid.refreshCells({ rowNodes, force: true });
    if (mode !== shown && found.length) grid.ensureIndexVisible(0);
    if (!shown) highlight(true);
    shown = mode;
  }

  // A row class marks the selected train: the grid's own selection would go through Dash on every click.
  let marked;
  window.dashAgGridFunctions.isSelectedTrain = (train) => Boolean(train) && desk.trains.keyOf(train) === marked;

  function highlight(scroll) {
    const concerned = [marked, (marked = desk.trains.keyOf(desk.selected()?.key))];
    const mark = (api) => api.forEachNode((node) => node.data.train && concerned.includes(desk.trains.keyOf(node.data.train)) && node.updateData(node.data));
    if (desk.part("details-grid")) dash_ag_grid.getApiAsync("desk-details-grid").then((api) => api.isDestroyed() || mark(api));
    if (!grid || grid.isDestroyed()) return;
    mark(grid);
    if (scroll && grid.getRowNode(marked)) grid.ensureNodeVisible(grid.getRowNode(marked));
  }

  desk.callbacks.filterList = (search, time, category) => {
    filters = { search, time, category };
    refresh();
  };

  desk.callbacks.pickStation = (station) => {
    if ((station ?? null) !== (desk.chosenStation()?.id ?? null)) desk.go({ station: station ?? null });
  };

  desk.commands.search = () => desk.part("search").focus();

  // Enter in the search box picks the train of that very name, else the first.
  document.addEventListener("keydown", ({ key, target }) => {
    if (target.id !== "desk-search" || !grid || !["Enter", "ArrowDown"].includes(key)) return;
    desk.callbacks.filterList(desk.part("search").value, filters.time, filters.category);
    if (!grid.getDisplayedRowCount()) return;
    if (key === "ArrowDown") return grid.ensureIndexVisible(0), grid.setFocusedCell(0, "label");
    const named = grid.getGridOption("rowData").find(({ train }) => fold(desk.network.byKey.get(train).label) === fold(filters.search));
    desk.commands.select({ train: (named ?? grid.getDisplayedRowAtIndex(0).data).train });
  });

  desk.on("open", async () => {
    [grid, shown, filters] = [null, "", {}];
    grid = await dash_ag_grid.getApiAsync("desk-list");
    refresh();
  });

  function showStation() {
    if (!desk.network) return;
    const { station } = desk.view;
    if (station && !desk.chosenStation()) desk.say(tr("The link's station \"{station}\" is not in this timetable. Choose one from the list.", { station }), "bad");
    turnout.setProps("desk-station", { value: desk.chosenStation()?.id ?? null });
  }

  let stationShownFor = null;
  desk.on("network", () => stationShownFor !== desk.network && ((stationShownFor = desk.network), showStation()));
  desk.on("network clock-settled", refresh);
  desk.on("selection", highlight);
  desk.on("view", (changed) => changed.has("station") && (showStation(), refresh()));
})();
