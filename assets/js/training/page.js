// The Training page. The address names the drill, the browser keeps the answers, and the server draws and marks.
(() => {
  const { training, element, icon } = turnout;
  const { progress, commands } = training;
  const part = (name) => document.getElementById(`training-${name}`);
  const root = () => document.getElementById("training");
  const all = (selector) => [...(root()?.querySelectorAll(selector) ?? [])];
  const write = (node, text) => node && node.textContent !== text && (node.textContent = text);
  const minutes = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

  let address = null;
  let attempt = /** @type {Attempt} */ (null);
  let asked = 0;
  let shown = 0;

  training.say = (text, tone) => {
    const note = element("div", { class: `notice ${tone}` }, icon(tone === "bad" ? "alert-triangle" : "circle-check"), element("div", {}, text));
    part("messages")?.replaceChildren(note);
    if (tone !== "bad") setTimeout(() => note.remove(), 4000);
  };

  training.go = (fields) => (location.hash = String(new URLSearchParams({ v: "1", ...fields })));

  /** A short name for an address, which may hold a whole drill. */
  function digest(text) {
    let hash = 0;
    for (const letter of text) hash = (hash * 131 + letter.codePointAt(0)) % 35184372088777;
    return hash.toString(36);
  }

  function ask() {
    root().dataset.state = "working";
    part("messages").replaceChildren();
    turnout.setProps("training-ask", { data: { address, answers: attempt.submitted ? attempt.choices : null, number: ++asked } });
  }

  function follow() {
    const ours = training.config?.visit === root()?.dataset.visit && turnout.page() === "/training";
    if (!root() || !ours || address === location.hash.slice(1)) return;
    address = location.hash.slice(1);
    attempt = progress.attempt(digest(`${training.config.dataset} ${address}`));
    ask();
  }

  function update(changes) {
    attempt = { ...attempt, ...changes };
    progress.keep(attempt);
  }

  function showLoads() {
    if (part("loads")) turnout.setProps("training-picks", { data: { address, choices: attempt.choices, number: asked } });
  }

  function arrive() {
    root().dataset.state = "ready";
    root().parentElement.closest("main").scrollTop = 0;
    if (shown) root().querySelector("h2")?.focus({ preventScroll: true });
    shown = asked;
    const questions = all(".play [role=radiogroup]");
    if (questions.length) {
      attempt.choices = questions.map(({ children }, n) => (Number.isInteger(attempt.choices[n]) && children[attempt.choices[n]] ? attempt.choices[n] : -1));
      if (attempt.choices.some((choice) => choice >= 0)) showLoads();
    }
    const { key, title, score } = root().querySelector(".debrief")?.dataset ?? {};
    if (key && !attempt.recorded) {
      progress.record(key, title, Number(score), attempt);
      update({ recorded: true });
    }
  }

  function paintPlay() {
    all(".play [role=radiogroup]").forEach(({ children }, n) =>
      [...children].forEach((choice, at) => {
        choice.setAttribute("aria-checked", attempt.choices[n] === at);
        choice.tabIndex = at === Math.max(0, attempt.choices[n]) ? 0 : -1;
      }),
    );
    const open = attempt.choices.filter((choice) => choice < 0).length;
    const { timer } = progress.read();
    write(part("left"), open ? `${turnout.count(open, "choice")} to make` : "");
    write(part("time"), timer ? minutes(attempt.seconds) : "");
    for (const button of all("[data-do=submit]")) button.disabled = open > 0;
    for (const button of all("[data-do=timer]")) button.setAttribute("aria-pressed", timer);
  }

  function paintResults() {
    const { results, timer } = progress.read();
    const badges = all("[data-best]");
    const scores = badges.map((badge) => progress.result(badge.dataset.best)?.best);
    badges.forEach((badge, n) => {
      write(badge, String(scores[n] ?? ""));
      badge.classList.toggle("perfect", scores[n] === 100);
    });
    const played = scores.filter((score) => score != null).length;
    const others = results.length > played ? `, and ${turnout.count(results.length - played, "other")}` : "";
    write(part("summary"), `${played} of ${badges.length} drills played${others}. Scores stay in this browser; there is no account.`);
    const result = progress.result(root().querySelector(".debrief")?.dataset.key);
    const notes = result && [`Try ${result.tries}`, `your best is ${result.best}`, timer && `took ${minutes(attempt.seconds)}`, attempt.hinted && "with the hint"];
    if (notes) write(part("record"), notes.filter(Boolean).join(" · "));
  }

  training.paint = () => {
    if (!root()?.querySelector(`[data-answer="${asked}"]`)) return;
    if (shown !== asked) arrive();
    root().querySelector(".play") ? paintPlay() : paintResults();
  };

  Object.assign(commands, {
    choose({ question, choice }) {
      update({ choices: attempt.choices.with(Number(question), Number(choice)) });
      paintPlay();
      showLoads();
    },
    submit() {
      update({ submitted: true });
      ask();
    },
    restart() {
      update({ choices: [], seconds: 0, submitted: false, recorded: false, hinted: false });
      ask();
    },
    timer() {
      progress.change((stored) => (stored.timer = !stored.timer));
      paintPlay();
    },
    generate() {
      const kind = part("kind").closest(".buttons").querySelector("input[type=hidden]").value;
      const seed = /** @type {HTMLInputElement} */ (part("seed")).value.trim();
      training.go({ kind, seed: seed || String(Math.floor(Math.random() * 10000)) });
    },
    tour() {
      const { dataset } = training.config;
      location.assign(turnout.address(`/?${new URLSearchParams({ ...(dataset && { dataset }), tour: "1" })}`));
    },
  });

  window.dash_clientside.training = {
    async open(config) {
      while (root()?.dataset.visit !== config.visit) await new Promise(requestAnimationFrame);
      [training.config, address, shown] = [config, null, 0];
      new MutationObserver(training.paint).observe(part("view"), { childList: true, subtree: true, attributeFilter: ["data-answer"] });
      follow();
      return window.dash_clientside.no_update;
    },
  };

  for (const name of ["hashchange", "popstate", "_dashprivate_pushstate"]) window.addEventListener(name, follow);

  const isReady = () => root()?.dataset.state === "ready";

  document.addEventListener("click", ({ target }) => {
    if (!isReady()) return;
    const source = target.closest?.("[data-do]");
    if (source) commands[source.dataset.do](source.dataset);
    else if (target.closest?.(".hint summary")) update({ hinted: true });
  });

  document.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && event.target.id === "training-seed") commands.generate();
    if (!step || event.altKey || !event.target.matches?.(".training .choice")) return;
    event.preventDefault();
    const choices = [...event.target.parentElement.children];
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
    if (!isReady() || document.hidden || !root().querySelector(".play")) return;
    attempt.seconds += 1;
    paintPlay();
  }, 1000);
  window.addEventListener("pagehide", () => isReady() && root().querySelector(".play") && update({}));
})();
