// The first Tab after picking a train goes to its card's main button, past the map and the toolbars that lie between.
(() => {
  const { desk } = turnout;
  let justPicked = false;

  function jump(event) {
    if (event.key !== "Tab" || !justPicked || !desk.root()) return;
    justPicked = false;
    const fromPicking = event.target === document.body || event.target.closest("#desk-search, #desk-list, #desk-map");
    if (event.shiftKey || !fromPicking || !desk.part("cancel")?.offsetParent) return;
    event.preventDefault();
    event.stopPropagation();
    desk.part("cancel").focus();
  }

  desk.on("selection", (another) => another && (justPicked = true));
  document.addEventListener("keydown", jump, true);
})();
