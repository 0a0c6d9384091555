// Play-outs side by side on small maps, with one clock. The data comes from dashboard/pages/training/screening.py.
(() => {
  const { training, element, icon, tr } = turnout;
  const [WIDTH, HEIGHT, MARGIN] = [400, 300, 46];
  const RUNNING_MS = 24000;
  const MOST_NAMES = 6;

  function shape(tag, attributes, ...children) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  }

  /** What one film shows at a time: crowds by station, trains between their stations, and the counts so far. */
  training.frame = ({ rides, waits, left, arrived }, time) => {
    const crowds = new Map();
    for (const [station, start, end, isLeft, people] of waits) {
      if (time < start || time >= end) continue;
      const crowd = crowds.get(station) ?? { station, all: 0, left: 0 };
      crowds.set(station, { station, all: crowd.all + people, left: crowd.left + (isLeft ? people : 0) });
    }
    const trains = rides
      .filter(({ appears, arrives }) => appears <= time && time < arrives)
      .map((ride) => ({ ...ride, share: Math.max(0, (time - ride.leaves) / Math.max(1, ride.arrives - ride.leaves)) }));
    const soFar = (counts) => counts.reduce((sum, [at, people]) => sum + (at <= time ? people : 0), 0);
    return { crowds: [...crowds.values()], trains, left: soFar(left), arrived: soFar(arrived) };
  };

  function projection(stations) {
    const [lons, lats] = ["lon", "lat"].map((name) => stations.map((station) => station[name]));
    const middle = (values) => (Math.min(...values) + Math.max(...values)) / 2;
    const span = (values) => Math.max(0.02, Math.max(...values) - Math.min(...values));
    const [lon, lat] = [middle(lons), middle(lats)];
    const narrowing = Math.cos((lat * Math.PI) / 180);
    const scale = Math.min((WIDTH - 2 * MARGIN) / (span(lons) * narrowing), (HEIGHT - 2 * MARGIN) / span(lats));
    const [across, down] = [WIDTH / scale / narrowing, HEIGHT / scale];
    const box = [Math.max(-180, Math.floor(lon - across)), Math.max(-60, Math.floor(lat - down)), Math.min(192, Math.ceil(lon + across)), Math.min(84, Math.ceil(lat + down))];
    return { box, point: (x, y) => [WIDTH / 2 + (x - lon) * narrowing * scale, HEIGHT / 2 - (y - lat) * scale] };
  }

  async function drawLand(paths, { box, point }) {
    const { features } = await (await fetch(turnout.address(`/basemap.json?box=${box}`))).json();
    const outline = features[0].geometry.coordinates.flat().map((ring) => `M${ring.map(([x, y]) => point(x, y)).join("L")}Z`);
    for (const path of paths) path.setAttribute("d", outline.join(""));
  }

  /** The lines that anyone rides, and the names of the busiest stations that keep clear of each other. */
  function backdrop({ stations, sides }, places, most) {
    const lines = new Set(sides.flatMap(({ rides }) => rides.filter(({ from, to }) => places[from] && places[to]).map(({ from, to }) => `M${places[from]}L${places[to]}`)));
    const crowded = new Set(sides.flatMap(({ waits }) => waits.filter((wait) => wait[4] > most / 10).map(([station]) => String(station))));
    const named = [];
    for (const id of Object.keys(stations).sort((a, b) => stations[b].weight - stations[a].weight)) {
      const isClear = named.every((other) => Math.abs(places[other][0] - places[id][0]) > 90 || Math.abs(places[other][1] - places[id][1]) > 26);
      if (stations[id].inView && isClear && named.length < MOST_NAMES) named.push(id);
    }
    const name = (id) => {
      const [x, y] = places[id];
      const side = x > 0.7 * WIDTH ? -1 : 1;
      return shape("text", { class: "name", x: x + side * (crowded.has(id) ? 26 : 9), y: y + 4, "text-anchor": side < 0 ? "end" : "start" }, stations[id].name);
    };
    return [shape("path", { class: "lines", d: [...lines].join("") }), ...named.flatMap((id) => [shape("circle", { class: "stop", cx: places[id][0], cy: places[id][1], r: 3 }), name(id)])];
  }

  function actors({ crowds, trains }, places, most) {
    const radius = (people) => (people ? 2 + 21 * Math.sqrt(people / most) : 0);
    const count = (people, x, y, style = "") => (radius(people) > 9 ? [shape("text", { class: `count ${style}`, x, y: y + 4 }, turnout.number(people))] : []);
    const waiting = crowds.filter(({ station }) => places[station]).flatMap(({ station, all, left }) => {
      const [cx, cy] = places[station];
      return [shape("circle", { class: "crowd", cx, cy, r: radius(all) }), shape("circle", { class: "left", cx, cy, r: radius(left) }), ...(radius(left) > 9 ? count(left, cx, cy, "bright") : count(all, cx, cy))];
    });
    const riding = trains.toSorted((a, b) => b.riders - a.riders).filter(({ from, to }) => places[from] && places[to]).flatMap(({ from, to, share, riders, level, train }) => {
      const [x, y] = places[from].map((start, axis) => start + share * (places[to][axis] - start));
      const half = 0.85 * radius(riders);
      const car = shape("rect", { class: "train", x: x - half, y: y - half, width: 2 * half, height: 2 * half, rx: 3, fill: `var(--load-${level})` }, shape("title", {}, train));
      return [car, ...count(riders, x, y, "dark")];
    });
    return [...waiting, ...riding];
  }

  training.screen = (root) => {
    const films = JSON.parse(root.dataset.films);
    const inView = Object.values(films.stations).filter((station) => station.inView);
    if (!inView.length) return; // a timetable without coordinates still has the figures
    const view = projection(inView);
    const places = Object.fromEntries(Object.entries(films.stations).map(([id, { lon, lat }]) => [id, view.point(lon, lat)]));
    const most = Math.max(1, ...films.sides[0].arrived.map(([, people]) => people), ...inView.map(({ weight }) => weight / 2));
    const [lands, stages] = ["path", "g"].map((tag) => films.sides.map(() => shape(tag, {})));
    root.querySelectorAll(".screen").forEach((screen, n) =>
      screen.replaceChildren(shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" }, shape("g", { class: "land" }, lands[n]), ...backdrop(films, places, most), stages[n])),
    );
    drawLand(lands, view).catch(() => null); // the lines do without it

    const last = films.clock.length - 1;
    const clock = element("b", { class: "number" });
    const slider = element("input", { type: "range", min: 0, max: last, step: "any", value: 0, "aria-label": tr("Time"), oninput: () => (run(false), show(slider.valueAsNumber)) });
    const button = element("button", { class: "button", onclick: () => run(!timer) });
    let timer = 0;

    function show(minute) {
      slider.valueAsNumber = minute;
      training.write(clock, films.clock[Math.floor(minute)]);
      slider.setAttribute("aria-valuetext", clock.textContent);
      films.sides.forEach((film, n) => {
        const frame = training.frame(film, films.start + 60 * minute);
        stages[n].replaceChildren(...actors(frame, places, most));
        training.write(root.querySelectorAll(".tally")[n], tr("This one day so far: {left} left behind, {arrived} arrived", { left: frame.left, arrived: frame.arrived }));
      });
    }

    function run(isOn) {
      clearInterval(timer);
      const [from, started] = [slider.valueAsNumber < last ? slider.valueAsNumber : 0, performance.now()];
      const step = () => {
        show(Math.min(last, from + (last * (performance.now() - started)) / RUNNING_MS));
        if (slider.valueAsNumber >= last || !root.isConnected) run(false);
      };
      timer = isOn ? setInterval(step, 40) : 0;
      button.replaceChildren(icon(isOn ? "player-pause" : "player-play"), isOn ? tr("Pause") : tr("Play"));
    }

    root.querySelector(".projector").replaceChildren(button, clock, slider);
    show(0);
    run(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  };
})();
