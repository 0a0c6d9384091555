// Needs attention: what the newest live state does to the passengers. It follows the feed; only a click changes the desk.
(() => {
  const { desk, element, icon, tr } = turnout;
  let asked = null;
  let written = null;
  let behind = null; // the state that the list on screen comes from

  function open({ train, tab }, state) {
    const view = { train: train ?? desk.view.train, tab };
    desk.clock.play(false);
    if (state && state.id !== desk.scenario().live) desk.live.take(state, {}, view);
    else desk.go(view);
  }

  async function update() {
    const state = desk.view.main ? null : desk.live.newest();
    const { live, shift } = desk.scenario();
    const fields = { live: state?.id ?? live, shift };
    const question = JSON.stringify(fields);
    if (question === asked) return;
    asked = question;
    const found = fields.live ? await desk.fetch(desk.config.shift.attention_url, fields) : {};
    if (question !== asked || !desk.root()) return;
    if (found.failure) asked = null;
    show(found, state);
  }

  function show({ matters, count }, state) {
    const box = desk.part("attention");
    behind = state;
    box.hidden = !matters;
    if (!matters || written === JSON.stringify(matters)) return;
    written = JSON.stringify(matters);
    const focused = box.contains(document.activeElement) && document.activeElement.getAttribute("data-matter");
    const scrolled = box.querySelector("ol")?.scrollTop ?? 0;
    const buttons = matters.map((matter) => {
      const words = element("span", {}, element("b", {}, matter.when), " ", matter.text);
      return element("button", { "data-matter": `${matter.symbol} ${matter.train}`, onclick: () => open(matter, behind) }, icon(matter.symbol), words);
    });
    const list = element("ol", {}, ...buttons.map((button) => element("li", {}, button)));
    const heading = element("h2", { "data-count": count || null }, tr("Needs attention"));
    box.replaceChildren(heading, count ? list : element("p", { class: "muted" }, tr("Nothing at the moment.")));
    list.scrollTop = scrolled;
    buttons.find((button) => button.dataset.matter === focused)?.focus({ preventScroll: true });
  }

  desk.on("open", () => (asked = written = null));
  desk.on("view feed", update);
})();
