// What all of Turnout's scripts share. Dash loads this folder before its subfolders, each in alphabetical order.
window.dash_clientside = window.dash_clientside || {};
(() => {
  const server = window.turnoutServer; // from dashboard/components/preamble.py
  const numbers = new Intl.NumberFormat(server.locale);
  const forms = (message) => (Object.hasOwn(server.messages, message) ? server.messages[message] : undefined);

  function filled(text, fields) {
    return text.replace(/\{\{|\}\}|\{(\w+)\}/g, (match, name) => {
      if (!name) return match[0];
      return typeof fields[name] === "number" ? numbers.format(fields[name]) : fields[name];
    });
  }

  window.turnout = {
    /** A DOM element. Children are nodes or text, never HTML, so names from the data stay text. */
    element(tag, attributes = {}, ...children) {
      const node = document.createElement(tag);
      for (const [name, value] of Object.entries(attributes)) {
        if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
        else if (name === "style") Object.entries(value).forEach((entry) => node.style.setProperty(...entry));
        else if (value != null && value !== false) node.setAttribute(name, value);
      }
      node.append(...children.filter((child) => child != null && child !== false));
      return node;
    },

    icon: (name) => turnout.element("span", { class: "icon", style: { "mask-image": `url(${server.prefix}/assets/icons/${name}.svg)` } }),

    /** The address of one of the app's paths, which may be served under a prefix. */
    address: (path) => server.prefix + path,

    /** The path of the open page, such as "/" or "/training". */
    page() {
      const { pathname } = location;
      return pathname.slice(`${pathname}/`.startsWith(`${server.prefix}/`) ? server.prefix.length : 0).replace(/\/+$/, "") || "/";
    },

    number: (value) => numbers.format(Math.round(value)),

    /** A whole sentence with named placeholders, in the reader's language. Like `tr` in engine/i18n.py. */
    tr: (message, fields = {}) => filled(forms(message)?.[0] ?? message, fields),

    /** The same for a sentence whose form depends on the number `{n}`. */
    trn(singular, plural, n, fields = {}) {
      const whole = Math.trunc(n);
      return filled(forms(singular)?.[server.plural(whole)] ?? (whole === 1 ? singular : plural), { ...fields, n: whole });
    },

    count: (value, noun) => `${turnout.number(value)} ${noun}${value === 1 ? "" : "s"}`,

    /** Without case, accents, spaces and punctuation, like `fold` in engine/network/lookup.py. */
    fold: (text) => text.toLowerCase().replaceAll("ß", "ss").normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, ""),

    /** "Frankfurt" for "Frankfurt(Main)Hbf", like `short_station` in dashboard/components/wording.py. */
    shortStation: (name) => name.replace(/(?<=.)\s*(\(.*\))?\s*Hbf\b.*$/, ""),

    setProps: (id, props) => window.dash_clientside.set_props(id, props),
  };
})();
