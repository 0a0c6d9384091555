// The live state: which one the scenario builds on, how old it is, and whether the server has a newer one.
// A newer state is only ever offered. Taking it is the dispatcher's step, and can be undone.
(() => {
  const { desk, element, icon, number, count } = turnout;
  const LONGEST_WAIT_S = 15;
  const FRESH_S = 600;
  const UNITS = Object.entries({ year: 31557600, day: 86400, hour: 3600, minute: 60 });
  /** @type {{ state?: LiveState, failure?: string, ahead?: number }} */
  let feed = {}; // the server's last word: its newest `state`, a `failure`, and how far its clock is `ahead` of ours
  let parts;
  let timer;

  const clock = (state) => desk.time.show(desk.time.parse(state.at));

  const secondsOld = ({ timestamp }) => Date.now() / 1000 + (feed.ahead ?? 0) - timestamp;

  /** @param {LiveState} state */
  function age(state) {
    const seconds = secondsOld(state);
    if (seconds < -FRESH_S) return "Dated in the future";
    const [unit, length] = UNITS.find(([, size]) => seconds >= size) ?? [];
    return unit ? `${count(Math.floor(seconds / length), unit)} old` : "Under a minute old";
  }

  /** @param {LiveState} state */
  function take(state, options) {
    const seconds = desk.time.parse(state.at);
    const change = (scenario) => {
      delete scenario.observed;
      const later = desk.hasWhatIfs(scenario) && desk.time.parse(scenario.known_at) > seconds;
      Object.assign(scenario, { live: state.id }, !later && { known_at: state.at });
    };
    desk.go({ scenario: desk.edited(change), at: desk.time.gtfs(seconds - (seconds % 60)) }, options);
  }

  async function poll(config, adopt) {
    let status;
    try {
      status = await (await fetch(config.live.url)).json();
      status.ahead = status.now - Date.now() / 1000;
    } catch {
      status = { ...feed, failure: "Turnout's server does not answer. Check that it is running." };
    }
    if (desk.config !== config || !desk.root()) return;
    feed = status;
    if (adopt && feed.state && !desk.view.scenario && !desk.view.train) take(feed.state, { replace: true, undo: [] });
    show();
    timer = setTimeout(() => poll(config, false), 1000 * Math.min(LONGEST_WAIT_S, config.live.interval));
  }

  async function upload(file) {
    const { config } = desk;
    if (file.size > config.live.largest_upload) return desk.say(`${file.name} is larger than ${config.live.largest_upload / 1e6} MB. Use a feed of this railway alone.`, "bad");
    const address = new URL(config.live.url, location.href);
    address.searchParams.set("name", file.name);
    let answer;
    try {
      answer = await (await fetch(address, { method: "POST", body: file })).json();
    } catch {
      answer = { failure: "The server did not take it. Reload the page, and try again." };
    }
    if (desk.config !== config) return;
    if (answer.failure) return desk.say(`${file.name} was not loaded. ${answer.failure}`, "bad");
    desk.part("messages").replaceChildren();
    take(answer.state);
  }

  // Only what has changed is written, so that a poll disturbs neither the focus nor a screen reader.
  function write(node, text) {
    node.hidden = !text;
    if (text && node.textContent !== text) node.textContent = text;
  }

  function show() {
    const { live: id, observed } = desk.scenario();
    const state = id && [desk.answer?.live, feed.state].find((known) => known?.id === id);
    const other = feed.state?.id !== id && feed.state;
    write(parts.title, state ? `Live state of ${clock(state)}` : id || observed ? "Live state" : "Timetable only");
    write(parts.age, state && age(state));
    write(parts.failure, feed.failure && `${feed.failure}${feed.state ? ` The last good state is of ${clock(feed.state)}.` : ""}`);
    write(parts.offer, other && (state && other.timestamp > state.timestamp ? `Update to ${clock(other)}` : `Use the live state of ${clock(other)}`));
    write(parts.matched, state && `${count(state.matched, "update")} matched${state.unmatched ? `, ${number(state.unmatched)} not applied` : ""}`);
    const report = state?.report.length ? state.report : [turnout.tr("Everything in the feed was applied.")];
    if (parts.report.textContent !== report.join("")) parts.report.replaceChildren(...report.map((line) => element("p", {}, line)));
    parts.matched.parentElement.hidden = !state;
    desk.part("live").dataset.live = feed.failure ? "failing" : !state ? "off" : Math.abs(secondsOld(state)) > FRESH_S ? "old" : "on";
    desk.part("live").hidden = !id && !observed && !desk.config.live.polled && !desk.config.live.largest_upload;
  }

  desk.commands.removeLive = () => desk.edit((scenario) => (scenario.live = scenario.observed = null));

  desk.on("open", () => {
    const { config } = desk;
    clearTimeout(timer);
    feed = {};
    parts = {
      title: element("b"),
      age: element("span", { class: "muted age" }),
      matched: element("summary", { class: "muted" }),
      report: element("div", { class: "muted set-aside" }),
      failure: element("p", { class: "failure", role: "status" }),
      offer: element("button", { class: "button", onclick: () => take(feed.state) }),
    };
    const label = "Load a GTFS-Realtime file";
    const load = config.live.largest_upload > 0 && element("button", { class: "button quiet", "aria-label": label, title: label, onclick: () => desk.chooseFile("", upload) }, icon("upload"), element("span", {}, "Live file"));
    const heading = element("div", { class: "title" }, icon("broadcast"), parts.title, load);
    desk.part("live").replaceChildren(heading, parts.age, element("details", {}, parts.matched, parts.report), parts.failure, parts.offer);
    // A link, which has a version, shows what its sender saw. Any other visit starts from the live state.
    if (config.live.polled) poll(config, !new URLSearchParams(location.search).has("v"));
  });
  desk.on("view answer", show);
  setInterval(() => desk.config && desk.root() && show(), 1000 * LONGEST_WAIT_S);
})();
