// Tells the server which page to open. A page's own changes to the address don't open it again.
window.dash_clientside.shell = {
  place(_path, _search, before) {
    const { pathname: path, search } = window.location;
    const dataset = new URLSearchParams(search).get("dataset") || null;
    if (before && before.path === path && before.dataset === dataset) throw window.dash_clientside.PreventUpdate;
    return [{ path, dataset, search }, dataset];
  },
};

// Each page keeps its state in the address, so it opens as it was. See dashboard/server/language.py.
document.addEventListener("click", (event) => {
  const code = event.target.closest?.("[data-language]")?.dataset.language;
  if (code) location.replace(`${location.pathname}${location.search || "?"}&language=${code}${location.hash}`);
});
