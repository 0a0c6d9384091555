// What will really happen, and what to do now: asked for once the comparison is complete, and shown only for the
// scenario and the list in the address. See dashboard/pages/desk/outlook.py.
(() => {
  const { desk, element, tr } = turnout;
  const FORMER_TABS = ["advice", "aboard"]; // links to these lead to the list
  const YEAR = 365 * 86400;
  let shown = /** @type {Outlook} */ (null);
  let slider;
  let figure;
  let reveal = false;

  const isCurrent = (outlook) => outlook?.scenario === desk.view.scenario && outlook.say === desk.view.say;
  const isSame = (a) => (b) => JSON.stringify(a) === JSON.stringify(b);

  function show(outlook) {
    shown = outlook;
    turnout.setProps("desk-outcomes", { children: outlook?.outcomes ?? null });
    turnout.setProps("desk-todo", { children: outlook?.todo ?? null });
  }

  function update() {
    const { scenario, say } = desk.view;
    const { answer } = desk;
    const wanted = Boolean(scenario && answer?.methods);
    if (!wanted && shown) show(null);
    const current = wanted && isCurrent(shown);
    const solved = wanted && answer.scenario === scenario && answer.final && !desk.isReplaying();
    // An edit starts at the depth that its scenario has reached, all of which the server remembers.
    const depth = shown?.scenario === scenario && !shown.failed ? shown.depth + Number(current && !shown.final) : 0;
    if (!solved) desk.republish("foresee");
    else if (!(current && shown.final)) desk.publish("foresee", { scenario, say, depth });
    desk.chartFor({ said: current && shown.list ? { scenario, say } : null });

    const state = !wanted ? "none" : !current ? "working" : shown.failed ? "failed" : shown.final ? "done" : "improving";
    const content = shown ? (shown.outcomes ? "all" : shown.todo ? "list" : "none") : answer?.affected ? "awaited" : "none";
    Object.assign(desk.root().dataset, { outlook: state, outlookContent: wanted ? content : "none" });
    desk.emit("outlook");
    desk.part("write").disabled = !(current && shown.list);
    showCompliance(desk.scenario().parameters?.compliance ?? desk.config.compliance);
    if (reveal && current) {
      reveal = false;
      setTimeout(() => desk.part("todo")?.parentElement.scrollIntoView({ block: "start" }), 100); // once it is drawn
    }
  }

  function showCompliance(share) {
    slider.value = String(100 * share);
    figure.textContent = tr("Assuming {share}% listen", { share: Math.round(100 * share) });
  }

  desk.callbacks.receiveOutlook = (outlook) => {
    if (!desk.config || !desk.root() || !isCurrent(outlook)) return;
    if (isCurrent(shown) && outlook.depth < shown.depth) return;
    show(outlook);
    update();
  };

  /** The announcements on screen, as files hold them; null until they are known. */
  desk.announcements = () => {
    if (desk.view.say == null) return (isCurrent(shown) && shown.list) || null;
    try {
      const list = JSON.parse(desk.view.say);
      return Array.isArray(list) ? list : null;
    } catch {
      return null; // the server says what is wrong
    }
  };

  /** The list with one replaced; without `old`, the new one comes first, so that it is the one people follow. */
  desk.withAnnouncement = (old, said) => {
    const list = desk.announcements() ?? [];
    const number = old ? list.findIndex(isSame(old)) : -1;
    return number < 0 ? [[said, ...list], 0] : [list.with(number, said), number];
  };

  Object.assign(desk.commands, {
    // Quick clicks may have left the list on screen behind: go by content.
    strikeOut({ said }) {
      const list = desk.announcements();
      const number = list?.findIndex(isSame(JSON.parse(said))) ?? -1;
      if (number >= 0) desk.go({ say: JSON.stringify(list.toSpliced(number, 1)) });
    },
    restoreList() {
      if (desk.view.say != null) return desk.go({ say: null });
      show(null);
      desk.republish("foresee");
      update();
    },
    announceIn({ code }) {
      const toggles = [...desk.part("announce-in").querySelectorAll("button")];
      const chosen = toggles.filter((toggle) => (toggle.ariaPressed === "true") !== (toggle.dataset.code === code));
      if (!chosen.length) return;
      for (const toggle of toggles) toggle.ariaPressed = String(chosen.includes(toggle));
      // See dashboard/pages/desk/announcement_languages.py.
      document.cookie = `turnout_announce=${chosen.map((toggle) => toggle.dataset.code).join("-")}; path=${turnout.address("/")}; max-age=${YEAR}; samesite=lax`;
      if (shown && !shown.failed) shown = { ...shown, final: false, depth: shown.depth - 1 }; // ask for the same depth again
      for (const store of ["foresee", "tab"]) desk.republish(store);
      desk.emit("view", new Set(["say"]));
    },
    async copyText({ text }) {
      try {
        await navigator.clipboard.writeText(text);
        desk.say(tr("Copied."), "good");
      } catch {
        desk.say(tr("The browser did not allow copying. Select the text and copy it instead."), "bad");
      }
    },
  });

  desk.on("open", () => {
    shown = null;
    const onchange = () =>
      desk.edit((scenario) => {
        scenario.parameters = { ...scenario.parameters, compliance: slider.valueAsNumber / 100 };
        if (scenario.parameters.compliance === desk.config.compliance) delete scenario.parameters.compliance;
      });
    slider = element("input", { type: "range", min: 0, max: 100, step: 5, onchange, oninput: () => showCompliance(slider.valueAsNumber / 100) });
    figure = element("span", { class: "number" });
    const title = tr("An assumption: nobody has measured how many passengers follow advice. The others take the fastest route.");
    desk.part("compliance").replaceChildren(element("label", { title }, figure, slider));
  });

  desk.on("answer", update);
  desk.on("clock-settled", () => desk.view.replay && update());
  desk.on("view", (changed) => {
    if (changed.has("tab")) reveal = FORMER_TABS.includes(desk.view.tab);
    if (changed.has("scenario") || changed.has("say") || reveal) update();
  });
})();
