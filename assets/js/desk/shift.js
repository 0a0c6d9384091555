// Closing a step, and going back to a closed one. While an earlier step is on screen, the address keeps the shift as `main`.
(() => {
  const { desk, element, icon, tr } = turnout;
  let latest = { number: 0, resolve: null };
  let advice;
  let button;
  let closing = false;

  /** Asks dashboard/pages/desk/steps.py. A question that a newer one overtakes gets an empty answer. */
  desk.step = (asked) =>
    new Promise((resolve) => {
      latest.resolve?.({});
      latest = { number: latest.number + 1, resolve };
      desk.publish("step", { ...asked, number: latest.number });
    });

  desk.callbacks.receiveStep = (stepped) => {
    if (stepped.number !== latest.number) return;
    if (stepped.error) desk.say(stepped.error, "bad");
    latest.resolve(stepped);
  };

  const wholeShift = () => desk.view.main ?? desk.view.scenario;

  async function reopen(place, main) {
    const { scenario } = desk.view;
    const { view } = await desk.step({ scenario: wholeShift(), reopen: Number(place) });
    if (view && scenario === desk.view.scenario) desk.go({ ...view, main, plan: null });
  }

  /** Only what is on screen can be recorded as given. */
  function canClose() {
    const { answer } = desk;
    if (closing || answer?.scenario !== desk.view.scenario || !answer.methods) return false;
    return !answer.affected || advice.value !== "announcements" || Boolean(desk.announcements());
  }

  function update() {
    desk.part("closing").hidden = !desk.hasActions() || Boolean(desk.answer?.failed);
    advice.hidden = !desk.answer?.affected;
    button.lastChild.textContent = advice.hidden ? tr("Record as happened") : tr("Record as given");
    button.disabled = !canClose();
    button.setAttribute("aria-busy", closing);
  }

  Object.assign(desk.commands, {
    async closeStep() {
      if (!canClose()) return;
      const { scenario, say } = desk.view;
      const known = desk.knownAt();
      const list = JSON.stringify(desk.announcements() ?? []);
      closing = true;
      update();
      const { view } = await desk.step({ scenario, advice: advice.value, say: list });
      closing = false;
      update();
      if (!view) return;
      if (scenario !== desk.view.scenario || say !== desk.view.say) return desk.say(tr("The scenario changed meanwhile, so the step was not closed."), "bad");
      desk.go({ ...view, say: null, plan: null, tab: null, train: null, at: desk.time.gtfs(Math.max(desk.clock.minute(), known - (known % 60))) });
      advice.value = "announcements";
      desk.part("shift").focus(); // the button has gone
    },
    lookAtStep: ({ step }) => reopen(step, wholeShift()),
    undoStep: ({ step }) => reopen(step, null),
    backToShift: () => desk.go({ scenario: desk.view.main, main: null, say: null, plan: null, train: null }),
    adoptBranch: () => desk.go({ main: null }),
  });

  desk.on("open", () => {
    closing = false;
    const choices = { announcements: tr("These announcements were made"), none: tr("Nothing was said"), robust: tr("Each group got a message") };
    const options = Object.entries(choices).map(([value, text]) => element("option", { value }, text));
    advice = element("select", { class: "field", "aria-label": tr("The advice that was given"), onchange: update }, ...options);
    const title = tr("Records the advice as given. What comes next finds the passengers where it has sent them.");
    button = element("button", { class: "button primary", "data-act": "closeStep", title }, icon("circle-check"), tr("Record as given"));
    desk.part("closing").replaceChildren(advice, button);
    const column = desk.part("closing").parentElement;
    column.addEventListener("scroll", () => column.classList.toggle("scrolled", column.scrollTop > 0));
  });
  desk.on("view answer", update);
  desk.on("outlook", update);
})();
