// Pinned scenarios, kept in this browser for each dataset.
(() => {
  const { desk, tr } = turnout;
  const KEY = "turnout.pins";
  const MOST = 12;

  const place = () => `${desk.config.dataset ?? ""} ${desk.config.date}`;

  function stored() {
    try {
      const value = JSON.parse(localStorage.getItem(KEY));
      return value?.format === 1 && value.pins?.constructor === Object ? value.pins : {};
    } catch {
      return {};
    }
  }

  const pins = () => [stored()[place()]].flat().filter((pin) => typeof pin === "string");

  function store(list) {
    try {
      localStorage.setItem(KEY, JSON.stringify({ format: 1, pins: { ...stored(), [place()]: list } }));
    } catch {
      desk.say(tr("This browser does not let Turnout store pins. Allow site data, or save the scenarios as files."), "bad");
    }
    show();
  }

  const isWorthComparing = () => desk.hasActions() || Boolean(desk.scenario().shift);

  /** The pins, the scenario on screen, and the shift that it branches from. */
  async function publish() {
    const roles = [await desk.counterpart(), [isWorthComparing() && desk.view.scenario, tr("on screen")]];
    const others = Object.fromEntries(roles.filter(([text]) => text && !pins().includes(text)));
    desk.publish("pin-roles", others);
    desk.publish("pins", [...pins(), ...Object.keys(others)]);
  }

  function show() {
    const list = pins();
    const pinned = list.includes(desk.view.scenario);
    desk.part("pin").disabled = !isWorthComparing();
    desk.part("pin").setAttribute("aria-pressed", pinned);
    desk.part("compare").disabled = !list.length && !desk.view.main;
    desk.part("compare").dataset.count = String(list.length || "");
  }

  Object.assign(desk.commands, {
    pin() {
      const { scenario } = desk.view;
      if (pins().includes(scenario)) store(pins().filter((pin) => pin !== scenario));
      else if (pins().length < MOST) store([...pins(), scenario]);
      else desk.say(tr("{n} scenarios are pinned, which is the most. Open Compare and remove one.", { n: MOST }), "bad");
    },
    unpin({ scenario }) {
      store(pins().filter((pin) => pin !== scenario));
      publish();
    },
    compare() {
      publish();
      turnout.setProps("desk-pins-dialog", { opened: true });
    },
    openPin({ scenario, train, at }) {
      turnout.setProps("desk-pins-dialog", { opened: false });
      desk.go({ scenario, plan: null, ...(scenario === desk.view.main && { main: null }), ...(train && { train }), ...(at && { at }) });
    },
  });

  desk.on("view", show);
  window.addEventListener("storage", () => desk.config && desk.root() && show());
})();
