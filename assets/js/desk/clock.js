// The dispatcher's "now". It runs outside Dash, so that a frame costs no more than drawing it.
(() => {
  const { desk, element, icon, tr } = turnout;
  const SPEEDS = [1, 5, 20]; // minutes of the timetable in a second
  const SETTLE_MS = 250;
  const SETTLE_PLAYING_MS = 2000;

  let seconds = 0;
  let speed = SPEEDS[1];
  let frame = null;
  let settling = null;
  let controls;

  /** @type {DeskClock} */
  const clock = (desk.clock = {
    now: () => seconds,
    isPlaying: () => frame !== null,
    play: (playing) => playing !== clock.isPlaying() && toggle(),
    minute: () => Math.floor(seconds / 60) * 60,
    before: (run) => Math.max(0, Math.floor((run.departure[0] - turnout.server.defaultNotice) / 60) * 60),

    /** The address's `at`. It stays open while a link's train, which decides it, is not known yet. */
    address: () => (desk.view.at === null && desk.view.train && !desk.selected() ? null : desk.time.gtfs(clock.minute())),

    /** Moves the clock as the user does: the address follows once it rests. */
    move(to) {
      show(to);
      if (frame === null) clearTimeout(settling);
      else if (settling !== null) return;
      settling = setTimeout(settle, frame === null ? SETTLE_MS : SETTLE_PLAYING_MS);
    },
  });

  function show(to) {
    seconds = to;
    controls.slider.value = to;
    controls.slider.setAttribute("aria-valuetext", desk.time.show(to));
    controls.field.refresh();
    desk.emit("clock");
  }

  function settle() {
    clearTimeout(settling);
    settling = null;
    if (!desk.root()) return;
    desk.go({ at: desk.time.gtfs(clock.minute()) }, { replace: true });
    desk.emit("clock-settled");
  }

  function play(playing) {
    cancelAnimationFrame(frame);
    frame = null;
    controls.play.replaceChildren(icon(playing ? "player-pause" : "player-play"));
    controls.play.setAttribute("aria-label", playing ? tr("Pause") : tr("Play"));
    if (!playing) return;
    if (seconds >= desk.config.day_end) show(0);
    let last = performance.now();
    frame = requestAnimationFrame(function step() {
      const now = performance.now();
      const elapsed = Math.min(now - last, 250) / 1000; // a hidden tab gets no frames, and must not leap
      last = now;
      clock.move(Math.min(desk.config.day_end, seconds + elapsed * speed * 60));
      if (seconds < desk.config.day_end && controls.play.isConnected) frame = requestAnimationFrame(step);
      else toggle();
    });
  }

  function toggle() {
    play(frame === null);
    if (frame === null) settle();
  }

  desk.on("open", () => {
    const end = desk.config.day_end;
    const slide = () => clock.move(Number(controls.slider.value));
    const pace = () => (speed = Number(controls.speed.value));
    controls = {
      play: element("button", { class: "button primary play", onclick: toggle }),
      field: desk.time.field(tr("Clock"), clock.now, (to) => (show(to), settle())),
      slider: element("input", { type: "range", min: 0, max: end, step: 60, "aria-label": tr("Time of day"), oninput: slide }),
      speed: element(
        "select",
        { class: "field", "aria-label": tr("Playing speed"), onchange: pace },
        ...SPEEDS.map((value) => element("option", { value, selected: value === speed }, tr("{minutes} min/s", { minutes: value }))),
      ),
    };
    const marks = Array.from({ length: Math.floor(end / 10800) + 1 }, (_, i) =>
      element("span", { style: { left: `${(100 * i * 10800) / end}%` } }, desk.time.show(i * 10800).slice(0, 2)),
    );
    const scale = element("div", { class: "scale number", "aria-hidden": "true" }, ...marks);
    const track = element("div", { class: "track" }, controls.slider, scale);
    desk.part("clock").replaceChildren(controls.play, controls.field, track, controls.speed);
    play(false);
  });

  function followAddress() {
    const { at } = desk.view;
    const run = desk.selected();
    const given = desk.time.parse(at);
    const usual = desk.time.parse(desk.scenario().known_at) ?? (run ? clock.before(run) : desk.config.opening_time);
    if (given === clock.minute() && controls.field.value) return;
    clearTimeout(settling);
    settling = null;
    show(given ?? usual);
    desk.emit("clock-settled");
  }

  desk.on("view", (changed) => {
    if (!changed.has("at") && desk.view.at !== null) return;
    if (desk.view.at !== null && desk.time.parse(desk.view.at) === null) {
      desk.say(tr("The link's time \"{text}\" is not a time such as 08:30. Set the clock yourself.", { text: desk.view.at }), "bad");
    }
    followAddress();
  });
  desk.on("selection", () => desk.view.at === null && settling === null && followAddress());
})();
