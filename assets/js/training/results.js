// The trainee's own scores, on the list of drills and in a debrief.
(() => {
  const { training, tr, trn } = turnout;
  const { progress, part, all, write, minutes } = training;

  function paintCourse(edition) {
    const badges = all("[data-best]");
    const results = badges.map((badge) => progress.result(badge.dataset.best));
    badges.forEach((badge, n) => {
      const isEarlier = Boolean(results[n]) && results[n].edition !== edition;
      write(badge, results[n] ? `${results[n].best}${isEarlier ? "*" : ""}` : "");
      badge.classList.toggle("perfect", results[n]?.best === 100);
      badge.title = isEarlier ? tr("Scored on the earlier sample, whose figures differ.") : "";
    });
    const played = results.filter(Boolean);
    const [others, earlier] = [progress.read().results.length - played.length, played.filter((result) => result.edition !== edition).length];
    const sentences = [
      tr("{n} of {total} drills played.", { n: played.length, total: badges.length }),
      others > 0 && trn("You also played {n} other.", "You also played {n} others.", others),
      earlier > 0 && tr("* Scored on the earlier sample, whose figures differ."),
      tr("Scores stay in this browser; there is no account."),
    ];
    write(part("summary"), sentences.filter(Boolean).join(" "));
  }

  function paintRecord({ key, edition }) {
    const [result, { seconds, hinted }] = [progress.result(key), training.attempt];
    if (!result) return;
    const [n, time] = [result.best, minutes(seconds)];
    const notes = [
      tr("Try {n}", { n: result.tries }),
      result.edition === (Number(edition) || undefined) ? tr("your best is {n}", { n }) : tr("your best is {n}, on the earlier sample", { n }),
      progress.read().timer && tr("took {time}", { time }),
      hinted && tr("with the hint"),
    ];
    write(part("record"), notes.filter(Boolean).join(" · "));
  }

  training.paintResults = () => {
    for (const course of all(".course")) paintCourse(Number(course.dataset.edition));
    for (const debrief of all(".debrief")) paintRecord(debrief.dataset);
  };
})();
