// A recorded day: as the clock passes its snapshots, the server adds them to the shift. It waits for a dispatcher at work.
(() => {
  const { desk, tr } = turnout;
  const MOST_AHEAD_S = 900;
  let recording = /** @type {Recording} */ (null);
  let busy = false;
  let wasPlaying = false;

  desk.isReplaying = () => Boolean(desk.view.replay) && desk.clock.isPlaying();

  async function load(replay) {
    const found = await desk.fetch(desk.config.live.recording_url, { replay });
    if (found.failure) desk.say(found.failure, "bad");
    return found.recording ?? null;
  }

  desk.startReplay = (chosen) => {
    recording = chosen;
    const [first] = chosen.times;
    const scenario = desk.scenario().parameters ? JSON.stringify({ format: 1, date: desk.config.date, parameters: desk.scenario().parameters }) : null;
    desk.go({ replay: chosen.id, scenario, main: null, train: null, tab: null, at: desk.time.gtfs(first - (first % 60)) });
    desk.clock.play(true);
  };

  desk.commands.replay = async () => {
    if (desk.view.replay) return desk.clock.play(false), desk.go({ replay: null });
    const chosen = await load(desk.config.live.recording);
    if (chosen) desk.startReplay(chosen);
  };

  function pause(why) {
    desk.clock.play(false);
    if (why) desk.say(why);
  }

  const played = () => (desk.scenario().live ? desk.time.parse(desk.scenario().known_at) : desk.answer?.closed_at) ?? -1;
  const nextSnapshot = () => recording?.times.find((time) => time > played());

  // The clock must not run away from a server that is still working, nor stop at a time that the desk does not show.
  function holdClock() {
    const latest = nextSnapshot() + MOST_AHEAD_S;
    if (desk.isReplaying() && !desk.view.main && desk.clock.now() > latest) desk.clock.move(latest);
  }

  function settle() {
    const hasPaused = wasPlaying && !desk.isReplaying();
    wasPlaying = desk.isReplaying();
    if (wasPlaying) advance();
    else if (hasPaused && desk.view.replay && played() >= 0 && nextSnapshot() <= desk.clock.now()) desk.clock.move(played());
  }

  async function advance() {
    const { replay, scenario, main, say } = desk.view;
    if (busy || !replay || recording?.id !== replay || main || (scenario && desk.answer?.scenario !== scenario)) return;
    const [after, next, until] = [played(), nextSnapshot(), desk.clock.now()];
    if (next === undefined) return pause(tr("The recording ends here."));
    if (next > until) return;
    if (desk.hasWhatIfs() || say) return pause(tr("The replay waits for you. Record your advice as given, or undo your changes, and play on."));
    busy = true;
    const { view, error } = await desk.step({ scenario: scenario ?? "{}", replay, after, until });
    busy = false;
    if (error) return pause();
    // Whoever has paused wants to work on what is on screen.
    if (view?.scenario && desk.isReplaying() && scenario === desk.view.scenario && say === desk.view.say) desk.go(view, { replace: true, undo: [] });
  }

  desk.on("open", () => ([recording, busy, wasPlaying] = [null, false, false]));
  desk.on("view", async (changed) => {
    const { replay } = desk.view;
    if (changed.has("replay") && replay && recording?.id !== replay) recording = await load(replay);
  });
  desk.on("clock", holdClock);
  desk.on("clock-settled", settle);
  desk.on("answer", () => desk.isReplaying() && desk.answer?.final && advance());
})();
