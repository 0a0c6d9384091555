// The closed steps: a strip above the scenario, the whole log in a dialog, and what is still in force.
(() => {
  const { desk, element, icon, tr } = turnout;
  const STEPS_IN_STRIP = 2;
  const EXTENSION_S = 3600;
  let timeline = /** @type {Timeline} */ (null);
  let wanted = null;
  let dialog;

  const act = (name, text, data = {}, kind = "") => element("button", { class: `button ${kind}`, "data-act": name, ...data }, text);
  const lines = (texts) => element("td", {}, ...texts.map((text) => element("p", {}, text)));

  /** @param {string[]} texts */
  function folded(texts) {
    const [first, ...others] = texts;
    const more = element("summary", {}, tr("{n} more", { n: others.length }));
    const cell = lines([first]);
    if (others.length) cell.append(element("details", {}, more, ...lines(others).children));
    return cell;
  }

  async function load() {
    const id = desk.scenario(desk.view.main ?? desk.view.scenario).shift ?? null;
    if (id !== wanted) {
      wanted = id;
      const found = id && (await desk.fetch(desk.config.shift.url, { shift: id }));
      if (id !== wanted || !desk.root()) return;
      timeline = found?.steps ? found : null; // the answer to the scenario says what is wrong
      if (found?.failure) wanted = null;
    }
    show();
  }

  /** The closed step that the scenario on screen stands in for; -1 if none. */
  const placeOnScreen = () => (desk.view.main ? timeline.steps.findIndex(({ before }) => before === (desk.scenario().shift ?? null)) : -1);

  /** What a branch is fairly compared with: an open step with the same step as it was, else with the whole shift. */
  desk.counterpart = async () => {
    const { main } = desk.view;
    const place = timeline && desk.hasActions() ? placeOnScreen() : -1;
    if (place < 0) return [main, tr("the shift")];
    return [(await desk.step({ scenario: main, reopen: place })).view?.scenario, tr("as it was")];
  };

  function show() {
    desk.root().classList.toggle("has-shift", Boolean(desk.scenario().shift || desk.view.main));
    desk.part("shift").replaceChildren(...(timeline ? [strip(), desk.view.main ? branchNote() : ""] : []));
    const hint = element("p", { class: "muted" }, tr("The step is closed. Move the clock and pick a train: what happens next finds the passengers where they now are."));
    const last = timeline?.id === desk.scenario().shift && timeline?.steps.at(-1);
    const cost = last && element("p", {}, element("b", {}, last.happened[0]), element("br"), last.cost.join(", "));
    desk.part("between").replaceChildren(...(last ? [cost, hint, ...standing()] : []));
    if (!timeline) dialog.close();
    if (dialog.open) fillLog();
  }

  function strip() {
    const { steps, minutes, summary } = timeline;
    const here = placeOnScreen();
    const first = Math.max(0, Math.min(steps.length - STEPS_IN_STRIP, here < 0 ? Infinity : here - 1));
    const chips = steps.slice(first, first + STEPS_IN_STRIP).map(({ time, happened }, i) => {
      const data = { "data-step": first + i, "aria-pressed": String(first + i === here), title: happened.join("\n") };
      return act("lookAtStep", time, data, "step");
    });
    const now = act("backToShift", tr("now"), { "aria-pressed": String(!desk.view.main), disabled: !desk.view.main && "" }, "step now");
    const total = element("span", { class: "muted clip number", title: summary }, tr("{minutes} min", { minutes: `${minutes < 0 ? "−" : "+"}${turnout.number(Math.abs(minutes))}` }));
    const log = act("openLog", tr("Shift log"), { "data-count": steps.length }, "quiet");
    return element("div", { class: "strip" }, log, element("div", { class: "steps" }, ...chips, now), total);
  }

  function branchNote() {
    const words = element("p", {}, tr("A what-if from an earlier step. Change anything: the shift stays as it is."));
    return element("div", { class: "branch" }, words, act("compare", tr("Compare")), act("adoptBranch", tr("Go on from here"), { title: tr("Makes this the shift, in place of its later steps.") }));
  }

  function standing() {
    const ahead = timeline.standing.filter(({ until }) => until >= desk.knownAt());
    if (!ahead.length || timeline.id !== desk.scenario().shift) return [];
    const row = (one) => element("li", {}, icon(one.closure ? "barrier-block" : "ban"), element("span", {}, one.text), ...(one.closure ? closureTools(one) : [restoreTool(one)]));
    return [element("h3", { class: "eyebrow" }, tr("Still in force")), element("ul", { class: "standing" }, ...ahead.map(row))];
  }

  function restoreTool({ restore }) {
    const onclick = () => (dialog.close(), desk.addAction("restore", restore, (other) => restore.some(({ trip_id }) => trip_id === other.trip_id)));
    return element("button", { class: "button", onclick }, tr("Runs after all"));
  }

  function closureTools({ closure, until }) {
    const line = { from_stop: closure.from_stop, to_stop: closure.to_stop };
    const others = (list) => (list ?? []).filter((other) => other.from_stop !== line.from_stop || other.to_stop !== line.to_stop);
    function change(end) {
      const known = desk.knownAt();
      const start = desk.time.gtfs(Math.max(known, desk.time.parse(closure.start)));
      dialog.close();
      desk.edit((scenario) => {
        scenario.known_at = desk.time.gtfs(known);
        scenario.lift = [...others(scenario.lift), line];
        scenario.close = [...others(scenario.close), ...(end ? [{ ...closure, start, end: desk.time.gtfs(end) }] : [])];
      });
    }
    let end = until + EXTENSION_S;
    const field = desk.time.field(tr("The closure's new end"), () => end, (seconds) => (end = seconds));
    field.refresh();
    const button = (text, onclick) => element("button", { class: "button", onclick }, text);
    return [element("div", {}, button(tr("Lift now"), () => change(null)), button(tr("Extend to"), () => change(end)), field)];
  }

  function fillLog() {
    const { steps, summary, id } = timeline;
    const rows = steps.map(({ time, happened, said, cost }, step) => {
      const undo = step === steps.length - 1 && act("undoStep", tr("Undo"), { "data-step": step, title: tr("Opens this step again.") }, "quiet");
      const tools = element("td", {}, act("lookAtStep", tr("Look"), { "data-step": step, title: tr("Look at this step, or try a what-if from it.") }), undo);
      return element("tr", {}, element("th", { scope: "row" }, time), lines(happened), folded(said), lines(cost), tools);
    });
    const headings = [tr("Time"), tr("What happened"), tr("What was said"), tr("What it cost")].map((text) => element("th", { scope: "col" }, text));
    const print = element("a", { class: "button", target: "_blank", href: desk.routeTo(desk.config.shift.handover_url, { shift: id }) }, icon("printer"), tr("Handover"));
    const close = element("button", { class: "button quiet", "aria-label": tr("Close"), onclick: () => dialog.close() }, icon("x"));
    dialog.replaceChildren(
      element("div", { class: "title" }, element("h2", {}, tr("Shift log")), element("span", { class: "muted" }, summary), print, close),
      ...standing(),
      element("table", {}, element("thead", {}, element("tr", {}, ...headings, element("td"))), element("tbody", {}, ...rows.reverse())),
    );
  }

  desk.commands.openLog = () => {
    desk.clock.play(false);
    fillLog();
    dialog.showModal();
  };

  desk.on("open", () => {
    timeline = wanted = null;
    dialog = element("dialog", { "aria-label": tr("Shift log"), onclick: ({ target }) => target.closest("[data-act]") && dialog.close() });
    desk.part("log").replaceChildren(dialog);
  });
  desk.on("view", (changed) => (changed.has("scenario") || changed.has("main") || changed.has("at")) && load());
})();
