// The Data page: sends files to the server with progress, and passes button presses on to Dash.
(() => {
  const { element, setProps, tr, trn } = turnout;
  const byId = (id) => document.getElementById(id);
  let upload = null; // the id of the upload on screen
  let sending = null; // { queue, request, stopped } while files are under way

  const act = (action) => setProps("data-action", { data: { upload, ...action, at: Date.now() } });
  const newId = () => [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");
  const megabytes = (bytes) => `${turnout.number(bytes / 1e6)} MB`;

  function showTransfer() {
    const text = element("span", { id: "data-sending", role: "status" });
    const bar = element("progress", { max: 1, value: 0, "aria-labelledby": "data-sending" });
    const cancel = element("button", { class: "button", onclick: stop }, tr("Cancel"));
    const step = element("div", { class: "data-step" }, text, bar);
    byId("data-transfer").replaceChildren(element("div", { class: "data-card data-working" }, step, cancel));
    return { text, bar };
  }

  function stop() {
    if (!sending) return;
    sending.stopped = true;
    sending.request?.abort();
  }

  /** Resolves to what went wrong, or to nothing. */
  function put(id, { name, file }, onProgress) {
    return new Promise((resolve) => {
      const request = (sending.request = new XMLHttpRequest()); // fetch cannot report an upload's progress
      request.open("PUT", turnout.address(`/data/uploads/${id}?${new URLSearchParams({ name })}`));
      request.responseType = "json";
      request.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
      request.onabort = () => resolve();
      request.onerror = () => resolve(tr("{name} could not be sent. Check the file and the connection, and choose it again.", { name }));
      request.onload = () => {
        const refusal = tr("The server refused {name} (status {status}). Reload the page and choose it again.", { name, status: request.status });
        resolve(request.status === 200 ? undefined : (request.response?.error ?? refusal));
      };
      request.send(file);
    });
  }

  async function send(files) {
    if (!files.length || !byId("data-drop")) return;
    if (sending) return void sending.queue.push(...files);
    const id = upload ?? newId();
    const most = Number(byId("data-drop").dataset.mostBytes);
    const total = files.reduce((sum, { file }) => sum + file.size, 0);
    const [size, limit] = [total, most].map(megabytes);
    let error = total > most && tr("These files hold {size}, but the limit is {limit}. Zip them, or cut them down.", { size, limit });
    const { text, bar } = showTransfer();
    sending = { queue: [...files], request: null, stopped: false };
    while (sending.queue.length && !error && !sending.stopped) {
      const next = sending.queue.shift();
      text.textContent = tr("Sending {name}", { name: next.name });
      error = await put(id, next, (share) => (bar.value = share));
    }
    sending = null;
    byId("data-transfer")?.replaceChildren();
    if (byId("data")) act({ do: "read", upload: id, error });
  }

  /** The files of a dropped file or folder, with their paths. */
  async function filesOf(entry) {
    if (entry.name.startsWith(".")) return [];
    if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise((...ends) => entry.file(...ends)) }];
    const reader = entry.createReader();
    const found = [];
    for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
      for (const child of batch) found.push(...(await filesOf(child)));
    }
    return found;
  }

  const named = (files) => [...files].map((file) => ({ name: file.name, file }));

  const picker = element("input", { type: "file", multiple: "" }); // Dash has no plain file input
  picker.addEventListener("change", () => {
    const files = named(picker.files);
    picker.value = ""; // so that a corrected file of the same name counts as a change
    send(files);
  });

  document.addEventListener("click", (event) => {
    const { dataAct: action, name } = event.target.closest?.("[data-data-act]")?.dataset ?? {};
    if (action === "choose") picker.click();
    else if (action === "ask-delete" || action === "keep") setProps("data-delete-dialog", { opened: action !== "keep" });
    else if (action) act({ do: action, name });
  });

  // The whole page takes a drop, as a file that misses the zone would replace the page.
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, async (event) => {
      const zone = byId("data-drop");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type !== "drop") return;
      const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
      send(entries.length ? (await Promise.all(entries.map(filesOf))).flat() : named(event.dataTransfer.files));
    });
  }

  // Where the calendar looks for its words. 2023 began on a Sunday.
  const namesOf = (length, dayAt, style) => Array.from({ length }, (_, n) => turnout.date(dayAt(n + 1), style));
  const twoDigits = (n) => String(n).padStart(2, "0");
  const months = namesOf(12, (n) => `2023-${twoDigits(n)}-01`, { month: "long" });
  const weekdays = namesOf(7, (n) => `2023-01-${twoDigits(n)}`, { weekday: "long" });
  Object.assign(window, { dayjs_locale_reader: { name: "reader", months, weekdays } });

  window.dash_clientside.data = {
    /** Keeps the upload in the address, so that a reload finds it again. */
    follow(state) {
      upload = state?.id ?? null;
      byId("data-picker")?.append(picker);
      const address = new URL(location.href);
      if (upload) address.searchParams.set("upload", upload);
      else address.searchParams.delete("upload");
      if (byId("data")) window.history.replaceState(window.history.state, "", address);
      return upload; // Dash calls it on opening the page only if it has an output
    },

    go(address) {
      if (address) window.location.assign(address);
    },

    dayText(date, days) {
      const trains = days?.trains[date];
      if (!trains) return tr("Choose a day.");
      const day = turnout.date(date, { dateStyle: "long" });
      const weekday = turnout.date(date, { weekday: "long" });
      return trn("{n} train on {weekday} {day}", "{n} trains on {weekday} {day}", trains, { weekday, day });
    },
  };
})();
