// The words on the time-distance diagram: the most important first, and as many as fit.
(() => {
  const { desk, tr, trn } = turnout;
  const LINE_HEIGHT = 14;
  const LETTER = 6; // pixels, about
  const LONGEST_NAME = 20;
  const AREA_PER_NAME = 14000; // square pixels
  const THICKET = 40; // among more trains than this, a name could be any line's, so only those concerned get one
  const PLACES = [0.5, 0.3, 0.7, 0.15, 0.85]; // along a line, in the order they are tried

  // Plotly reads HTML; names from the data stay text.
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const clipped = (text) => (text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1).trimEnd()}…` : text);
  const most = (strokes, field) => Math.max(0, ...strokes.map((stroke) => stroke[field]));

  /** @type {Desk["diagramLabels"]["stations"]} */
  function stations({ corridor, trains, closed, stranded }, frame) {
    const cancelled = trains.filter(({ own }) => own).flatMap(({ strokes }) => strokes.filter((stroke) => stroke.cancelled).flatMap(({ points }) => points));
    const turning = [cancelled[0]?.[1], cancelled.at(-1)?.[1], ...closed.flatMap(({ km }) => km), ...stranded.map(({ km }) => km)];
    const rank = ({ km, calls }) => (turning.some((place) => Math.abs(place - km) < 1e-6) ? 3 : km === 0 || km === corridor.length ? 2 : Number(calls));
    const station = (stop) => desk.network.stations[stop.station];
    const y = ({ km }) => frame.pixel([0, km])[1];
    const named = [];
    for (const stop of [...corridor.stops].sort((a, b) => rank(b) - rank(a) || station(b).weight - station(a).weight)) {
      const room = LINE_HEIGHT * (rank(stop) ? 0.9 : 2);
      if (y(stop) >= 0 && y(stop) <= frame.height && named.every((other) => Math.abs(y(other) - y(stop)) >= room)) named.push(stop);
    }
    const name = (stop) => plain(clipped(turnout.shortStation(station(stop).name)));
    return { tickvals: named.map(({ km }) => km), ticktext: named.map((stop) => (stop.calls ? `<b>${name(stop)}</b>` : name(stop))) };
  }

  /** @param {DiagramTrain} train */
  function trainText({ name, strokes }) {
    const [train, gain, late] = [clipped(name), most(strokes, "gain"), desk.lateness(most(strokes, "late"))];
    if (gain) return tr("{train} takes {count}", { train, count: gain });
    return late ? tr("{train} {late} min", { train, late }) : train;
  }

  /** @type {Desk["diagramLabels"]["notes"]} */
  function notes(scene, frame, colour) {
    const taken = [];
    const inside = ([x, y]) => x >= 4 && x <= frame.width - 4 && y >= 4 && y <= frame.height - 4;

    /** Claims the room for a text that is centred on a pixel and turned by an angle, if it is free. @param {number[]} at */
    function claim(at, text, angle, gap = LINE_HEIGHT) {
      const [x, y] = at;
      const steps = Math.ceil((text.length * LETTER) / 16);
      const spots = Array.from({ length: 2 * steps + 1 }, (_, i) => [x + 8 * (i - steps) * Math.cos(angle), y + 8 * (i - steps) * Math.sin(angle)]);
      const free = spots.every(([x, y]) => inside([x, y]) && taken.every((other) => Math.hypot(other[0] - x, other[1] - y) >= gap));
      if (free) taken.push(...spots);
      return free;
    }

    const note = (at, text, color, more = {}) => ({
      xref: "paper", yref: "paper", x: at[0] / frame.width, y: 1 - at[1] / frame.height, xanchor: "center", yanchor: "middle",
      text: plain(text), showarrow: false, borderpad: 0, font: { size: 10.5, color: colour(color), weight: 600, shadow: `0 0 2px ${colour("surface")}, `.repeat(4).slice(0, -2) }, ...more,
    });

    function badge({ km, passengers }) {
      const text = trn("{n} stranded", "{n} stranded", passengers);
      const at = [frame.width - (text.length * LETTER) / 2 - 14, frame.pixel([0, km])[1]];
      return claim(at, text, 0) && note(at, text, "surface", { bgcolor: colour("ink"), borderpad: 2, font: { size: 10.5, color: colour("surface"), weight: 600 } });
    }

    /** Beside the line and along it. @param {DiagramTrain} train */
    function alongLine(train, important) {
      const text = trainText(train);
      const gain = most(train.strokes, "gain");
      const telling = train.strokes.filter((stroke) => stroke.gain === gain && (gain || !most(train.strokes, "late") || stroke.late));
      const spans = telling.map(({ points }) => [points.at(points[0][1] === points[1][1] ? 1 : 0), points.at(-1)].map(frame.pixel));
      spans.sort((a, b) => Math.abs(b[1][1] - b[0][1]) - Math.abs(a[1][1] - a[0][1]));
      for (const [[x0, y0], [x1, y1]] of spans) {
        const angle = Math.atan2(y1 - y0, x1 - x0);
        const aside = train.own || gain ? 11 : 7;
        for (const share of important ? PLACES : [0.5]) {
          const at = [x0 + share * (x1 - x0) + aside * Math.sin(angle), y0 + share * (y1 - y0) - aside * Math.cos(angle)];
          if (claim(at, text, angle, important ? LINE_HEIGHT : 4 * LINE_HEIGHT)) return note(at, text, important ? "ink" : "muted", { textangle: (angle * 180) / Math.PI });
        }
      }
      return null;
    }

    function atExit({ gain, point }) {
      const text = turnout.number(gain);
      const [x, y] = frame.pixel(point);
      const at = [-1, 1].map((side) => [x + side * ((text.length * LETTER) / 2 + 7), y - 8]).find((at) => inside([x, y]) && claim(at, text, 0));
      return at && note(at, text, "ink");
    }

    const inSight = scene.trains.filter(({ strokes }) => strokes.some(({ points }) => points.at(-1)[0] > frame.time[0] && points[0][0] < frame.time[1]));
    const weight = ({ own, strokes }) => (own ? Infinity : most(strokes, "gain") + most(strokes, "late") / 60 + (most(strokes, "cancelled") ? 20 : 0));
    const heaviest = Math.max(0, ...inSight.filter(({ own }) => !own).map(weight));
    const length = ({ strokes }) => Math.abs(strokes.at(-1).points.at(-1)[1] - strokes[0].points[0][1]) / scene.corridor.length;
    const wanted = [
      ...scene.stranded.map((place) => ({ weight: Infinity, write: () => badge(place) })),
      ...inSight.filter((train) => weight(train) >= heaviest / 10 && (weight(train) || inSight.length <= THICKET)).map((train) => ({ weight: weight(train) || length(train) - 1, write: () => alongLine(train, weight(train) > 0) })),
      ...scene.exits.filter(({ gain }) => gain >= heaviest / 5).map((exit) => ({ weight: exit.gain / 2, write: () => atExit(exit) })),
    ];
    const written = [];
    for (const { write } of wanted.sort((a, b) => b.weight - a.weight || 0)) {
      const made = written.length < (frame.width * frame.height) / AREA_PER_NAME && write();
      if (made) written.push(made);
    }
    return written;
  }

  desk.diagramLabels = { stations, notes };
})();
