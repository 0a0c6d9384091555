// The live state: which one the scenario builds on, how old it is, and whether the server has a newer one.
// A newer state is only ever offered. Taking it is the dispatcher's step, and can be undone.
(() => {
  const { desk, element, icon, tr, trn } = turnout;
  const LONGEST_WAIT_S = 15;
  const FRESH_S = 600;
  /** @type {[number, (n: number) => string][]} */
  const AGES = [
    [31557600, (n) => trn("{n} year old", "{n} years old", n)],
    [86400, (n) => trn("{n} day old", "{n} days old", n)],
    [3600, (n) => trn("{n} hour old", "{n} hours old", n)],
    [60, (n) => trn("{n} minute old", "{n} minutes old", n)],
  ];
  /** @type {{ state?: LiveState, failure?: string, ahead?: number, date?: string }} */
  let feed = {}; // the server's last word: its newest `state`, a `failure`, and how far its clock is `ahead` of ours
  let parts;
  let timer;

  const clock = (state) => desk.time.show(desk.time.parse(state.at));

  const secondsOld = ({ timestamp }) => Date.now() / 1000 + (feed.ahead ?? 0) - timestamp;

  /** @param {LiveState} state */
  function age(state) {
    const seconds = secondsOld(state);
    if (seconds < -FRESH_S) return tr("Dated in the future");
    const [length, words] = AGES.find(([size]) => seconds >= size) ?? [];
    return words ? words(Math.floor(seconds / length)) : tr("Under a minute old");
  }

  /** @param {LiveState} state */
  function take(state, options = {}, alsoInView = {}) {
    const seconds = Math.max(desk.time.parse(state.at), (desk.scenario().shift && desk.answer?.closed_at) || 0);
    const change = (scenario) => {
      delete scenario.observed;
      const later = desk.hasWhatIfs(scenario) && desk.time.parse(scenario.known_at) > seconds;
      Object.assign(scenario, { live: state.id }, !later && { known_at: desk.time.gtfs(seconds) });
    };
    desk.go({ scenario: desk.edited(change), at: desk.time.gtfs(seconds - (seconds % 60)), ...alsoInView }, options);
  }

  const hasMovedOn = () => Boolean(feed.date) && feed.date !== desk.config.date;

  desk.live = { take, newest: () => (!desk.view.replay && !hasMovedOn() && feed.state) || null };

  function openNewDay() {
    location.assign(location.pathname);
  }

  async function poll(config, adopt) {
    let status;
    try {
      status = await (await fetch(config.live.url)).json();
      status.ahead = status.now - Date.now() / 1000;
    } catch {
      status = { ...feed, failure: tr("Turnout's server does not answer. Check that it is running.") };
    }
    if (desk.config !== config || !desk.root()) return;
    feed = status;
    if (hasMovedOn() && !desk.hasWhatIfs() && !desk.scenario().shift && !desk.view.train) return openNewDay();
    if (adopt && feed.state && !desk.view.scenario && !desk.view.train) take(feed.state, { replace: true, undo: [] });
    show();
    desk.emit("feed");
    timer = setTimeout(() => poll(config, false), 1000 * Math.min(LONGEST_WAIT_S, config.live.interval));
  }

  async function upload(file) {
    const { config } = desk;
    if (file.size > config.live.largest_upload) return desk.say(tr("{name} is larger than {mb} MB. Use a feed of this railway alone.", { name: file.name, mb: config.live.largest_upload / 1e6 }), "bad");
    const { live, shift } = desk.scenario();
    const url = /\.zip$/i.test(file.name) ? config.live.recording_url : config.live.url;
    const answer = await desk.fetch(url, { name: file.name, live, shift }, { method: "POST", body: file });
    if (desk.config !== config) return;
    if (answer.failure) return desk.say(tr("{file} was not loaded. {fault}", { file: file.name, fault: answer.failure }), "bad");
    desk.part("messages").replaceChildren();
    if (answer.recording) desk.startReplay(answer.recording);
    else take(answer.state, {}, { replay: null });
  }

  // Only what has changed is written, so that a poll disturbs neither the focus nor a screen reader.
  function write(node, text) {
    node.hidden = !text;
    if (text && node.textContent !== text) node.textContent = text;
  }

  /** @param {LiveState} state */
  function matchedWords({ matched, unmatched }) {
    if (!unmatched) return trn("{n} update matched", "{n} updates matched", matched);
    return trn("{n} update matched, {unmatched} not applied", "{n} updates matched, {unmatched} not applied", matched, { unmatched });
  }

  function show() {
    const { live: id, observed } = desk.scenario();
    const state = id && [desk.answer?.live, feed.state].find((known) => known?.id === id);
    const other = desk.live.newest()?.id !== id && desk.live.newest();
    const plain = desk.view.replay ? tr("Recorded day") : id || observed ? tr("Live state") : tr("Timetable only");
    write(parts.title, !state ? plain : desk.view.replay ? tr("Recorded at {time}", { time: clock(state) }) : tr("Live state of {time}", { time: clock(state) }));
    write(parts.age, state && !desk.view.replay && age(state));
    write(parts.failure, feed.failure && feed.state ? tr("{failure} The last good state is of {time}.", { failure: feed.failure, time: clock(feed.state) }) : feed.failure);
    const offer = other && (state && other.timestamp > state.timestamp ? tr("Update to {time}", { time: clock(other) }) : tr("Use the live state of {time}", { time: clock(other) }));
    write(parts.offer, hasMovedOn() ? tr("Open the new service day") : offer);
    write(parts.replay, desk.view.replay ? tr("End the replay") : desk.config.live.recording && !desk.view.scenario && tr("Play a recorded day"));
    write(parts.matched, state && matchedWords(state));
    const report = state?.report.length ? state.report : [turnout.tr("Everything in the feed was applied.")];
    if (parts.report.textContent !== report.join("")) parts.report.replaceChildren(...report.map((line) => element("p", {}, line)));
    parts.matched.parentElement.hidden = !state;
    desk.part("live").dataset.live = feed.failure ? "failing" : !state ? "off" : Math.abs(secondsOld(state)) > FRESH_S ? "old" : "on";
    desk.part("live").hidden = !id && !observed && !desk.config.live.polled && !desk.config.live.largest_upload && !desk.config.live.recording;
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
      offer: element("button", { class: "button", onclick: () => (hasMovedOn() ? openNewDay() : take(feed.state)) }),
      replay: element("button", { class: "button quiet", id: "desk-replay", "data-act": "replay" }),
    };
    const [label, title] = [tr("Load a GTFS-Realtime file"), tr("Load a GTFS-Realtime file, or a zip of a day's snapshots")];
    const load = config.live.largest_upload > 0 && element("button", { class: "button quiet", "aria-label": label, title, onclick: () => desk.chooseFile("", upload) }, icon("upload"), element("span", {}, tr("Live file")));
    const heading = element("div", { class: "title" }, icon("broadcast"), parts.title, load);
    desk.part("live").replaceChildren(heading, parts.age, element("details", {}, parts.matched, parts.report), parts.failure, parts.offer, parts.replay);
    // A link, which has a version, shows what its sender saw. Any other visit starts from the live state.
    if (config.live.polled) poll(config, !new URLSearchParams(location.search).has("v"));
  });
  desk.on("view answer", show);
  setInterval(() => desk.config && desk.root() && show(), 1000 * LONGEST_WAIT_S);
})();
