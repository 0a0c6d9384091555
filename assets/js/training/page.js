// The Training page. The address names the drill, the browser keeps the answers, and the server draws and marks.
(() => {
  const { training, element, icon, tr } = turnout;
  const { progress, commands } = training;
  const root = () => document.getElementById("training");
  const part = (name) => document.getElementById(`training-${name}`);
  const all = (selector) => [...(root()?.querySelectorAll(selector) ?? [])];
  const isReady = () => root()?.dataset.state === "ready";

  const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;

  let address = null;
  let asked = 0;
  let shown = 0;

  Object.assign(training, { part, all, isReady });
  training.write = (node, text) => node && node.textContent !== text && (node.textContent = text);
  training.minutes = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

  training.say = (text, tone) => {
    const note = element("div", { class: `notice ${tone}` }, icon(tone === "bad" ? "alert-triangle" : tone ? "circle-check" : "info-circle"), element("div", {}, text));
    part("messages")?.replaceChildren(note);
    if (tone !== "bad") setTimeout(() => note.remove(), tone ? 4000 : 12000);
  };

  training.go = (fields) => (location.hash = String(new URLSearchParams({ v: "1", ...fields })));

  /** A short name for an address, which may hold a whole drill. */
  function digest(text) {
    let hash = 0;
    for (const letter of text) hash = (hash * 131 + letter.codePointAt(0)) % 35184372088777;
    return hash.toString(36);
  }

  training.ask = () => {
    const { submitted, choices, made, edition } = training.attempt;
    root().dataset.state = "working";
    part("messages").replaceChildren();
    turnout.setProps("training-ask", { data: { address, answers: submitted ? choices : null, made, edition, number: ++asked } });
  };

  function follow() {
    const ours = training.config?.visit === root()?.dataset.visit && turnout.page() === "/training";
    if (!root() || !ours || address === location.hash.slice(1)) return;
    address = location.hash.slice(1);
    training.attempt = progress.attempt(digest(`${training.config.dataset} ${address}`));
    training.ask();
  }

  training.update = (changes) => progress.keep((training.attempt = { ...training.attempt, ...changes }));
  training.showLoads = () => part("loads") && turnout.setProps("training-picks", { data: { address, choices: training.attempt.choices, number: asked } });

  const afresh = () => training.update({ choices: [], made: [], seconds: 0, since: 0, started: false, submitted: false, recorded: false, hinted: false });

  /** Choices are numbers, which mean other trains on another edition of the sample. */
  function takeEdition(edition) {
    if (edition === training.attempt.edition) return;
    if (training.attempt.choices.some((choice) => choice >= 0)) {
      training.say(tr("The sample has changed since you played this drill, and its figures differ. It starts afresh; your score is kept."), "");
      afresh();
    }
    training.update({ edition });
  }

  function arrive() {
    root().dataset.state = "ready";
    root().parentElement.closest("main").scrollTop = 0;
    if (shown) root().querySelector("h2")?.focus({ preventScroll: true });
    shown = asked;
    const { key, title, score, edition } = root().querySelector(".play, .debrief")?.dataset ?? {};
    if (root().querySelector(".play")) {
      takeEdition(Number(edition) || undefined);
      training.beginPlay();
    }
    if (key && !training.attempt.recorded) {
      progress.record(key, title, Number(score), { ...training.attempt, edition: Number(edition) || undefined });
      training.update({ recorded: true });
    }
    all(".screening").forEach(training.screen);
    training.write(part("where"), `${location.origin}${turnout.address("/training")}`);
    part("loopback")?.toggleAttribute("hidden", !LOOPBACK.test(location.hostname));
  }

  training.paint = () => {
    if (!root()?.querySelector(`[data-answer="${asked}"]`)) return;
    if (shown !== asked) arrive();
    root().querySelector(".play") ? training.paintPlay() : training.paintResults();
  };

  Object.assign(commands, {
    restart() {
      afresh();
      training.ask();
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
      const observer = new MutationObserver((changes) => changes.some(({ target }) => !(/** @type {Element} */ (target)).closest(".screening")) && training.paint());
      observer.observe(part("view"), { childList: true, subtree: true, attributeFilter: ["data-answer"] });
      follow();
      return window.dash_clientside.no_update;
    },
  };

  for (const name of ["hashchange", "popstate", "_dashprivate_pushstate"]) window.addEventListener(name, follow);

  document.addEventListener("click", ({ target }) => {
    if (!isReady()) return;
    const source = target.closest?.("[data-do]");
    if (source) commands[source.dataset.do](source.dataset);
    else if (target.closest?.(".hint summary")) training.update({ hinted: true });
  });

  const ON_ENTER = { "training-seed": "generate", "training-code": "findClass", "training-name": "joinClass" };
  document.addEventListener("keydown", ({ key, target }) => key === "Enter" && isReady() && commands[ON_ENTER[target.id]]?.());
})();
