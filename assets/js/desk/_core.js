// The desk's namespace: events between its scripts, and the commands that `data-act` attributes name.
(() => {
  const listeners = /** @type {Record<string, Function[]>} */ ({});
  const published = {};

  /** @type {Partial<Desk>} */
  const core = {
    config: null, // from the server's layout
    commands: {}, // name -> function(the element's data attributes)
    callbacks: (window.dash_clientside.desk = {}),

    root: () => document.getElementById("desk"),
    part: (name) => /** @type {never} */ (document.getElementById(`desk-${name}`)),

    /** The events are listed in tests/scripts/types/desk.d.ts. */
    on(names, listener) {
      for (const name of names.split(" ")) (listeners[name] ??= []).push(listener);
    },
    emit(name, detail) {
      if (desk.config && desk.root()) for (const listener of listeners[name] ?? []) listener(detail);
    },

    /** Puts a value into the store `desk-NAME`, where server callbacks see it, unless it is there already. */
    publish(name, data) {
      const text = JSON.stringify(data);
      if (published[name] === text) return;
      published[name] = text;
      turnout.setProps(`desk-${name}`, { data });
    },
    republish: (name) => delete published[name],

    /** What a route of the server says about this dataset and day; a `failure` if it does not answer. */
    async fetch(url, fields = {}, options = {}) {
      try {
        return await (await fetch(desk.routeTo(url, fields), options)).json();
      } catch {
        return { failure: turnout.tr("Turnout's server does not answer. Check that it is running.") };
      }
    },
    routeTo(url, fields) {
      const address = new URL(url, location.href);
      for (const [name, value] of Object.entries({ date: desk.config.date, ...fields })) if (value) address.searchParams.set(name, value);
      return address.href;
    },

    /** A message over the map. Faults stay until they are dismissed. */
    say(text, tone = "") {
      const { element, icon } = turnout;
      const close = element("button", { class: "button quiet", "aria-label": turnout.tr("Dismiss"), onclick: () => note.remove() }, icon("x"));
      const symbol = icon(tone === "bad" ? "alert-triangle" : "circle-check");
      const note = element("div", { class: `notice ${tone}` }, symbol, element("div", {}, text), close);
      desk.part("messages")?.replaceChildren(note);
      if (tone !== "bad") setTimeout(() => note.remove(), 4000);
    },
  };
  const desk = (turnout.desk = /** @type {Desk} */ (core)); // the other scripts add the rest

  desk.callbacks.open = async (config) => {
    desk.config = null;
    while (desk.root()?.dataset.visit !== config.visit) await new Promise(requestAnimationFrame);
    Object.keys(published).forEach(desk.republish);
    desk.config = config;
    desk.emit("open");
    desk.readAddress(true);
    return window.dash_clientside.no_update;
  };

  function pickRow(target) {
    const train = target.closest("#desk .ag-row")?.querySelector("[data-train]")?.dataset.train;
    if (train) desk.commands.select({ train });
  }

  document.addEventListener("click", ({ target }) => {
    const source = target.closest?.("[data-act]");
    if (source && desk.config) desk.commands[source.dataset.act]?.(source.dataset);
    else if (target.closest) pickRow(target);
  });

  document.addEventListener("keydown", (event) => {
    if (!desk.root() || !desk.config) return;
    const { key, target } = event;
    if (key === "Enter" && target.matches(".ag-cell")) return pickRow(target);
    if (target.matches("input:not([type=range]), select, textarea") || target.closest("[role=dialog], dialog")) return;
    const chord = event.ctrlKey || event.metaKey;
    const command = chord ? { z: "undo" }[key] : { "/": "search" }[key];
    if (!command) return;
    event.preventDefault();
    desk.commands[command]({});
  });
})();
