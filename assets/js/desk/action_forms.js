// Builds an action's form from the server's description: here is one function for each input of engine/scenario/forms.py.
// It gives `fields` and a `read` that returns the action's values; or a sentence, if the action is not possible.
(() => {
  const { desk, element, icon, tr } = turnout;
  const { choice, whole, text, time, station, stationNames, Mistake } = desk.fields;

  const stationAt = (run, call) => desk.network.stations[run.stations.at(call)];
  const stops = (run, times, wanted) => [...run.stations.keys()].filter(wanted).map((call) => [call, `${desk.time.show(times[call])}  ${stationAt(run, call).name}`]);
  const stillLeaves = (run, times, call) => call < run.load.length && times[call] >= desk.knownAt();
  const runs = (run, call) => !run.cancelled?.includes(call);
  const noStopLeft = (run) => tr("{train} has no stop left to leave at {time}.", { train: run.label, time: desk.time.show(desk.knownAt()) });
  const single = (name, field, written = (value) => value) => ({ fields: [field], read: () => ({ [name]: written(field.read()) }) });

  function oneStop({ name, label }, run, options, chosen) {
    if (!options.length) return noStopLeft(run);
    const stop = choice(label, options, chosen);
    return { fields: [stop], read: () => ({ departure: desk.nameCall(run, stop.read()).departure, [name]: stationAt(run, stop.read()).id }) };
  }

  const inputs = {
    Number: ({ name, label, default: value, least, most }) => single(name, whole(label, value, least, most)),
    Text: ({ name, label, default: value }, _, list) => single(name, text(label, value.replace("{n}", (desk.scenario()[list]?.length ?? 0) + 1))),
    Clock: ({ name, label, minutes_ahead }) => single(name, time(label, 60 * (Math.floor(desk.knownAt() / 60) + minutes_ahead)), desk.time.gtfs),
    Station: ({ name, label, stops_ahead }, part) => single(name, station(label, part ? stationAt(part.run, part.from + stops_ahead) : stops_ahead ? null : desk.chosenStation())),
    YesNo: ({ name, label, yes, no }) => single(name, choice(label, [[1, yes], [0, no]], 1), (chosen) => (chosen ? undefined : false)),
    Departure: (input, { run, from }) => oneStop(input, run, stops(run, run.departure, (call) => stillLeaves(run, run.departure, call) && runs(run, call)), from),

    Load({ name, label, most }, { run }) {
      const { load } = desk.trains.whole(run);
      const left = load.findLastIndex((_, call) => run.departure[call] < desk.knownAt());
      const underWay = left >= 0 && run.arrival.at(-1) >= desk.knownAt();
      return single(name, whole(label, underWay ? load[left] : Math.max(...load), 0, most));
    },

    Sign({ name, label, plus, minus }) {
      const sign = choice(label, [[1, plus], [-1, minus]], 1);
      return { fields: [sign], read: (action) => ({ [name]: sign.read() * action[name] }) };
    },

    Stop(input, { run, from }) {
      const last = run.load.length;
      const decided = (call) => (call === last ? run.departure[call - 1] : call ? run.arrival[call] : run.departure[0]);
      return oneStop(input, run, stops(run, run.arrival, (call) => decided(call) >= desk.knownAt() && runs(run, Math.min(call, last - 1))), from || 1);
    },

    FromTo({ label, scheduled }, { run, from, to }) {
      const [departures, arrivals] = /** @type {const} */ (["departure", "arrival"]).map((times) => (scheduled ? desk.scheduled(run, times) : run[times]));
      const starts = stops(run, departures, (call) => stillLeaves(run, departures, call));
      if (!starts.length) return noStopLeft(run);
      const first = choice(label, starts, from);
      const last = choice(tr("To"), stops(run, arrivals, (call) => call > starts[0][0]), to > starts[0][0] ? to : run.load.length);
      function read() {
        if (last.read() <= first.read()) throw new Mistake(tr("To: choose a stop after the one under From."), last.control);
        return { ...desk.nameCall(run, first.read()), ...(last.read() < run.load.length && { to_stop: stationAt(run, last.read()).id }) };
      }
      return { fields: [first, last], read };
    },

    async PassedStation({ name, label }, { run }) {
      const { stations, error } = await desk.ask({ scenario: JSON.stringify({ ...desk.scenario(), known_at: desk.time.gtfs(desk.knownAt()) }), train: run.key });
      if (error || !stations.length) return error ?? tr("No other station lies on the way that {train} has ahead.", { train: run.label });
      const option = ({ station: index, time: at, km }) => [index, `${desk.time.show(at)}  ${desk.network.stations[index].name}${km ? ` (+${km} km)` : ""}`];
      const nearest = stations.reduce((best, next) => (next.km < best.km ? next : best));
      return single(name, choice(label, stations.map(option), nearest.station), (index) => desk.network.stations[index].id);
    },

    Calls({ name, label }) {
      const [calls, rows] = [element("div", { class: "calls" }), []];
      function addCall(given, at) {
        const row = { stop: station(tr("Stop {n}", { n: rows.length + 1 }), given), at: time(tr("Time {n}", { n: rows.length + 1 }), at) };
        rows.push(row);
        calls.append(element("div", {}, row.stop, row.at));
        return row;
      }
      const first = addCall(desk.chosenStation(), Math.ceil(desk.knownAt() / 300) * 300 + 1800);
      addCall();
      const more = element("button", { type: "button", class: "button quiet", onclick: () => addCall().stop.control.focus() }, icon("map-pin-plus"), label);
      function read() {
        if (first.at.read() < desk.knownAt()) throw new Mistake(tr("Time 1: it cannot leave before {time}, when the scenario becomes known.", { time: desk.time.show(desk.knownAt()) }), first.at.control);
        const filled = rows.filter(({ stop, at }, place) => place < 2 || stop.control.value || at.control.value);
        return { [name]: filled.map(({ stop, at }) => ({ stop: stop.read(), departure: desk.time.gtfs(at.read()) })) };
      }
      return { fields: [calls, more], read };
    },
  };

  /** The `fields` and the `action` of that list, for the part picked on the train's card; or why there are none. */
  desk.buildForm = async (list, part) => {
    const form = desk.config.forms[list];
    const built = await Promise.all(form.inputs.map((input) => inputs[input.kind](input, part, list)));
    const obstacle = built.find((input) => typeof input === "string");
    const action = () => built.reduce((values, { read }) => ({ ...values, ...read(values) }), form.on_train ? desk.nameCall(part.run) : {});
    return obstacle ?? { fields: [...built.flatMap((input) => input.fields), ...(form.inputs.some(({ kind }) => kind === "Station" || kind === "Calls") ? [stationNames()] : [])], action };
  };
})();
