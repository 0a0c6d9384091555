// Shows the server's answer to the scenario in the address, and never an answer to another one.
(() => {
  const { desk } = turnout;
  const PATIENCE_MS = 45000;
  const WATCH_MS = 600;
  let answers = /** @type {Answer[]} */ ([]);
  let waiting = null;
  let watching = null;
  let stopped = null; // the scenario whose search the dispatcher has stopped

  desk.answer = null; // the one on screen; dimmed while a newer one is on its way

  function update() {
    const { scenario, plan, tab } = desk.view;
    const current = answers.find((answer) => answer && answer.scenario === scenario) ?? null;
    if (current?.respelled) return desk.go({ scenario: current.respelled, say: desk.view.say }, { replace: true, undo: desk.undoSteps() });
    if (current && !current.final) desk.publish("improve", scenario);
    if ((current || !scenario) && current !== desk.answer) {
      desk.answer = current;
      turnout.setProps("desk-actions", { children: current?.actions ?? null });
      turnout.setProps("desk-result", { children: current?.result ?? null });
      desk.emit("answer");
    }
    const { answer } = desk;
    const methods = answer?.methods ?? [];
    const method = methods.includes(plan) ? plan : (answer?.recommended ?? null);
    const state = !scenario ? "idle" : !current ? "working" : current.failed ? "failed" : current.final ? "done" : "improving";
    const open = method && Object.hasOwn(desk.config.tabs, tab) ? tab : "map";
    Object.assign(desk.root().dataset, { state, plan: method ?? "", tab: open });

    for (const button of desk.part("tabs").querySelectorAll("button")) {
      button.setAttribute("aria-pressed", button.dataset.tab === (desk.config.tabs[open] ?? "map"));
      button.disabled = !method && button.dataset.tab !== "map";
    }
    for (const button of desk.root().querySelectorAll("button[data-needs-plan]")) button.disabled = !method || state === "working";
    desk.part("map-pane").inert = open !== "map";
    markPlan();

    desk.shown = answer && !answer.failed ? { scenario: answer.scenario, method, methods } : { scenario: null };
    desk.publish("shown", desk.shown);
    desk.chartFor({ shown: desk.shown });
    desk.publish("tab", open === "map" ? null : { ...desk.shown, tab: open, say: current ? desk.view.say : null });
    if (!desk.shown.scenario) desk.callbacks.receiveOverlay(null);

    clearTimeout(waiting);
    waiting = null;
    if (state === "working" || state === "improving") waiting = setTimeout(giveUp, PATIENCE_MS);
    watchSoon();
  }

  const isImproving = () => desk.root()?.dataset.state === "improving";

  function watchSoon() {
    clearTimeout(watching);
    if (isImproving()) watching = setTimeout(watch, WATCH_MS);
  }

  function watch() {
    const { scenario } = desk.view;
    if (isImproving()) desk.publish("watch", { scenario, stop: stopped === scenario, time: Date.now() });
  }

  desk.callbacks.receiveSoFar = ({ scenario, result }) => {
    if (result && scenario === desk.view.scenario && isImproving()) turnout.setProps("desk-result", { children: result });
    watchSoon();
  };

  function markPlan() {
    for (const button of desk.root()?.querySelectorAll("[data-act=plan]") ?? []) {
      button.setAttribute("aria-pressed", button.dataset.plan === desk.root().dataset.plan);
    }
  }

  async function giveUp() {
    const mine = waiting;
    const health = await fetch(turnout.address("/healthz")).then((response) => response.json()).catch(() => null);
    if (waiting !== mine) return;
    if (health?.preparing) return void (waiting = setTimeout(giveUp, PATIENCE_MS));
    desk.say(turnout.tr("The server has not answered. Check that Turnout is running, then reload: the address keeps your scenario."), "bad");
  }

  const receiver = (rank) => (answer) => {
    answers[rank] = answer;
    if (desk.config && desk.root()) update();
  };
  Object.assign(desk.callbacks, { receiveFinal: receiver(0), receiveQuick: receiver(1) });

  desk.callbacks.receiveOverlay = (overlay) => {
    if (overlay && (overlay.scenario !== desk.shown.scenario || overlay.method !== desk.shown.method)) return;
    if (overlay === desk.overlay) return;
    desk.overlay = overlay;
    desk.emit("overlay");
  };

  desk.callbacks.filterDetails = async (text) => {
    (await dash_ag_grid.getApiAsync("desk-details-grid")).setGridOption("quickFilterText", text ?? "");
  };

  Object.assign(desk.commands, {
    plan: ({ plan }) => desk.go({ plan }),
    tab: ({ tab }) => desk.go({ tab: tab === "map" ? null : tab }),
    stopSearch() {
      stopped = desk.view.scenario;
      watch();
    },
    download({ what }) {
      desk.publish("export", { ...desk.shown, what, say: desk.view.say, tab: desk.root().dataset.tab, time: Date.now() });
    },
  });

  const closeMenu = () => desk.part("downloads")?.removeAttribute("open");
  document.addEventListener("click", ({ target }) => target.closest?.("#desk-downloads summary") || closeMenu());
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());

  desk.on("open", () => {
    [answers, desk.answer] = [[], null];
    new MutationObserver(markPlan).observe(desk.part("result"), { childList: true, subtree: true });
  });

  desk.on("view", (changed) => {
    if (changed.has("scenario")) {
      stopped = null;
      desk.publish("scenario", desk.view.scenario);
    }
    if (changed.has("scenario") || changed.has("say") || changed.has("plan") || changed.has("tab")) update();
  });
})();
