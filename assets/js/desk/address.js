// The address is the desk's only state: /?v=1&train=T1&at=07:30#scenario={"format":1,...}&say=[...]
// The scenario and the edited announcements are in the fragment, which has no length limit on the way to a server. See docs/desk.md.
(() => {
  const { desk } = turnout;
  const VERSION = "1";
  const QUERY_FIELDS = ["train", "station", "at", "plan", "tab", "show"];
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
    return { ...view, scenario, say: (scenario && fragment.get("say")) || null };
  }

  desk.addressOf = (view) => {
    const query = new URLSearchParams(location.search); // keeps `dataset`, and whatever else is not ours
    query.set("v", VERSION);
    for (const name of QUERY_FIELDS) view[name] == null ? query.delete(name) : query.set(name, view[name]);
    const fragment = view.scenario ? `#${new URLSearchParams({ scenario: view.scenario, ...(view.say && { say: view.say }) })}` : "";
    return `${location.pathname}?${query}${fragment}`.replaceAll("%3A", ":");
  };

  function show(view, everything) {
    const names = /** @type {(keyof View)[]} */ (Object.keys(view));
    const changed = new Set(names.filter((name) => everything || view[name] !== desk.view[name]));
    desk.view = view;
    if (changed.size) desk.emit("view", changed);
  }

  desk.readAddress = (opening = false) => {
    if (!isOurs()) return;
    const version = new URLSearchParams(location.search).get("v") ?? VERSION;
    if (version !== VERSION) {
      desk.say(`This link has version ${version}, and this Turnout reads version ${VERSION}. Parts may be missing: update Turnout, or ask for the scenario file.`, "bad");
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
    const { scenario, say } = desk.view;
    const edited = view.scenario !== scenario || view.say !== say;
    undo ??= edited ? [...desk.undoSteps(), say ? [scenario, say] : scenario].slice(-UNDO_STEPS) : desk.undoSteps();
    history[replace ? "replaceState" : "pushState"]({ format: 1, undo }, "", desk.addressOf(view));
    show(view);
  };

  for (const name of ["popstate", "_dashprivate_pushstate"]) window.addEventListener(name, () => desk.readAddress());

  desk.commands.copyLink = async () => {
    try {
      await navigator.clipboard.writeText(location.origin + desk.addressOf({ ...desk.view, at: desk.clock.address() }));
      desk.say("Link copied. It opens this very view.", "good");
    } catch {
      desk.say("The browser did not allow copying. Copy the address bar instead: it holds the whole view.", "bad");
    }
  };
})();
