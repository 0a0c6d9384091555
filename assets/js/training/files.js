// Drills and progress as links and files.
(() => {
  const { training, element, tr, trn } = turnout;

  function save(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function pick(use) {
    const input = element("input", { type: "file", accept: ".json,application/json" });
    input.onchange = async () => {
      const [file] = input.files;
      try {
        if (file.size > training.config.largest_file) throw new Error(tr("{name} is too large for a drill or progress. Choose a .json file that Turnout saved.", { name: file.name }));
        if (!file.size) throw new Error(tr("{name} is empty. Choose a .json file that Turnout saved.", { name: file.name }));
        use(await file.text());
      } catch (error) {
        training.say(error.message, "bad");
      }
    };
    input.click();
  }

  Object.assign(training.commands, {
    saveDrill: ({ file }) => save("drill.json", file),
    load: () => pick((file) => training.go({ file })),
    exportProgress: () => save("turnout-progress.json", training.progress.exported()),
    importProgress: () =>
      pick((text) => {
        training.say(trn("{n} result read.", "{n} results read.", training.progress.merge(text)), "good");
        training.paint();
      }),
    // A desk's live state is kept only for a while, and a seed's drill changes with the data: link the drill itself.
    async copyLink() {
      const file = document.querySelector("[data-do=saveDrill]")?.dataset.file;
      const url = new URL(location.href);
      if (file && !url.hash.includes("file=")) url.hash = String(new URLSearchParams({ v: "1", file: JSON.stringify(JSON.parse(file)) }));
      try {
        await navigator.clipboard.writeText(url.href);
        training.say(tr("Link copied. It opens this drill, without your answers."), "good");
      } catch {
        training.say(tr("The browser did not allow copying. Copy the address bar instead."), "bad");
      }
    },
  });
})();
