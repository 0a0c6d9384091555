// The top sheet: late and extra trains stand out, with a note. Where notes would crowd, the latest trains get them.
(() => {
  const { desk } = turnout;
  const { map } = desk;
  const MOST_NOTES = 12;

  const late = ({ run, section }) => run.late_in?.[section + 1] ?? 0;
  const isExtra = ({ run }) => run.category === "Extra" && desk.isExtra(run.key);

  map.notes = []; // as last drawn: { x, y, text }

  map.painters.notes = (pen) => {
    const { context } = pen;
    const { colours } = map;
    const changed = map.trains.filter((train) => late(train) >= 30 || isExtra(train));
    map.notes = [];
    context.canvas.hidden = !changed.length; // an empty sheet would still cost time in every frame
    Object.assign(context, { font: `650 10.5px ${turnout.server.font}`, textBaseline: "middle" });
    for (const train of changed.sort((a, b) => Number(isExtra(b)) - Number(isExtra(a)) || late(b) - late(a))) {
      const [x, y] = pen.at(train.point);
      if (map.notes.length === MOST_NOTES) break;
      if (map.notes.some((other) => Math.abs(other.x - x) < 44 && Math.abs(other.y - y) < 24)) continue;
      const text = isExtra(train) ? turnout.tr("extra") : desk.lateness(late(train));
      const width = context.measureText(text).width + 8;
      const left = x - width - (train.run === desk.selected() ? 15 : 9); // most station names are to the right
      map.notes.push({ x, y, text });
      map.arrows(pen, [train], 5.2, colours.load[train.level], colours.outline, 0.7);
      context.beginPath();
      context.roundRect(left, y - 7.5, width, 15, 4);
      pen.finish(colours["warn-wash"], colours.warn, 0.75);
      context.fillStyle = colours.warn;
      context.fillText(text, left + 4, y + 0.5);
    }
  };
})();
