// What the browser remembers of a trainee: results, and the drills they are in the middle of. See docs/training.md.
(() => {
  const { tr } = turnout;
  const KEY = "turnout.training";
  const FORMAT = 1;
  const MOST_RESULTS = 500;
  const MOST_ATTEMPTS = 30;
  let unsaved = null; // stands in for a storage that is full or switched off

  const isWhole = (value, most) => Number.isInteger(value) && value >= 0 && value <= most;
  const isResult = (result) =>
    [result?.key, result?.title].every((text) => typeof text === "string" && text.length <= 240) &&
    isWhole(result.best, 100) && isWhole(result.last, 100) && isWhole(result.tries, 1e6) && isWhole(result.seconds, 1e9);
  const isAttempt = (attempt) => typeof attempt?.id === "string" && Array.isArray(attempt.choices) && isWhole(attempt.seconds, 1e9);
  const listed = (list, isValid) => (Array.isArray(list) ? list.filter(isValid) : []);

  function read() {
    let stored = unsaved;
    try {
      stored ??= JSON.parse(localStorage.getItem(KEY));
    } catch {
      stored = null;
    }
    if (stored?.format !== FORMAT) stored = {};
    return { format: FORMAT, timer: stored.timer === true, results: listed(stored.results, isResult), attempts: listed(stored.attempts, isAttempt) };
  }

  /** Reads afresh each time, so that two tabs don't undo each other. */
  function change(edit) {
    const progress = read();
    edit(progress);
    progress.results = progress.results.slice(-MOST_RESULTS);
    progress.attempts = progress.attempts.slice(-MOST_ATTEMPTS);
    try {
      localStorage.setItem(KEY, JSON.stringify(progress));
      unsaved = null;
    } catch {
      if (!unsaved) turnout.training.say(tr("This browser does not keep your progress. Export it before you leave."), "bad");
      unsaved = progress;
    }
  }

  /** The edition of the sample on which the best score was made. The first has no number, nor has other data. */
  const scoredOn = (edition) => (isWhole(edition, 1e3) ? { edition } : {});

  function put(progress, result) {
    progress.results = [...progress.results.filter(({ key }) => key !== result.key), result];
  }

  /** @type {ProgressStore} */
  const progress = {
    read,
    change,
    result: (key) => read().results.find((result) => result.key === key),
    attempt: (id) => read().attempts.find((attempt) => attempt.id === id) ?? { id, choices: [], seconds: 0 },
    keep: (attempt) => change((all) => (all.attempts = [...all.attempts.filter(({ id }) => id !== attempt.id), attempt])),

    record(key, title, score, { seconds, hinted = false, edition }) {
      const { best = 0, tries = 0, edition: ofBest } = progress.result(key) ?? {};
      const scored = { best: Math.max(best, score), ...scoredOn(score < best ? ofBest : edition) };
      change((all) => put(all, { key, title, ...scored, last: score, tries: tries + 1, seconds, hinted }));
    },

    exported: () => JSON.stringify({ format: FORMAT, results: read().results }, null, 2),

    /** Adds a file's results, keeping the better score of each drill. Gives their number, or throws what is wrong. */
    merge(text) {
      let file = null;
      try {
        file = JSON.parse(text);
      } catch {
        file = null;
      }
      if (file?.format > FORMAT) throw new Error(tr("This progress file is from a newer Turnout. Upgrade to open it."));
      if (file?.format !== FORMAT || !Array.isArray(file.results) || file.results.length > MOST_RESULTS || !file.results.every(isResult)) {
        throw new Error(tr("This is no progress file, or it is damaged. Choose one that Export wrote. Your progress is unchanged."));
      }
      change((all) => {
        for (const { key, title, best, last, tries, seconds, hinted, edition } of file.results) {
          const own = all.results.find((result) => result.key === key);
          if (!own || own.best < best) put(all, { key, title, best, last, tries, seconds, hinted: hinted === true, ...scoredOn(edition) });
        }
      });
      return file.results.length;
    },
  };

  turnout.training = { progress, commands: {} };
})();
