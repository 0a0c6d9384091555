// The dialog that adds an action. The server tries it first, so that a mistake stays in the form and can be mended.
(() => {
  const { desk, element, icon, tr } = turnout;
  let dialog;
  let showing = null; // tells the form on screen from one whose answer comes late

  const notice = (text, tone) => element("div", { class: `notice ${tone}`, role: "alert" }, icon(tone ? "alert-triangle" : "info-circle"), element("div", {}, text));

  function trainPart() {
    const run = desk.selected();
    return run && !desk.isExtra(run.key) ? (desk.pickedPart() ?? { run, from: 0, to: run.load.length }) : null;
  }

  function kinds(part, current) {
    const offered = Object.entries(desk.config.forms).filter(([, form]) => part || !form.on_train);
    const choose = ([kind, { title }]) =>
      element("button", { type: "button", class: "button", "aria-pressed": String(kind === current), onclick: () => show(kind) }, icon(desk.config.symbols[kind]), title);
    return element("div", { class: "kinds", role: "group", "aria-label": tr("Kind of action") }, ...offered.map(choose));
  }

  async function submit(kind, built, form, faults) {
    let action;
    try {
      action = built.action();
    } catch (error) {
      if (!(error instanceof desk.fields.Mistake)) throw error;
      faults.replaceChildren(notice(error.message, "bad"));
      return error.control.focus();
    }
    form.setAttribute("aria-busy", true);
    const { error } = await desk.ask({ scenario: desk.withAction(kind, action) });
    form.removeAttribute("aria-busy");
    if (showing !== form || !dialog.open) return;
    if (error) return faults.replaceChildren(notice(error, "bad"));
    dialog.close();
    desk.addAction(kind, action);
  }

  async function show(kind) {
    const part = trainPart();
    const { hint, on_train, title: name, submit: label } = desk.config.forms[kind];
    const form = (showing = element("form", { novalidate: "" }, element("span", { class: "spinner" })));
    const close = element("button", { class: "button quiet", "aria-label": tr("Close"), onclick: () => dialog.close() }, icon("x"));
    const title = element("h2", { class: "clip" }, on_train ? part.run.label : name);
    const known = element("span", { class: "muted" }, tr("known at {time}", { time: desk.time.show(desk.knownAt()) }));
    dialog.replaceChildren(element("div", { class: "title" }, title, known, close), kinds(part, kind), form);
    if (!dialog.open) dialog.showModal();
    dialog.querySelector("[aria-pressed=true]").focus();

    const built = await desk.buildForm(kind, part);
    if (showing !== form) return;
    if (typeof built === "string") return form.replaceChildren(notice(built, ""));
    const faults = element("div", { class: "faults" });
    const footer = element("div", { class: "footer" }, element("p", { class: "muted" }, hint), element("button", { class: "button primary" }, label));
    form.replaceChildren(element("div", { class: "fields" }, ...built.fields), faults, footer);
    form.onsubmit = (event) => (event.preventDefault(), submit(kind, built, form, faults));
    const first = form.querySelector("input, select, button");
    first.focus();
    first.select?.();
  }

  desk.commands.compose = ({ kind }) => desk.network && show(kind);

  desk.on("open", () => {
    const onmousedown = ({ target, offsetX: x, offsetY: y }) => target === dialog && (x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight) && dialog.close();
    dialog = element("dialog", { "aria-label": tr("Add to the scenario"), onmousedown, onclose: () => dialog.open || dialog.replaceChildren() });
    desk.part("composer").replaceChildren(dialog);
  });
  desk.on("view", (changed) => (changed.has("scenario") || changed.has("train")) && dialog.close());
})();
