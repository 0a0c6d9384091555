// Answering a drill: choices, the timer, and a shift's countdown.
(() => {
  const { training, tr, trn } = turnout;
  const { progress, commands, part, all, write, minutes, update } = training;
  const URGENT = 20; // seconds
  const questions = () => all(".play [role=radiogroup]");
  const boxes = () => all(".play [role=checkbox]");
  const shiftEvent = () => all(".play .event")[0]?.dataset;
  const secondsLeft = () => Math.max(0, Number(shiftEvent().seconds) - (training.attempt.seconds - (training.attempt.since ?? 0)));
  const isPlaying = () => training.isReady() && all(".play").length > 0;
  const isWaiting = () => all(".play .gate").length > 0 && !training.attempt.started && !training.attempt.seconds;

  training.beginPlay = () => {
    const { attempt } = training;
    const kept = attempt.choices;
    const isOffered = (choices, at) => Number.isInteger(at) && choices[at] && !choices[at].disabled;
    attempt.choices = boxes().length ? boxes().map((_, n) => Number(kept[n] === 1)) : questions().map(({ children }, n) => (isOffered(children, kept[n]) ? kept[n] : -1));
    if (attempt.choices.some((choice) => choice >= 0)) training.showLoads();
  };

  training.paintPlay = () => {
    const { choices, seconds } = training.attempt;
    questions().forEach(({ children }, n) =>
      [...children].forEach((choice, at) => {
        choice.setAttribute("aria-checked", choices[n] === at);
        choice.tabIndex = at === Math.max(0, choices[n]) ? 0 : -1;
      }),
    );
    const open = choices.filter((choice) => choice < 0).length;
    const { timer } = progress.read();
    write(part("left"), boxes().length ? paintBoxes() : open ? trn("{n} choice to make", "{n} choices to make", open) : "");
    write(part("time"), timer ? minutes(seconds) : "");
    for (const button of all("[data-do=submit]")) button.disabled = open > 0;
    for (const button of all("[data-do=timer]")) button.setAttribute("aria-pressed", timer);
    if (!shiftEvent()) return;
    all(".play")[0].toggleAttribute("data-started", !isWaiting());
    write(part("countdown"), minutes(secondsLeft()));
    part("countdown").classList.toggle("bad", secondsLeft() <= URGENT);
  };

  function paintBoxes() {
    const { choices } = training.attempt;
    const [n, most] = [choices.filter(Boolean).length, Number(boxes()[0].parentElement.dataset.most)];
    boxes().forEach((box, at) => {
      box.setAttribute("aria-checked", choices[at] === 1);
      box.disabled = n >= most && !choices[at];
    });
    return tr("{n} of {most} chosen", { n, most });
  }

  function set(question, choice) {
    update({ choices: training.attempt.choices.with(question, choice) });
    training.paintPlay();
    training.showLoads();
  }

  Object.assign(commands, {
    choose: ({ question, choice }) => set(Number(question), Number(choice)),
    toggle: ({ question }) => set(Number(question), 1 - training.attempt.choices[Number(question)]),
    submit() {
      let { choices } = training.attempt;
      if (shiftEvent()) {
        choices = [...(training.attempt.made ?? []), Math.max(0, choices[0])];
        if (choices.length < Number(shiftEvent().events)) {
          update({ made: choices, choices: [], since: training.attempt.seconds });
          return training.ask();
        }
      }
      if (training.classCode()) return training.handIn(choices);
      update({ choices, submitted: true });
      training.ask();
    },
    startShift() {
      update({ started: true });
      training.paintPlay();
      all(".play .choice")[0].focus();
    },
    timer() {
      progress.change((stored) => (stored.timer = !stored.timer));
      training.paintPlay();
    },
  });

  document.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step || event.altKey || !event.target.matches?.(".training .choice[role=radio]")) return;
    event.preventDefault();
    const choices = [...event.target.parentElement.children].filter((choice) => !choice.matches(":disabled"));
    const next = choices.at((choices.indexOf(event.target) + step) % choices.length);
    next.focus();
    next.click();
  });

  // Pointing at an alternative marks its trains.
  for (const name of /** @type {const} */ (["mouseover", "focusin"])) {
    document.addEventListener(name, ({ target }) => {
      const runs = target.closest?.("[data-runs]")?.dataset.runs.split(" ") ?? [];
      for (const row of all("[data-run]")) row.toggleAttribute("data-marked", runs.includes(row.dataset.run));
    });
  }

  setInterval(() => {
    if (!isPlaying() || isWaiting() || document.hidden) return;
    const runsOut = shiftEvent() && secondsLeft() === 1;
    training.attempt.seconds += 1;
    training.paintPlay();
    if (runsOut) commands.submit();
  }, 1000);
  window.addEventListener("pagehide", () => isPlaying() && update({}));
})();
