// Times are seconds of the timetable's day. Addresses and scenarios hold GTFS times; people see the wall clock,
// which differs on the two nights when clocks change.
(() => {
  const { desk, element, tr } = turnout;
  const HOUR = 3600;
  const DAY = 24 * HOUR;
  const pad = (value) => String(Math.floor(value)).padStart(2, "0");

  function wall(seconds) {
    const { first_hour: firstHour, shifts } = desk.config.wall;
    return seconds + shifts[Math.max(0, Math.min(shifts.length - 1, Math.floor(seconds / HOUR) - firstHour))];
  }

  /** @type {DeskTime} */
  const time = (desk.time = {
    gtfs: (seconds) => `${pad(seconds / HOUR)}:${pad((seconds / 60) % 60)}${seconds % 60 ? `:${pad(seconds % 60)}` : ""}`,

    parse(text) {
      const match = /^(\d{1,3}):([0-5]\d)(?::([0-5]\d))?$/.exec(text);
      return match && Number(match[1]) * HOUR + Number(match[2]) * 60 + Number(match[3] ?? 0);
    },

    /** "08:05", or "01:10 (+1)" on the next day. */
    show(seconds) {
      const shown = wall(seconds);
      const days = Math.floor(shown / DAY);
      const clock = `${pad((shown - days * DAY) / HOUR)}:${pad(((shown - days * DAY) / 60) % 60)}`;
      return days ? `${clock} (${days > 0 ? "+" : "-"}${Math.abs(days)})` : clock;
    },

    /** What someone typed: "8:05", "0805", "25:10" or "01:10 (+1)". */
    read(text) {
      const match = /^(\d{1,2})(?:[:.]?([0-5]\d))?\s*(?:\(?\+(\d)\)?)?$/.exec(text.trim());
      if (!match) return null;
      const typed = Number(match[1]) * HOUR + Number(match[2] ?? 0) * 60 + Number(match[3] ?? 0) * DAY;
      return [typed, typed - HOUR, typed + HOUR].find((seconds) => seconds >= 0 && wall(seconds) === typed) ?? typed;
    },

    /** An input for a time, which `get` gives and `set` takes. Call its `refresh` when that time has changed. */
    field(label, get, set) {
      const input = /** @type {TimeField} */ (element("input", { class: "field time number", "aria-label": label, autocomplete: "off" }));
      let shown;
      input.refresh = (force = false) => {
        const text = time.show(get());
        if (text === shown && !force) return; // leaves alone what is being typed
        input.value = shown = text;
        input.classList.toggle("other-day", text.length > 5);
      };
      input.addEventListener("change", () => {
        const seconds = time.read(input.value);
        if (seconds === null) desk.say(tr('"{text}" is not a time. Write it as 08:30, or 25:10 for after midnight.', { text: input.value }), "bad");
        else set(seconds);
        input.refresh(true);
      });
      return input;
    },
  });
})();
