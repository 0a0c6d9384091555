// Cell renderers for AG Grid; see dashboard/components/tables.py. React keeps every value as text.
(() => {
  const h = React.createElement;
  const unbroken = (text) => String(text ?? "").replaceAll(" (+", "\u00a0(+"); // a time and its day
  const swatch = (level) => h("span", { className: `swatch level-${level}`, style: { "--colour": `var(--load-${level})` } });
  const share = ({ text, level }) => h("span", { className: `key number load level-${level}` }, swatch(level), text);

  window.dashAgGridComponentFunctions = Object.assign(window.dashAgGridComponentFunctions || {}, {
    /** The value over a quieter line from the column `detail`. A row with a `train` can be picked. */
    TwoLines({ value, valueFormatted, data, detail, strong }) {
      const below = data[detail];
      return h(
        "div",
        { className: "two-lines", "data-train": data.train },
        h("div", { className: strong ? "strong" : "", title: strong ? value : null }, unbroken(valueFormatted ?? value)),
        below && h("div", { className: "muted", title: below }, unbroken(below)),
      );
    },

    /** A list of steps, each a bold lead, a text and perhaps a quieter line; then the column `warning`. */
    Steps({ value, data, warning }) {
      const step = ([lead, text, below], key) =>
        h("div", { className: "step", key }, lead && h("b", null, `${lead} `), unbroken(text), below && h("div", { className: "muted" }, below));
      return h("div", { className: "two-lines" }, value.map(step), data[warning] && h("div", { className: "step bad" }, data[warning]));
    },

    /** A share of seats, with its level on the load scale in the column `level`. */
    Load({ value, data, level, detail }) {
      const text = data[level] === turnout.server.levels.noLimit ? turnout.tr("no limit") : turnout.percent(value);
      const below = data[detail] && h("div", { className: "muted number" }, data[detail]);
      return h("div", { className: "two-lines" }, h("div", null, share({ text, level: data[level] })), below);
    },

    /** A time that sorts by `value` and reads as `clock`, with `day` beneath if it is another. */
    Leaves: ({ data }) => h("div", { className: "two-lines number" }, h("div", null, data.clock), h("div", { className: "muted" }, data.day)),

    Tag: ({ value, data, tone }) => (value ? h("span", { className: `tag ${data[tone] || ""}` }, value) : null),
  });

  window.dashAgGridFunctions = Object.assign(window.dashAgGridFunctions || {}, {
    whole: (value) => (value == null ? "" : turnout.number(value)),
    signed: (value, unit = "") => (value == null ? "" : `${Math.round(value) < 0 ? "−" : "+"}${turnout.number(Math.abs(value))}${unit}`),
    foldedWords: (text) => text.split(/\s+/).map((word) => turnout.fold(word).toUpperCase()),
    folded: (value) => turnout.spellings(String(value ?? "")).join(" "),
  });

  window.dashMantineFunctions = Object.assign(window.dashMantineFunctions || {}, {
    foldedOptions({ options, search, limit }) {
      const wanted = turnout.fold(search);
      return options.filter((option) => turnout.spellings(option.label).some((spelling) => spelling.includes(wanted))).slice(0, limit);
    },
  });
})();
