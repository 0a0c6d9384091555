// The selected train's stops and loads, with the part that "Cancel train" would remove. Results take its place.
(() => {
  const { desk, element, number, tr } = turnout;

  /** @param {Run} run */
  function stop(run, call) {
    const { network } = desk;
    const last = call === run.load.length;
    const [load, seats] = [run.load[call], run.seats[call]];
    const colour = last ? "none" : `var(--load-${network.level(load, seats)})`;
    const cell = (name, text) => element("td", { class: name }, text);
    const name = network.stopName(run, call);
    return element(
      "tr",
      { style: { "--colour": colour } },
      cell("muted number", desk.time.show(last ? run.arrival[call] : run.departure[call])),
      element("th", { scope: "row", title: name }, element("div", { class: "clip" }, name)),
      cell("number", last ? "" : number(load)),
      cell("muted number", last ? "" : seats === null ? tr("no limit") : turnout.percent(load, seats)),
    );
  }

  desk.on("selection", () => {
    const run = desk.selected();
    if (!run) return desk.part("stops").replaceChildren();
    const headings = [tr("Time"), tr("Stop"), tr("Aboard"), tr("Load")].map((text) => element("th", { scope: "col" }, text));
    const body = element("tbody", {}, ...run.stations.map((_, call) => stop(desk.trains.whole(run), call)));
    desk.part("stops").replaceChildren(element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body));
    mark();
  });

  function mark() {
    const part = desk.pickedPart();
    desk.part("stops").querySelectorAll("tbody tr").forEach((row, call) => {
      row.classList.toggle("picked", Boolean(part) && call >= part.from && call <= part.to);
    });
  }

  desk.on("part", mark);
})();
