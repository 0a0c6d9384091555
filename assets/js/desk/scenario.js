// Edits to the scenario in the address. Every list in it is a list of actions, whatever its name.
(() => {
  const { desk, tr } = turnout;

  /** The scenario as an object; an empty one if there is none, or if it is mangled (the server says how). */
  desk.scenario = (text = desk.view.scenario) => {
    try {
      const value = JSON.parse(text);
      return value?.constructor === Object ? value : {};
    } catch {
      return {};
    }
  };

  const isFilled = (list) => Array.isArray(list) && list.length > 0;

  desk.hasWhatIfs = (scenario = desk.scenario()) => Object.entries(scenario).some(([name, list]) => !["observed", "earlier"].includes(name) && isFilled(list));
  desk.hasActions = (scenario = desk.scenario()) => desk.hasWhatIfs(scenario) || isFilled(scenario.observed) || scenario.live != null;

  /** Whether that scenario keeps anything of the present one, so that edited announcements still belong to it. */
  desk.continues = (text) => {
    const parts = (scenario) => [scenario.live ?? [], ...Object.values(scenario).filter(isFilled)].flat().map((part) => JSON.stringify(part));
    const kept = new Set(parts(desk.scenario(text)));
    return parts(desk.scenario()).some((part) => kept.has(part));
  };

  /** The text of the scenario after `change` has altered a copy of it; null if nothing is left. */
  desk.edited = (change) => {
    const scenario = { format: 1, date: desk.config.date, ...desk.scenario() };
    change(scenario);
    for (const [name, value] of Object.entries(scenario)) {
      if (value == null || (typeof value === "object" && !Object.keys(value).length)) delete scenario[name];
    }
    if (!desk.hasActions(scenario)) delete scenario.known_at;
    return desk.hasActions(scenario) || scenario.parameters || scenario.shift || scenario.earlier ? JSON.stringify(scenario) : null;
  };

  desk.edit = (change, alsoInView = {}) => {
    const scenario = desk.edited(change);
    desk.go({ scenario, ...(!scenario && { plan: null, tab: null }), ...alsoInView });
  };

  /** When the scenario becomes known, in seconds. Until it has an action, that is the clock's time; never before a closed step. */
  desk.knownAt = () => {
    if (!desk.hasActions()) return Math.max(desk.clock.minute(), (desk.scenario().shift && desk.answer?.closed_at) || 0);
    return desk.time.parse(desk.scenario().known_at) ?? desk.answer?.known_at ?? desk.clock.minute();
  };

  /** The scenario's text with an action, or several, added to a list such as "cancel", in place of those that it `replaces`. */
  desk.withAction = (list, action, replaces = () => false) =>
    desk.edited((scenario) => {
      const others = Array.isArray(scenario[list]) ? scenario[list].filter((other) => !replaces(other)) : [];
      Object.assign(scenario, { known_at: desk.time.gtfs(desk.knownAt()), [list]: [...others, action].flat() });
    });

  desk.addAction = (list, action, replaces) => desk.go({ scenario: desk.withAction(list, action, replaces) });

  Object.assign(desk.commands, {
    // The button belongs to the scenario on screen, which quick clicks may have left behind: go by content.
    remove({ list, index }) {
      const listed = desk.scenario(desk.answer.scenario)[list];
      const isSame = (other) => JSON.stringify(other) === JSON.stringify(listed[index]);
      desk.edit((scenario) => {
        const twins = scenario[list]?.filter(isSame).length; // two equal delays add up, and one click removes one
        if (twins === listed.filter(isSame).length) scenario[list].splice(isSame(scenario[list][index]) ? index : scenario[list].findIndex(isSame), 1);
      });
    },
    // A hold or a suggestion, which was worked out for one scenario. Other holds may follow; suggestions start anew.
    apply({ list, action, scenario }) {
      if (scenario !== desk.view.scenario) return;
      desk.go({ scenario: desk.withAction(list, JSON.parse(action)), ...(desk.view.tab === "suggestions" && { tab: null }) });
      desk.part("tabs").querySelector("[aria-pressed=true]").focus(); // the button is about to go
    },
    undo() {
      const steps = desk.undoSteps();
      const [scenario, say = null, main = null] = [steps.at(-1)].flat();
      if (steps.length) desk.go({ scenario, say, main }, { undo: steps.slice(0, -1) });
    },
    // The live state and the closed steps are no what-ifs, so they stay for a first Reset.
    reset() {
      const { live, parameters, shift } = desk.scenario();
      const stays = desk.answer?.live?.id === live && live && (desk.hasWhatIfs() || parameters);
      if (shift && desk.hasWhatIfs()) {
        const kept = { format: 2, date: desk.config.date, shift, parameters, ...(stays && { live, known_at: desk.answer.live.at }) };
        return desk.go({ scenario: JSON.stringify(kept), say: null, plan: null, tab: null });
      }
      const scenario = stays && !shift ? JSON.stringify({ format: 1, date: desk.config.date, live, known_at: desk.answer.live.at }) : null;
      desk.go({ scenario, say: null, plan: null, tab: null, main: null, replay: null });
    },
  });

  // What the server asks for: a loaded file's scenario, or checked settings.
  desk.callbacks.applyEdit = (edit) => {
    if (edit.error) desk.say(edit.error, "bad");
    else if (edit.parameters) desk.edit((scenario) => (scenario.parameters = edit.parameters));
    else {
      desk.part("messages").replaceChildren();
      desk.go({ scenario: JSON.stringify(edit.scenario), plan: null, main: null, replay: null, ...edit.view });
    }
  };

  let knownAtField;

  desk.on("open", () => {
    knownAtField = desk.time.field(tr("Known at"), desk.knownAt, (seconds) =>
      desk.edit((scenario) => (scenario.known_at = desk.time.gtfs(seconds))),
    );
    desk.part("known-at").replaceChildren(turnout.element("label", {}, tr("known at"), knownAtField));
  });

  desk.on("view answer", () => {
    const { scenario } = desk.view;
    desk.part("known-at").hidden = !desk.hasActions();
    desk.root().classList.toggle("has-actions", desk.hasActions());
    knownAtField.refresh();
    desk.part("undo").disabled = !desk.undoSteps().length;
    desk.part("reset").disabled = !scenario;
    desk.part("save").disabled = !scenario;
  });
})();
