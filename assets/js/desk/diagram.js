// The time-distance diagram in the map's place. It is drawn here, from the day that the browser has, and only while it is shown.
(() => {
  const { desk, tr } = turnout;
  const MARGIN = { l: 136, r: 12, t: 6, b: 22 };
  const END_ROOM = 10; // pixels above the first station and below the last
  const CONFIG = { displayModeBar: false, scrollZoom: true, doubleClick: false, showTips: false };

  /** @type {Desk["diagram"]} */
  const diagram = (desk.diagram = { scene: null, frame: null });
  let madeFor = null; // the scene's train, and state of the network
  let moved = null; // the ranges that the dispatcher dragged or zoomed to
  let request = null;

  const isChosen = () => desk.view.show === "diagram";
  const isShown = () => isChosen() && desk.root()?.dataset.tab === "map";
  const plot = () => /** @type {Plot} */ (desk.part("diagram-plot"));

  function redraw() {
    if (isShown()) request ??= requestAnimationFrame(() => ((request = null), draw()));
  }

  /** @returns {DiagramFrame} */
  function frameOf({ time, km }) {
    const [width, height] = [plot().clientWidth - MARGIN.l - MARGIN.r, plot().clientHeight - MARGIN.t - MARGIN.b];
    const room = moved ? 0 : ((km[1] - km[0]) * END_ROOM) / (height - 2 * END_ROOM);
    const [top, bottom] = [km[0] - room, km[1] + room];
    const pixel = ([seconds, place]) => /** @type {Pair} */ ([(width * (seconds - time[0])) / (time[1] - time[0]), (height * (place - top)) / (bottom - top)]);
    return { time, km: [top, bottom], width, height, margin: MARGIN, pixel };
  }

  function draw() {
    if (!isShown() || !desk.network) return;
    const subject = desk.diagramSubject();
    desk.part("diagram").dataset.state = subject ? "drawn" : "empty";
    if (!subject) return void (diagram.scene = diagram.frame = madeFor = null);
    if (!window.Plotly) return redraw(); // the load chart is still fetching it
    if (madeFor?.subject !== subject || madeFor.runs !== desk.network.runs) {
      const scenario = desk.overlay?.scenario;
      if (madeFor?.subject.key !== subject.key || madeFor.scenario !== scenario) moved = null;
      madeFor = { subject, runs: desk.network.runs, scenario };
      diagram.scene = desk.diagramScene(subject);
    }
    diagram.frame = frameOf(moved ?? diagram.scene.sight);
    const fresh = !plot().on;
    window.Plotly.react(plot(), { ...desk.diagramFigure(diagram.scene, diagram.frame), config: CONFIG });
    if (fresh) plot().on("plotly_relayout", follow);
    describe(subject);
    placeClock();
  }

  function follow() {
    const { xaxis, yaxis } = plot().layout;
    moved = { time: [...xaxis.range], km: yaxis.range.toReversed() };
    redraw();
  }

  /** @param {Run} subject */
  function describe(subject) {
    const { corridor, trains, closed, exits } = diagram.scene;
    const [first, last] = [0, -1].map((end) => turnout.shortStation(desk.network.stations[corridor.stops.at(end).station].name));
    const title = tr("Along {train}: {first} – {last}", { train: desk.trains.whole(subject).label, first, last });
    desk.part("diagram-title").textContent = title;
    plot().setAttribute("aria-label", title);
    const some = (field) => trains.some(({ strokes }) => strokes.some((stroke) => stroke[field]));
    const present = { cancelled: some("cancelled"), late: some("late"), rerouted: some("gain"), exits: exits.length, closed: closed.length };
    for (const entry of desk.part("diagram").querySelectorAll("[data-key]")) entry.hidden = !present[entry.dataset.key];
    desk.part("diagram").style.setProperty("--plan-colour", `var(--method-${desk.overlay?.method})`);
    desk.nameLimit(desk.part("diagram"));
    desk.part("diagram-fit").hidden = !moved;
  }

  // An element over the chart, as on the load chart: a figure is too slow to follow the playing clock.
  function placeClock() {
    if (!isShown() || !diagram.frame) return;
    const [cursor, [x]] = [desk.part("diagram-cursor"), diagram.frame.pixel([desk.clock.now(), 0])];
    cursor.hidden = x < 0 || x > diagram.frame.width;
    cursor.style.inset = `${MARGIN.t}px auto ${MARGIN.b}px ${MARGIN.l + x}px`;
    cursor.dataset.time = desk.time.show(desk.clock.now()).slice(0, 5);
  }

  function showChoice() {
    desk.root().dataset.show = isChosen() ? "diagram" : "map";
    for (const button of desk.part("picture").querySelectorAll("button")) button.setAttribute("aria-pressed", button.dataset.show === desk.root().dataset.show);
  }

  Object.assign(desk.commands, {
    show: ({ show }) => desk.go({ show: show === "diagram" ? show : null }),
    fitDiagram: () => ((moved = null), redraw()),
  });

  const resizing = new ResizeObserver(redraw);
  const opening = new MutationObserver((changes) => changes.some(({ oldValue }) => oldValue !== "map") && redraw());
  let drawnOn = null;
  desk.on("open", () => {
    if (drawnOn?.on) window.Plotly.purge(drawnOn);
    [drawnOn, madeFor, diagram.scene, diagram.frame] = [plot(), null, null, null];
    resizing.disconnect();
    resizing.observe(desk.part("diagram"));
    resizing.observe(plot());
    opening.observe(desk.root(), { attributeFilter: ["data-tab"], attributeOldValue: true });
  });
  desk.on("view", (changed) => changed.has("show") && (showChoice(), redraw()));
  desk.on("network selection", redraw);
  desk.on("clock", placeClock);
  new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
})();
