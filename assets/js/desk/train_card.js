// The selected train, the part of its run to cancel, and the button that does it.
(() => {
  const { desk, element, icon, tr, shortStation } = turnout;
  let form = null;

  const isAbout = (run) => (action) => action?.trip_id === run.trip && (action.service_date ?? desk.config.date) === run.date;
  const stopId = (run, call) => desk.network.stations[run.stations[call]].id;
  const lastCall = (run) => run.stations.length - 1;

  /** The fields by which an action names a run and one of its stops. */
  desk.nameCall = (run, call) => ({
    trip_id: run.trip,
    ...(run.date !== desk.config.date && { service_date: run.date }),
    ...((call > 0 || (call === 0 && run.rest)) && { from_stop: stopId(run, call) }),
    ...(run.stations.indexOf(run.stations[call]) < call && { departure: desk.time.gtfs(desk.scheduled(run, "departure")[call] - run.shift) }),
  });

  /** The run and the two calls picked on the card; null without a train, or if it has no section left. */
  desk.pickedPart = () => (form && form.next >= 0 ? { run: form.run, from: +form.from.value, to: +form.to.value } : null);

  /** The calls between which the scenario cancels the run. @param {Run} run */
  function cancelledPart(run) {
    const actions = desk.scenario().cancel;
    const action = Array.isArray(actions) && actions.find(isAbout(run));
    if (!action) return null;
    const departs = (call) => !action.departure || desk.time.parse(action.departure) + run.shift === desk.scheduled(run, "departure")[call];
    const from = Math.max(0, run.stations.findIndex((_, call) => stopId(run, call) === action.from_stop && departs(call)));
    const to = run.stations.findIndex((_, call) => call > from && stopId(run, call) === action.to_stop);
    return { from, to: to < 0 ? lastCall(run) : to };
  }

  /** The selected train's sections that anything in the scenario removes: a closure, say, or the live state. */
  const removed = () => (desk.overlay?.scenario === desk.view.scenario && desk.selected()?.cancelled) || [];

  function act() {
    const { run, state } = form;
    if (state === "gone") {
      const earlier = desk.clock.before(run);
      if (desk.hasActions()) desk.edit((scenario) => (scenario.known_at = desk.time.gtfs(earlier)), { at: desk.time.gtfs(earlier) });
      else desk.go({ at: desk.time.gtfs(earlier) });
    } else if (state !== "cancelled") {
      const { own, coupled } = desk.trains.cancellation(desk.pickedPart());
      const before = cancelledPart(run) && desk.trains.cancellation({ run, ...cancelledPart(run) });
      const actions = form.alone.checked ? own : [...own, ...coupled];
      const outdated = [...actions, ...(before ? [...before.own, ...before.coupled] : [])];
      desk.addAction("cancel", actions, (other) => isAbout(run)(other) || outdated.some((action) => isSame(action, other)));
    }
  }

  const STRETCH = ["trip_id", "service_date", "from_stop", "departure", "to_stop"];
  const isSame = (action, other) => STRETCH.every((field) => (action[field] ?? null) === (other?.[field] === desk.config.date ? null : (other?.[field] ?? null)));

  /** Whether the scenario cancels this part of the run, and lets the portions that are coupled to it there run. */
  function isCancelledAlone(run, part) {
    const others = desk.trains.others(run).filter((other) => !run.pieces?.includes(other.key));
    return desk.trains.cancellation({ run, ...part }).coupled.length > 0 && !others.some(cancelledPart);
  }

  /** The train's other portions and pieces, to pick; and the choice to cancel this portion alone. @param {Run} run */
  function otherParts(run) {
    const part = (other) => {
      const ends = { train: other.label, first: shortStation(desk.network.stopName(other, 0)), last: shortStation(desk.network.stopName(other, -1)) };
      const portion = other.stations.at(-1) === run.stations.at(-1) ? tr("{train} from {first}", ends) : tr("{train} to {last}", ends);
      const text = run.pieces?.includes(other.key) ? tr("Its part {first} → {last}", ends) : portion;
      return element("button", { class: "part clip", "data-act": "select", "data-train": other.key, title: text }, text);
    };
    const others = desk.trains.others(run);
    return others.length ? element("div", { class: "parts" }, form.choice, ...others.map(part)) : "";
  }

  /** @param {Run} run */
  function stopChoice(run, name, times, calls) {
    const options = calls.map((call) => {
      return element("option", { value: call }, `${desk.time.show(times[call])}  ${desk.network.stopName(run, call)}`);
    });
    const onchange = ({ target }) => ((form.picked[name] = +target.value), update());
    return element("select", { class: "field", id: `desk-cancel-${name}`, onchange }, ...options);
  }

  function build() {
    const run = desk.selected();
    const timetableOf = ({ key, stations, arrival, departure }) => JSON.stringify([key, stations, arrival, departure]);
    if (run && form && timetableOf(run) === timetableOf(form.run)) return; // new loads must not close an open list of stops
    const fault = desk.selectionFault();
    const close = element("button", { class: "button quiet", "data-act": "select", "aria-label": tr("Deselect the train") }, icon("x"));
    const picked = run && form?.run.key === run.key ? form.picked : {};
    const hadFocus = desk.part("train").contains(document.activeElement) && document.activeElement.id;
    desk.root().classList.toggle("has-train", Boolean(run || fault));
    form = null;
    if (!run) {
      const note = fault && element("div", { class: "notice bad", role: "alert" }, icon("alert-triangle"), element("div", {}, fault), close);
      return desk.part("train").replaceChildren(note || "");
    }
    const calls = [...run.stations.keys()];
    const route = `${desk.network.stopName(run, 0)} → ${desk.network.stopName(run, -1)}`;
    const alone = element("input", { id: "desk-portion-only", type: "checkbox", onchange: () => ((form.picked.alone = alone.checked), update()) });
    form = {
      run,
      picked,
      alone,
      choice: element("label", {}, alone, tr("Cancel {train} alone", { train: run.label })),
      from: stopChoice(run, "from", run.departure, calls.slice(0, -1)),
      to: stopChoice(run, "to", run.arrival, calls.slice(1)),
      note: element("p", { class: "muted" }),
      button: element("button", { id: "desk-cancel", onclick: act }),
      delay: element("button", { id: "desk-delay", class: "button other", "data-act": "compose", "data-kind": "delay" }, tr("Delay")),
      more: element("button", { id: "desk-more", class: "button other", "data-act": "compose", "aria-label": tr("Other actions"), title: tr("Skip a stop, seats, an extra stop, a relief train") }, icon("dots")),
    };
    const title = element("h2", { class: "clip", title: run.name ?? run.label }, run.name ?? run.label);
    const subtitle = !run.label.includes("→") && element("span", { class: "clip muted", title: route }, route);
    const labelled = (text, select) => element("div", {}, element("label", { for: select.id }, text), select);
    desk.part("train").replaceChildren(
      element("div", { class: "title" }, title, subtitle, close),
      element("div", { class: "stops" }, labelled(tr("From"), form.from), labelled(tr("To"), form.to)),
      otherParts(run),
      element("div", { class: "decide" }, form.note, form.more, form.delay, form.button),
    );
    update();
    if (hadFocus) document.getElementById(hadFocus)?.focus();
  }

  function update() {
    if (!form) return;
    const { run, picked } = form;
    const known = (form.known = desk.knownAt());
    const cancelled = cancelledPart(run);
    const next = (form.next = run.departure.slice(0, -1).findIndex((time) => time >= known));
    const from = Math.max(next, picked.from ?? cancelled?.from ?? 0);
    // A scenario ends a part at the first later call at a station, or at the end of the run.
    const canEnd = (call) => call > from && (call === lastCall(run) || run.stations.indexOf(run.stations[call], from + 1) === call);
    const to = [picked.to, cancelled?.to, lastCall(run)].find(canEnd);
    for (const option of form.from.options) option.disabled = +option.value < next;
    for (const option of form.to.options) option.disabled = !canEnd(+option.value);
    form.from.value = from;
    form.to.value = to;
    form.from.disabled = form.to.disabled = next < 0;

    const { own, portions } = desk.trains.cancellation({ run, from: Math.max(0, from), to });
    const wasAlone = Boolean(cancelled) && isCancelledAlone(run, cancelled);
    form.alone.checked = picked.alone ?? wasAlone;
    form.choice.hidden = next < 0 || !portions.length;

    const unchanged = cancelled && Math.max(next, cancelled.from) === from && cancelled.to === to && form.alone.checked === wasAlone;
    const ahead = removed().filter((section) => section >= next);
    const otherwise = ahead.filter((section) => section >= from && section < to).length === to - from ? "cancelled" : ahead.length ? "partly" : "ready";
    form.state = desk.isExtra(run.key) ? "extra" : next < 0 ? "gone" : unchanged ? "cancelled" : cancelled ? "changed" : otherwise;
    const [note, label, kind] = wording(run, form.state, known, next);
    const alsoCancelled = form.choice.hidden || form.alone.checked ? [] : portions;
    form.note.textContent = ["ready", "changed", "partly"].includes(form.state) ? withOthers(note, alsoCancelled, own.length > 1) : note;
    if (form.button.textContent !== label) form.button.textContent = label;
    form.more.hidden = ["gone", "extra"].includes(form.state);
    form.more.dataset.kind = cancelled ? "relief" : "skip";
    form.delay.hidden = form.more.hidden || Boolean(cancelled);
    form.button.className = `button ${kind}`;
    form.button.setAttribute("aria-disabled", form.state === "cancelled");
    desk.emit("part");
  }

  /** The note's first line gives way to what else the button would cancel. */
  function withOthers(note, portions, goesOn) {
    const also = portions.length ? tr("Cancels {trains} too.", { trains: portions.join(" + ") }) : goesOn && tr("Cancels its later parts too.");
    return also ? `${also}\n${note.split("\n").at(-1)}` : note;
  }

  /** The note, and the button's label and look. @param {Run} run */
  function wording(run, state, known, next) {
    const { show } = desk.time;
    if (state === "extra") return [tr("An extra train. To change it, remove it from the scenario and add it again."), tr("Cancel train"), "unavailable"];
    if (state === "gone") {
      const [end, time] = [run.arrival.at(-1), show(desk.clock.before(run))];
      const times = { end: show(end), known: show(known) };
      const note = end <= known ? tr("Arrived at {end}, before {known}.", times) : tr("No stop left to cancel from at {known}.", times);
      if (run.departure.at(-2) < 0) return [`${note} ${tr("Open the day before to cancel it.")}`, tr("Cancel train"), "unavailable"];
      return [note, desk.hasActions() ? tr("Make it known at {time}", { time }) : tr("Set clock back to {time}", { time }), ""];
    }
    const knownAt = tr("Known at {time}.", { time: show(known) });
    if (state === "cancelled") {
      const whole = run.load.every((_, section) => (section >= +form.from.value && section < +form.to.value) || removed().includes(section));
      return [tr("Pick other stops to change the part."), whole ? tr("Cancelled") : tr("Partly cancelled"), "done"];
    }
    if (state === "partly") return [`${tr("Partly cancelled already.")}\n${knownAt}`, tr("Cancel more"), "danger"];
    const approaching = next && run.arrival[next] > known;
    const [times, late] = approaching ? [run.arrival, run.late_in] : [run.departure, run.late_out];
    const time = [show(times[next]), desk.lateWords(late?.[next])].filter(Boolean).join(", ");
    const where = approaching ? tr("Next stop {time}.", { time }) : tr("Leaves at {time}.", { time });
    return [`${where}\n${knownAt}`, state === "changed" ? tr("Change cancellation") : tr("Cancel train"), "danger"];
  }

  desk.on("open", () => (form = null));
  desk.on("selection", build);
  desk.on("clock", () => form && form.known !== desk.knownAt() && update());
  desk.on("answer network", update);
  desk.on("view", (changed) => {
    if (form && changed.has("scenario")) form.picked = {};
    update();
  });
})();
