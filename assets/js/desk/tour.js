// The example, the tour, and the way from a scenario to a drill. The steps come from dashboard/pages/training/tour.py.
(() => {
  const { desk, element, tr } = turnout;
  const EXAMPLE_STEP = 1;
  let steps = [];
  let card = null;

  const query = () => (desk.config.dataset ? `?${new URLSearchParams({ dataset: desk.config.dataset })}` : "");

  /** Calls `use` once the steps are here, unless the dispatcher has meanwhile gone on to something else. */
  async function withSteps(use) {
    const [root, { train, scenario }] = [desk.root(), desk.view];
    root.classList.add("fetching-tour");
    try {
      const reply = await (await fetch(turnout.address(`/training/tour.json${query()}`))).json();
      if (root !== desk.root() || train !== desk.view.train || scenario !== desk.view.scenario) return;
      if (reply.error) return desk.say(reply.error, "bad");
      steps = reply.steps;
      use();
    } catch {
      desk.say(tr("The server did not send the example. Check that Turnout is running, and try again."), "bad");
    } finally {
      root.classList.remove("fetching-tour");
    }
  }

  function close() {
    card?.remove();
    card = null;
  }

  function show(number) {
    const { title, text, view, target } = steps[number];
    const last = number === steps.length - 1;
    const button = (label, kind, onclick) => element("button", { class: `button ${kind}`, onclick }, label);
    const leave = () => (close(), desk.root().querySelector(".decision .body").focus());
    const next = button(last ? tr("Done") : tr("Next"), "primary", last ? leave : () => show(number + 1));
    close();
    card = element(
      "section",
      { class: "tour", "aria-label": tr("Tour"), onkeydown: ({ key }) => key === "Escape" && leave() },
      element("style", {}, `#desk ${target} { ${target.includes("data-method") ? "box-shadow: 2px 0 var(--accent) inset, -2px 0 var(--accent) inset" : "outline: 2px solid var(--accent); outline-offset: -2px"}; }`),
      element("p", { class: "eyebrow" }, tr("Step {n} of {total}", { n: number + 1, total: steps.length })),
      element("h2", {}, title),
      element("p", { id: "tour-text" }, text),
      element("div", {}, !last && button(tr("Skip the tour"), "quiet", leave), number > 0 && button(tr("Back"), "", () => show(number - 1)), next),
    );
    next.setAttribute("aria-describedby", "tour-text");
    desk.root().append(card);
    desk.go(view);
    next.focus();
  }

  Object.assign(desk.commands, {
    example: () => withSteps(() => desk.go(steps[EXAMPLE_STEP].view)),
    tour: () => withSteps(() => show(0)),
    drill() {
      if (!desk.hasActions()) return desk.say(tr("A drill needs a scenario. Cancel or delay a train first."), "bad");
      location.assign(turnout.address(`/training${query()}#${new URLSearchParams({ v: "1", scenario: desk.view.scenario })}`));
    },
  });

  desk.on("open", () => {
    close();
    const address = new URL(location.href);
    if (!address.searchParams.has("tour")) return;
    address.searchParams.delete("tour");
    history.replaceState(history.state, "", address);
    queueMicrotask(desk.commands.tour); // once the desk has read its address
  });

  // The words are about the example, so they go when it does.
  desk.on("view", (changed) => {
    if (card && changed.has("scenario") && !steps.some(({ view }) => view.scenario === desk.view.scenario)) close();
  });
})();
