// Hovering and clicking on the time-distance diagram. Plotly only finds points, and a train is hit anywhere along its line.
(() => {
  const { desk, element, trn } = turnout;
  const REACH = 7; // pixels
  const DRAG = 4; // pixels between press and release that make it no click
  let pressed = null;

  function find({ clientX, clientY }) {
    const { scene, frame } = desk.diagram;
    if (!frame) return null;
    const { left, top } = desk.part("diagram-plot").getBoundingClientRect();
    const here = L.point(clientX - left - frame.margin.l, clientY - top - frame.margin.t);
    if (here.x < 0 || here.x > frame.width || here.y < 0 || here.y > frame.height) return null;
    const pixel = (point) => L.point(frame.pixel(point));
    let [best, nearest] = [null, REACH];
    const consider = (away, found) => away < nearest && ([best, nearest] = [found, away]);
    for (const train of scene.trains) {
      for (const stroke of train.strokes) {
        const points = stroke.points.map(pixel);
        if (points[0].x > here.x + REACH || points.at(-1).x < here.x - REACH) continue;
        const away = Math.min(...points.slice(1).map((end, i) => L.LineUtil.pointToSegmentDistance(here, points[i], end)));
        consider(away - (stroke.gain ? 1 : 0), { run: train.run, ...stroke, lines: train.strokes.map(({ points }) => points) });
      }
    }
    for (const exit of scene.exits) consider(here.distanceTo(pixel(exit.point)) - REACH / 2, { ...exit, lines: [] });
    return best && { ...best, here };
  }

  function hover(event) {
    const found = event.type === "pointermove" && !event.buttons && find(event);
    const [tip, glow] = [desk.part("diagram-tip"), desk.part("diagram-glow")];
    tip.hidden = glow.hidden = !found;
    event.currentTarget.classList.toggle("on-train", Boolean(found));
    if (!found) return;
    const { margin, width, height, pixel } = desk.diagram.frame;
    const gain = found.gain > 0 && trn("{n} more than planned", "{n} more than planned", found.gain);
    tip.replaceChildren(...[...desk.map.trainLines(found), gain].filter(Boolean).map((line) => element("div", {}, line)));
    const { x, y } = found.here;
    tip.style.left = `${Math.max(0, margin.l + x + (x > width / 2 ? -14 - tip.offsetWidth : 14))}px`;
    tip.style.top = `${margin.t + Math.min(y, height - tip.offsetHeight)}px`;
    const band = (points, side) => points.map(pixel).map(([x, y]) => `${x + side} ${y}`);
    const outline = (points) => `M${[...band(points, -4), ...band(points, 4).reverse()].join("L")}Z`;
    glow.style.inset = `${margin.t}px ${margin.r}px ${margin.b}px ${margin.l}px`;
    glow.style.clipPath = `path("${found.lines.map(outline).join("") || "M0 0"}")`;
  }

  // While the button is down Plotly covers the page, so the release is not the diagram's own.
  document.addEventListener("pointerup", (event) => {
    const found = pressed && desk.root() && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < DRAG && find(event);
    pressed = null;
    if (found) desk.commands.select({ train: found.run.key });
  });

  desk.on("open", () => {
    const plot = desk.part("diagram-plot");
    plot.onpointermove = plot.onpointerleave = hover;
    plot.onpointerdown = (event) => (hover(event), (pressed = event.button === 0 ? event : null));
  });
})();
