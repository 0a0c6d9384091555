// What all of Turnout's scripts share. Dash loads this folder before its subfolders, each in alphabetical order.
(() => {
  const { server } = turnout; // from dashboard/components/preamble.py
  const numbers = new Intl.NumberFormat(server.locale);
  const percents = new Intl.NumberFormat(server.locale, { style: "percent" });
  const stationSuffix = new RegExp(server.stationSuffix);
  const forms = (message) => (Object.hasOwn(server.messages, message) ? server.messages[message] : undefined);
  const shown = (value) => (typeof value === "number" ? numbers.format(value) : value);
  const filled = (text, fields) => text.replace(/\{\{|\}\}|\{(\w+)\}/g, (match, name) => (name ? shown(fields[name]) : match[0]));

  window.dash_clientside ??= /** @type {DashClientside} */ ({});
  turnout.setProps = (id, props) => window.dash_clientside.set_props(id, props);

  turnout.element = (tag, attributes = {}, ...children) => {
    const node = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
      else if (name === "style") Object.entries(value).forEach((entry) => node.style.setProperty(...entry));
      else if (value != null && value !== false) node.setAttribute(name, value);
    }
    node.append(.../** @type {Node[]} */ (children.filter((child) => child != null && child !== false)));
    return node;
  };

  turnout.icon = (name) => turnout.element("span", { class: "icon", style: { "mask-image": `url(${server.prefix}/assets/icons/${name}.svg)` } });

  turnout.address = (path) => server.prefix + path;
  turnout.page = () => location.pathname.slice(`${location.pathname}/`.startsWith(`${server.prefix}/`) ? server.prefix.length : 0).replace(/\/+$/, "") || "/";

  turnout.tr = (message, ...[fields]) => filled(forms(message)?.[0] ?? message, fields);
  turnout.trn = (singular, plural, number, ...[fields]) => {
    const n = Math.trunc(number);
    return filled(forms(singular)?.[server.plural(n)] ?? (n === 1 ? singular : plural), { ...fields, n });
  };

  turnout.number = (value) => numbers.format(Math.round(value) + 0); // never "-0"
  turnout.percent = (load, seats = 1) => percents.format(Math.round((100 * load) / Math.max(1, seats)) / 100);
  turnout.date = (day, style) => new Date(day).toLocaleDateString(server.locale, { ...style, timeZone: "UTC" });

  // Lower case, but for two letters, is Python's case folding.
  turnout.fold = (text) => text.toLowerCase().replaceAll("ß", "ss").replaceAll("ς", "σ").normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, "");
  // Göttingen is typed, and published, as Goettingen and as Gottingen too.
  const spelledOut = { ä: "ae", ö: "oe", ü: "ue", å: "aa", ø: "oe", æ: "ae" };
  const plain = { ł: "l", ø: "o", đ: "d", ı: "i", æ: "ae", œ: "oe" };
  turnout.spellings = (name) => {
    const lower = name.toLowerCase().normalize("NFC");
    const typed = [spelledOut, plain].map((letters) => lower.replace(/[ß-ž]/g, (letter) => letters[letter] ?? letter));
    return [...new Set([lower, ...typed, lower.replace(/([aou])e/g, "$1")].map(turnout.fold))];
  };
  turnout.shortStation = (name) => name.replace(stationSuffix, "");
})();
