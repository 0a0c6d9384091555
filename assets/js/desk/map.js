// The desk's canvases on the Leaflet map. Painters (map_*.js) draw on them; thousands of Leaflet layers would stutter.
(() => {
  const { desk } = turnout;
  const MARGIN = 0.12; // around what the map is fitted to, as a share of its size
  const SHEETS = /** @type {const} */ (["links", "trains", "labels", "notes"]);
  const COLOURS = ["ink", "muted", "surface", "land", "track", "outline", "accent", "warn", "warn-wash"];

  /** @type {DeskMap} */
  const map = (desk.map = {
    leaflet: null,
    painters: {}, // sheet -> function(pen)
    colours: {},
    sheets: {},

    repaint(...names) {
      if (desk.network && map.leaflet) for (const name of names) map.sheets[name].repaint();
    },

    /** A zoom 0 point as pixels from the map's top left corner. */
    pixel(point) {
      return map.leaflet.layerPointToContainerPoint(L.point(point).multiplyBy(2 ** map.leaflet.getZoom()).subtract(map.leaflet.getPixelOrigin()));
    },
  });

  /** A canvas context that takes zoom 0 points. @implements {MapPen} */
  class Pen {
    constructor(context, leaflet) {
      this.context = context;
      this.scale = 2 ** leaflet.getZoom();
      this.origin = leaflet.getPixelOrigin();
      this.view = L.bounds(leaflet.containerPointToLayerPoint([0, 0]), leaflet.containerPointToLayerPoint(leaflet.getSize()));
    }

    /** @type {MapPen["at"]} */
    at([x, y]) {
      return [x * this.scale - this.origin.x, y * this.scale - this.origin.y];
    }

    apart(a, b) {
      return this.scale * Math.hypot(a[0] - b[0], a[1] - b[1]);
    }

    lines(lines, colour, width, dash = []) {
      const { context, scale, origin } = this;
      context.beginPath();
      for (const points of lines) {
        points.forEach(([x, y], i) => context[i ? "lineTo" : "moveTo"](x * scale - origin.x, y * scale - origin.y));
      }
      Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: dash.length ? "butt" : "round", lineJoin: "round" });
      context.setLineDash(dash);
      context.stroke();
      context.setLineDash([]);
    }

    dots(points, radius, fill, stroke, width = 1.2) {
      this.context.beginPath();
      for (const [x, y] of points.map((point) => this.at(point))) {
        this.context.moveTo(x + radius, y);
        this.context.arc(x, y, radius, 0, 2 * Math.PI);
      }
      this.finish(fill, stroke, width);
    }

    finish(fill, stroke, width) {
      Object.assign(this.context, { fillStyle: fill, strokeStyle: stroke, lineWidth: 2 * width, lineJoin: "round" });
      this.context.stroke();
      this.context.fill();
    }
  }

  // Leaflet's canvas renderer brings panning, zoom animation and sharp lines on dense screens.
  /** @type {new (options: { name: string, padding: number }) => L.Canvas & DeskMap["sheets"]["links"]} */
  const Sheet = L.Canvas.extend({
    _draw() {
      if (!desk.network || !this._map) return;
      this._ctx.save();
      map.painters[this.options.name](new Pen(this._ctx, this._map));
      this._ctx.restore();
    },
    _redraw() {
      if (this._ctx) L.Canvas.prototype["_redraw"].call(this); // else its map has gone, with its page
    },
    _reset() {
      this._postponeUpdatePaths = false;
      this._update(); // without Leaflet's shift by a fraction of a pixel, which blurs the names
    },
    repaint() {
      this._redrawRequest ??= L.Util.requestAnimFrame(this._redraw, this);
    },
  });

  function readColours() {
    const style = getComputedStyle(document.documentElement);
    const colour = (name) => style.getPropertyValue(`--${name}`).trim();
    map.colours = Object.fromEntries(COLOURS.map((name) => [name, colour(name)]));
    map.colours.load = [0, 1, 2, 3, 4].map((level) => colour(`load-${level}`));
    map.colours.method = (method) => colour(`method-${method}`);
    repaintAll();
  }

  const repaintAll = () => map.repaint(...SHEETS);

  function attach(leaflet) {
    map.leaflet = leaflet;
    leaflet.on("unload", () => map.leaflet === leaflet && (map.leaflet = null));
    for (const name of SHEETS) map.sheets[name] = new Sheet({ name, padding: 0.05 }).addTo(leaflet);
    readColours();
    map.listen(leaflet);
    document.fonts.ready.then(repaintAll);
    revealTrain();
  }

  L.Map.addInitHook(/** @this {L.Map} */ function () {
    if (this.getContainer().id === "desk-map") this.whenReady(() => attach(this));
  });

  /** Moves the map only if some of the points are out of sight, or zooming in would gain `worthwhile` levels. */
  map.reveal = (points, worthwhile) => {
    const { leaflet } = map;
    if (!leaflet || !points.some(Boolean)) return;
    const bounds = L.latLngBounds(points.filter(Boolean).map((point) => leaflet.unproject(point, 0)));
    const legend = desk.part("legend");
    const beside = legend.offsetLeft + legend.offsetWidth;
    const underLegend = (point) => point && map.pixel(point).x < beside && map.pixel(point).y > legend.offsetTop;
    const small = leaflet.getBoundsZoom(bounds.pad(MARGIN), false, L.point(beside, 0)) - leaflet.getZoom() > worthwhile;
    if (!small && leaflet.getBounds().contains(bounds) && !points.some(underLegend)) return;
    leaflet.fitBounds(bounds.pad(MARGIN), { paddingTopLeft: [beside, 0], maxZoom: 11, animate: false });
  };

  function revealTrain() {
    map.reveal(desk.selected()?.stations.map((station) => desk.network.stations[station].point) ?? [], 1.5);
  }

  desk.commands.wholeNetwork = () => map.leaflet?.fitBounds(desk.config.bounds);

  desk.on("selection", (another) => {
    if (another && desk.selected()?.key !== map.clickedTrain) revealTrain();
    map.clickedTrain = null;
  });
  desk.on("network selection", repaintAll);
  desk.on("view", (changed) => changed.has("station") && map.repaint("labels"));
  new MutationObserver(readColours).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
})();
