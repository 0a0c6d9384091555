// The address is the desk's only state: /?v=1&train=T1&at=07:30#scenario={"format":1,...}&say=[...]
// The scenario and the edited announcements are in the fragment, which has no length limit on the way to a server. See docs/desk.md.
(() => {
  const { desk, tr } = turnout;
  const VERSION = "1";
  const QUERY_FIELDS = ["train", "station", "at", "plan", "tab", "show", "replay"];
  const FRAGMENT_FIELDS = ["scenario", "say", "main"];
  const LEFT_AT = "turnout.desk";
  const UNDO_STEPS = 50;

  desk.view = {}; // each field is text, or null

  // The address changes a moment before another page, or another dataset's desk, takes this one's place.
  const isOurs = () =>
    turnout.page() === "/" && desk.root() && desk.config?.dataset === (new URLSearchParams(location.search).get("dataset") || null);

  function parse() {
    const query = new URLSearchParams(location.search);
    const view = Object.fromEntries(QUERY_FIELDS.map((name) => [name, query.get(name) || null]));
    const fragment = new URLSearchParams(location.hash.slice(1));
    const scenario = fragment.get("scenario") || null;
    return { ...view, scenario, say: (scenario && fragment.get("say")) || null, main: fragment.get("main") || null };
  }

  desk.addressOf = (view) => {
    const query = new URLSearchParams(location.search); // keeps `dataset`, and whatever else is not ours
    query.set("v", VERSION);
    for (const name of QUERY_FIELDS) view[name] == null ? query.delete(name) : query.set(name, view[name]);
    const given = FRAGMENT_FIELDS.filter((name) => view[name] && (view.scenario || name === "main"));
    const fragment = given.length ? `#${new URLSearchParams(given.map((name) => [name, view[name]]))}` : "";
    return `${location.pathname}?${query}${fragment}`.replaceAll("%3A", ":");
  };

  // The navigation's link names no view, so it leads back to the one that this tab left.
  let byNavigation = false;
  const leftAt = () => `${LEFT_AT} ${desk.config.dataset ?? ""} ${desk.config.date}`;

  function keepForReturn(view) {
    try {
      sessionStorage.setItem(leftAt(), JSON.stringify({ format: 1, view, undo: desk.undoSteps() }));
    } catch {
      // The browser's Back button still leads there.
    }
  }

  function goBackToWork() {
    if (!byNavigation || location.hash || [...new URLSearchParams(location.search).keys()].some((name) => name !== "dataset")) return;
    try {
      const { format, view, undo } = JSON.parse(sessionStorage.getItem(leftAt()));
      if (format === 1 && (view.scenario || view.train)) history.replaceState({ format, undo }, "", desk.addressOf(view));
    } catch {
      // Nothing was left.
    }
  }

  function show(view, everything) {
    const names = /** @type {(keyof View)[]} */ (Object.keys(view));
    const changed = new Set(names.filter((name) => everything || view[name] !== desk.view[name]));
    desk.view = view;
    keepForReturn(view);
    if (changed.size) desk.emit("view", changed);
  }

  desk.readAddress = (opening = false) => {
    if (!isOurs()) return;
    goBackToWork();
    const version = new URLSearchParams(location.search).get("v") ?? VERSION;
    if (version !== VERSION) {
      desk.say(tr("This link has version {version}, and this Turnout reads version {own}. Parts may be missing: update Turnout, or ask for the scenario file.", { version, own: VERSION }), "bad");
    }
    show(parse(), opening);
  };

  desk.undoSteps = () => (history.state?.format === 1 ? history.state.undo : []);

  /** Changes some fields of the view. A step in the browser's history, unless `replace` is set. */
  desk.go = (changes, { replace = false, undo } = {}) => {
    if (!isOurs()) return;
    const view = { ...desk.view, at: desk.clock.address(), ...changes };
    if (Object.keys(view).every((name) => view[name] === desk.view[name]) && !undo) return;
    if (!("say" in changes) && !desk.continues(view.scenario)) view.say = null;
    const { scenario, say, main } = desk.view;
    const edited = view.scenario !== scenario || view.say !== say || view.main !== main;
    undo ??= edited ? [...desk.undoSteps(), main ? [scenario, say, main] : say ? [scenario, say] : scenario].slice(-UNDO_STEPS) : desk.undoSteps();
    history[replace ? "replaceState" : "pushState"]({ format: 1, undo }, "", desk.addressOf(view));
    show(view);
  };

  for (const name of ["popstate", "_dashprivate_pushstate"]) {
    window.addEventListener(name, () => {
      byNavigation = name !== "popstate";
      desk.readAddress();
    });
  }

  desk.commands.copyLink = async () => {
    try {
      await navigator.clipboard.writeText(location.origin + desk.addressOf({ ...desk.view, at: desk.clock.address() }));
      desk.say(tr("Link copied. It opens this very view."), "good");
    } catch {
      desk.say(tr("The browser did not allow copying. Copy the address bar instead: it holds the whole view."), "bad");
    }
  };
})();
