// The briefing is a document of its own, in a frame: it is printed alone, and has to be told the colour scheme.
(() => {
  const { desk } = turnout;

  function tint() {
    const page = desk.part("briefing")?.contentDocument?.documentElement;
    if (page) page.dataset.scheme = document.documentElement.dataset.mantineColorScheme;
  }

  desk.commands.print = () => desk.part("briefing").contentWindow.print();
  document.addEventListener("load", tint, true);
  new MutationObserver(tint).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
})();
