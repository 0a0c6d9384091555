// The load chart and its heading. They are fetched and drawn here, as the way through Dash takes longer than the drawing.
(() => {
  const { desk, element, tr } = turnout;
  let wanted = /** @type {ChartRequest} */ ({});
  let asked = "";
  let answer = /** @type {ChartAnswer} */ (null);
  let plotly = /** @type {Plotly} */ (null);

  desk.chartFor = (changes) => {
    wanted = { ...wanted, ...changes };
    queueMicrotask(ask); // once for all the changes of one click
  };

  async function ask() {
    const { config } = desk;
    const body = JSON.stringify({ ...wanted, dataset: config?.dataset });
    if (!config || body === asked) return;
    asked = body;
    const isCurrent = () => asked === body && desk.config === config && desk.root();
    let found;
    try {
      const response = await fetch(config.chart_url, { method: "POST", headers: { "Content-Type": "application/json" }, body });
      found = await response.json();
    } catch {
      found = { error: tr("The load chart could not be fetched. Check that Turnout is running, then reload.") };
    }
    if (!isCurrent()) return;
    if (found.error) return (asked = ""), desk.say(found.error, "bad");
    answer = found;
    desk.callbacks.receiveTrain(answer.found);
    draw();
  }

  /** @param {Markup} markup */
  function built(markup) {
    if (markup === null || typeof markup === "string") return markup;
    const { className, title, style, children } = markup.props;
    return element(markup.type, { class: className, title, style: style ?? {} }, ...[children ?? []].flat().map(built));
  }

  function draw() {
    if (!answer || !desk.root()) return;
    if (plotly) plotly.react(plot(), { ...answer.figure, config: desk.config.chart });
    desk.part("chart-heading").replaceChildren(...answer.heading.filter(Boolean).map(built));
  }

  let drawnOn = /** @type {Plot} */ (null);
  const resized = new ResizeObserver(() => {
    const { clientWidth, clientHeight, _fullLayout: drawn } = drawnOn;
    if (clientWidth && drawn && Math.abs(drawn.width - clientWidth) + Math.abs(drawn.height - clientHeight) > 1) plotly.Plots.resize(drawnOn);
  });

  function plot() {
    if (drawnOn?.isConnected) return drawnOn;
    if (drawnOn) plotly.purge(drawnOn);
    drawnOn = /** @type {Plot} */ (desk.part("chart").appendChild(element("div")));
    resized.disconnect();
    resized.observe(drawnOn);
    return drawnOn;
  }

  // Plotly takes the browser a second to start, so the map and the list go first.
  let loading = false;
  desk.on("network", async () => {
    if (loading || plotly) return;
    loading = true;
    try {
      await dash_ag_grid.getApiAsync("desk-list");
      await new Promise((painted) => setTimeout(painted, 100));
      if (!window.Plotly) await new Promise((onload, onerror) => document.head.append(element("script", { src: window._dashPlotlyJSURL, onload, onerror })));
      plotly = window.Plotly;
    } catch {
      if (desk.root()) desk.say(tr("The load chart could not be fetched. Check that Turnout is running, then reload."), "bad");
    }
    loading = false;
    draw();
  });

  desk.on("open", () => ([wanted, asked, answer] = [{}, "", null]));
})();
