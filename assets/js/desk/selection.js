// Which train is selected. Most are in the browser already; the server finds those named otherwise or on other days.
(() => {
  const { desk } = turnout;
  let found = /** @type {FoundTrain} */ (null);
  let announced;

  const serverFound = () => (found?.asked === desk.view.train ? found : null);

  desk.selected = () => {
    if (!desk.network || !desk.view.train) return null;
    return desk.network.byKey.get(serverFound()?.run?.key ?? desk.view.train) ?? serverFound()?.run ?? null;
  };
  // An extra train goes with the action that runs it, which is no fault.
  desk.selectionFault = () => (desk.isExtra(desk.view.train) ? null : (serverFound()?.error ?? null));
  desk.isExtra = (key) => /^(extra|relief)-\d+$/.test(key) && !desk.network?.planned.some((run) => run.key === key);

  function announce() {
    const now = desk.selected() ?? desk.selectionFault();
    if (now === announced) return;
    const another = desk.selected()?.key !== announced?.key; // else the same train, under a new scenario or plan
    announced = now;
    desk.emit("selection", another);
  }

  desk.commands.select = ({ train }) => desk.go({ train: train || null });

  desk.callbacks.receiveTrain = (answer) => {
    found = answer;
    announce();
  };

  desk.on("open", () => (found = announced = undefined));
  desk.on("network", announce);
  desk.on("view", (changed) => {
    if (!changed.has("train")) return;
    desk.chartFor({ train: desk.view.train });
    announce();
  });
})();
