// A class. The server keeps it and knows this browser by a cookie; see dashboard/pages/training/class_routes.py.
(() => {
  const { training, tr } = turnout;
  const PAUSE_MS = 2000;
  const shown = () => training.all("[data-class]")[0]?.dataset;
  const typed = (name) => /** @type {HTMLInputElement} */ (training.part(name)).value;
  const route = (deed = "") => turnout.address(`/training/classes/${shown().class}${deed}`);
  let news = null;

  /** Calls `then` with the server's reply, or says why there is none. */
  async function send(address, fields, then) {
    const page = document.getElementById("training");
    page.dataset.state = "working";
    let reply;
    try {
      reply = await (await fetch(address, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) })).json();
    } catch {
      reply = { failure: tr("The server did not answer. Nothing is lost: reload the page and try again.") };
    }
    if (!page.isConnected) return;
    page.dataset.state = "ready";
    reply.failure ? training.say(reply.failure, "bad") : then(reply);
  }

  const act = (deed, fields = {}) => send(route(`/${deed}`), fields, () => training.ask());

  training.classCode = () => shown()?.class;
  training.handIn = (choices) => act("answer", { choices });

  Object.assign(training.commands, {
    startClass: () => send(turnout.address("/training/classes"), { address: location.hash.slice(1), dataset: training.config.dataset }, ({ code }) => training.go({ class: code })),
    findClass() {
      const code = typed("code").replace(/[\s-]/g, "").toUpperCase();
      code ? training.go({ class: code }) : training.say(tr("Enter the code that your trainer shows."), "bad");
    },
    joinClass: () => act("join", { name: typed("name") }),
    reveal: () => act("reveal"),
    endClass: () => window.confirm(tr("End the class? Its names and results are deleted.")) && send(route("/end"), {}, () => training.go({})),
    disclose() {
      const [button] = training.all("[data-do=disclose]");
      button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") !== "true");
    },
  });

  async function listen() {
    const before = shown();
    if (!before || document.hidden || !training.isReady()) return;
    const now = await (await fetch(route())).json();
    if (shown() !== before || !training.isReady()) return;
    if (now.phase !== before.phase) training.ask();
    else if (now.news && now.news !== news) turnout.setProps("training-news", { data: { code: before.class, news: now.news } });
    news = now.news;
  }

  // A server that is restarting answers the next time.
  const again = () => setTimeout(() => listen().then(again, again), PAUSE_MS);
  again();
})();
