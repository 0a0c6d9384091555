// The Risk page's cells and map layers; see dashboard/pages/risk. Names from the data only ever become text nodes.
(() => {
  const h = React.createElement;
  const { element } = turnout;

  window.dashAgGridComponentFunctions = Object.assign(window.dashAgGridComponentFunctions || {}, {
    RiskTrain: ({ value, data }) =>
      h(
        "a",
        { className: "two-lines", href: data.href, tabIndex: -1, title: turnout.tr("{way}. Open this cancellation on the desk.", { way: data.way }) },
        h("div", { className: "strong clip" }, value),
        h("div", { className: "muted clip" }, data.way),
      ),

    RiskHarm: ({ value, data }) =>
      h("div", { className: "harm", style: { "--share": data.share } }, `${turnout.number(value).replace("-", "−")} h`),
  });

  // The whole row is the link, by mouse or by Enter.
  function openRow(event) {
    if (event.type === "keydown" ? event.key !== "Enter" : event.target.closest("a") || String(getSelection())) return;
    event.target.closest(".risk .ag-row")?.querySelector("a")?.click();
  }
  for (const type of ["click", "keydown"]) document.addEventListener(type, openRow);

  turnout.risk = {
    style: ({ properties }) => (properties.colour ? { color: properties.colour, weight: properties.width, opacity: 0.95 } : {}),

    pointToLayer({ properties }, place) {
      const icon = L.divIcon({ className: "place-name", iconSize: [0, 0], html: element("span", {}, properties.name) });
      return L.marker(place, { icon, interactive: false, keyboard: false });
    },

    onEachFeature({ properties }, layer) {
      const text = () => element("div", {}, ...properties.lines.map((line) => element("div", {}, line)));
      if (properties.lines) layer.bindTooltip(text, { sticky: true });
    },
  };

  window.dash_clientside.risk = {
    pickHour: (click) => (click ? String(Math.floor(click.points[0].x)) : window.dash_clientside.no_update),

    search(text) {
      dash_ag_grid.getApiAsync("risk-table").then((grid) => grid.setGridOption("quickFilterText", text || ""));
    },
  };
})();
