// The time-distance diagram as a Plotly figure. Lines of one look share a trace, so that hundreds of trains draw at once.
(() => {
  const { desk, tr } = turnout;
  const WIDTHS = [1, 1.7, 2.6, 3.6, 0.6]; // for each level of the load scale, so that colour is never alone
  const HALOS = [5, 9, 13]; // widths for a few, some and most of the rerouted passengers
  const TICK_MINUTES = [5, 10, 15, 30, 60, 120, 180, 360, 720];

  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

  /** @param {Pair[][]} lines */
  function trace(name, lines, color, width, { opacity = 1, dash = "solid" } = {}) {
    const [x, y] = [[], []];
    let last = null;
    for (const points of lines) {
      const joined = points[0][0] === last?.[0] && points[0][1] === last[1];
      for (const [time, km] of joined ? points.slice(1) : [[null, null], ...points]) x.push(time), y.push(km);
      last = points.at(-1);
    }
    return { name, x, y, mode: "lines", opacity, line: { color, width, dash }, hoverinfo: "skip" };
  }

  /** @param {DiagramScene} scene @param {DiagramFrame} frame */
  function traces(scene, frame) {
    const [start, end] = frame.time;
    const reach = end - start; // beyond the edges, for dragging
    const strokes = (trains) => trains.flatMap((train) => train.strokes).filter(({ points }) => points.at(-1)[0] > start - reach && points[0][0] < end + reach);
    const lines = (some, keep) => some.filter(keep).map(({ points }) => points);
    const gains = ({ strokes }) => strokes.some(({ gain, late }) => gain || late);
    const own = strokes(scene.trains.filter((train) => train.own));
    const [concerned, others] = [true, false].map((wanted) => strokes(scene.trains.filter((train) => !train.own && gains(train) === wanted)));
    const byLoad = (name, some, wider, opacity) =>
      [4, 0, 1, 2, 3].map((level) => trace(name, lines(some, (stroke) => !stroke.cancelled && stroke.level === level), colour(`load-${level}`), WIDTHS[level] + wider, { opacity }));

    const plan = desk.overlay?.method ? colour(`method-${desk.overlay.method}`) : colour("ink");
    const most = [...concerned, ...own, ...scene.exits].reduce((most, { gain }) => Math.max(most, gain), 1);
    const halo = ({ gain }) => Math.ceil(HALOS.length * Math.sqrt(gain / most)) - 1;
    const cancelled = (some, width) => trace("cancelled", lines(some, (stroke) => stroke.cancelled), colour("ink"), width, { dash: "5px,4px" });
    const [x, y] = [0, 1].map((axis) => scene.exits.map(({ point }) => point[axis]));
    const marker = { symbol: "diamond", color: plan, size: scene.exits.map((exit) => 7 + 3 * halo(exit)), opacity: 1, line: { color: colour("surface"), width: 1 } };
    return [
      ...byLoad("others", others, 0, desk.overlay?.runs.length ? 0.4 : 0.8),
      ...HALOS.map((width, step) => trace("rerouted", lines([...concerned, ...own], (stroke) => halo(stroke) === step), plan, width, { opacity: 0.3 })),
      trace("scheduled", scene.trains.flatMap((train) => train.scheduled), colour("ink"), 1.2, { dash: "1.5px,3px" }),
      ...byLoad("concerned", concerned, 0.3, 1),
      cancelled([...others, ...concerned], 1.2),
      trace("outline", lines(own, (stroke) => !stroke.cancelled), colour("ink"), 6.4),
      ...byLoad("own", own, 1.4, 1),
      cancelled(own, 3),
      { name: "exits", x, y, mode: "markers", marker, hoverinfo: "skip" },
    ].filter(({ x }) => x.length);
  }

  /** @param {DiagramFrame} frame */
  function timeTicks({ time: [start, end], width }) {
    const step = 60 * (TICK_MINUTES.find((minutes) => (width * 60 * minutes) / (end - start) >= 56) ?? 1440);
    const first = Math.ceil(start / step);
    const tickvals = Array.from({ length: Math.floor(end / step) - first + 1 }, (_, i) => (first + i) * step);
    return { tickvals, ticktext: tickvals.map((time) => desk.time.show(time).slice(0, 5)) };
  }

  desk.diagramFigure = (scene, frame) => {
    const axis = { type: "linear", zeroline: false, automargin: false, tickangle: 0, ticklabelstandoff: 4 };
    const closure = ({ time, km }) => ({
      type: "rect", x0: time[0], x1: time[1], y0: km[0], y1: km[1], layer: "below",
      fillcolor: colour("bad-wash"), line: { color: colour("bad"), width: 1 },
      label: { text: tr("closed"), textposition: "top left", font: { color: colour("bad"), size: 11, weight: 600 } },
    });
    return {
      data: traces(scene, frame),
      layout: {
        width: frame.width + frame.margin.l + frame.margin.r,
        height: frame.height + frame.margin.t + frame.margin.b,
        margin: frame.margin,
        font: { family: turnout.server.font, size: 11 },
        paper_bgcolor: "rgba(0,0,0,0)",
        plot_bgcolor: "rgba(0,0,0,0)",
        showlegend: false,
        hovermode: false,
        dragmode: "pan",
        xaxis: { ...axis, range: [...frame.time], ...timeTicks(frame) },
        yaxis: { ...axis, range: frame.km.toReversed(), ...desk.diagramLabels.stations(scene, frame) },
        shapes: scene.closed.map(closure),
        annotations: desk.diagramLabels.notes(scene, frame, colour),
      },
    };
  };
})();
