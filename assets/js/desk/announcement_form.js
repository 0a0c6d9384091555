// The dialog that writes or changes an announcement, and shows its words and its effect before it is taken.
(() => {
  const { desk, element, icon, tr } = turnout;
  let dialog;

  const fault = (text) => element("div", { class: "notice bad", role: "alert" }, icon("alert-triangle"), element("div", {}, text));
  const spinner = () => element("span", { class: "spinner" });

  function destinationChoice({ id, name, passengers, given }, kept) {
    const box = element("input", { type: "checkbox", value: id, checked: kept ? kept.includes(id) : given });
    return element("label", { title: name }, box, turnout.shortStation(name), element("small", { class: "muted" }, turnout.number(passengers)));
  }

  /** @param {AnnouncementChoices} offered */
  function build(old, offered, kept) {
    const { departures, destinations, aboard, most } = offered;
    const where = desk.fields.choice(tr("Spoken (passengers who hear it)"), offered.places, offered.place);
    const named = element("fieldset", {}, element("legend", {}, tr("Passengers for")), ...destinations.map((one) => destinationChoice(one, kept)));
    const boxes = [...named.querySelectorAll("input")];
    const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
    where.onchange = () => load(old, where.read(), ticked());
    if (!departures.length) return element("form", {}, where, fault(tr("No train leaves there in time. Choose another place.")));
    if (!ticked().length && boxes.length) boxes[0].checked = true;

    const callsThere = ({ stops }) => stops.some(([id]) => ticked().includes(id));
    const first = [departures.findIndex(({ given }) => given != null), departures.findIndex((one) => one.has_seats && callsThere(one)), departures.findIndex(callsThere), 0].find((number) => number >= 0);
    const train = desk.fields.choice(tr("Take"), departures.map(({ label }, number) => [number, label]), first);
    const exitChoice = () => {
      const { stops, given } = departures[train.read()];
      const wanted = stops.findLastIndex(([id]) => ticked().includes(id));
      return desk.fields.choice(tr("As far as"), stops.map(([, label], number) => [number, label]), given ?? (wanted < 0 ? stops.length - 1 : wanted));
    };
    let exit = exitChoice();
    train.onchange = () => exit.replaceWith((exit = exitChoice()));

    const outcome = element("div", { class: "preview", role: "status" });
    const save = element("button", { class: "button primary" }, old ? tr("Change") : tr("Add to the list"));
    const edited = () => {
      const { take, stops } = departures[train.read()];
      return desk.withAnnouncement(old, { for: ticked(), ...(aboard && { aboard }), take: { ...take, to_stop: stops[exit.read()][0] } });
    };
    async function preview() {
      for (const box of boxes) box.disabled = !box.checked && ticked().length >= most;
      save.disabled = true;
      if (!ticked().length) return outcome.replaceChildren(element("p", { class: "muted" }, tr("Tick the stations that it is for.")));
      outcome.setAttribute("aria-busy", true);
      const [list, place] = edited();
      const reply = await desk.ask({ scenario: desk.view.scenario, preview: list, place });
      outcome.removeAttribute("aria-busy");
      if (!ticked().length) return;
      if (reply.error) return outcome.replaceChildren(fault(reply.error));
      outcome.replaceChildren(element("p", {}, reply.text), element("p", { class: `effect ${reply.helps ? "good" : "bad"}` }, reply.effect));
      save.disabled = false;
    }
    const onsubmit = (event) => (event.preventDefault(), dialog.close(), desk.go({ say: JSON.stringify(edited()[0]) }));
    const onchange = ({ target }) => where.contains(target) || preview();
    outcome.append(spinner());
    preview();
    return element("form", { onsubmit, onchange }, where, named, train, exit, outcome, save);
  }

  async function load(old, place = null, kept = null) {
    const reply = await desk.ask({ scenario: desk.view.scenario, announcement: old, place, station: desk.view.station });
    if (!dialog.open) return;
    dialog.lastChild.replaceWith(reply.error ? fault(reply.error) : build(old, reply.choices, kept));
    dialog.querySelector("select")?.focus();
  }

  desk.commands.editAnnouncement = ({ said }) => {
    if (!desk.announcements()) return;
    const close = element("button", { class: "button quiet", "aria-label": tr("Close"), onclick: () => dialog.close() }, icon("x"));
    const title = element("h2", { class: "clip" }, said ? tr("Change the announcement") : tr("Write an announcement"));
    dialog.replaceChildren(element("div", { class: "title" }, title, close), element("form", {}, spinner()));
    dialog.showModal();
    load(said ? JSON.parse(said) : null);
  };

  desk.on("open", () => {
    dialog = element("dialog", { "aria-label": tr("Announcement"), onclose: () => dialog.open || dialog.replaceChildren() });
    desk.part("announcer").replaceChildren(dialog);
  });
  desk.on("view", (changed) => (changed.has("scenario") || changed.has("say")) && dialog.close());
})();
