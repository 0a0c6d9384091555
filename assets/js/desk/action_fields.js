// The fields of the forms in action_forms.js. Each is a labelled node whose `read` gives its value or throws a Mistake.
(() => {
  const { desk, element, fold, tr } = turnout;

  class Mistake extends Error {
    constructor(message, control) {
      super(message);
      this.control = control;
    }
  }

  function labelled(label, control, read, kind = "") {
    control.setAttribute("aria-label", label); // else a list's options would count as part of its name
    return Object.assign(element("label", { class: kind }, element("span", {}, label), control), { read });
  }

  desk.fields = {
    Mistake,

    /** `options` are pairs of a number and its text. */
    choice(label, options, chosen) {
      const select = element("select", { class: "field" }, ...options.map(([value, text]) => element("option", { value, selected: value === chosen }, text)));
      return labelled(label, select, () => Number(select.value), "wide");
    },

    whole(label, value, min, max) {
      const input = element("input", { class: "field number", type: "number", value, min, max });
      return labelled(label, input, () => {
        if (input.value && input.validity.valid) return input.valueAsNumber;
        throw new Mistake(tr("{label}: enter a whole number from {min} to {max}.", { label, min, max }), input);
      });
    },

    text(label, value) {
      const input = element("input", { class: "field", value, maxlength: 60, autocomplete: "off" });
      return labelled(label, input, () => {
        if (input.value.trim()) return input.value.trim();
        throw new Mistake(tr("{label}: fill this in.", { label }), input);
      });
    },

    /** Reads as seconds. */
    time(label, seconds) {
      const input = element("input", { class: "field number", value: seconds == null ? "" : desk.time.show(seconds), placeholder: "hh:mm", autocomplete: "off" });
      return labelled(label, input, () => {
        const typed = desk.time.read(input.value);
        if (typed !== null) return typed;
        throw new Mistake(tr("{label}: write a time as 08:30, or 25:10 for after midnight.", { label }), input);
      });
    },

    /** Reads as a station's id, or else as what was typed, for the server to offer near matches. */
    station(label, given) {
      const input = element("input", { class: "field", value: given?.name, list: "desk-station-names", placeholder: tr("Station"), autocomplete: "off" });
      const read = () => {
        const typed = input.value.trim();
        if (!typed) throw new Mistake(tr("{label}: name a station.", { label }), input);
        if (typed === given?.name) return given.id;
        const named = desk.network.stations.filter(({ name }) => [name, turnout.shortStation(name)].flatMap(turnout.spellings).includes(fold(typed)));
        return named.length === 1 ? named[0].id : typed;
      };
      return labelled(label, input, read, "wide");
    },

    stationNames: () =>
      element("datalist", { id: "desk-station-names" }, ...desk.network.stations.toSorted((a, b) => b.weight - a.weight).map(({ name }) => element("option", { value: name }))),
  };
})();
