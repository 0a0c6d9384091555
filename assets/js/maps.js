L.Control.Zoom.mergeOptions({ zoomInTitle: turnout.tr("Zoom in"), zoomOutTitle: turnout.tr("Zoom out") });

// Leaflet only notices when the window changes size, not its own container: a map first drawn hidden would stay empty.
L.Map.addInitHook(/** @this {L.Map} */ function () {
  const observer = new ResizeObserver(() => this.invalidateSize());
  observer.observe(this.getContainer());
  this.on("unload", () => observer.disconnect());
  this.whenReady(() => {
    if (this.options.maxBounds && this.getSize().x) this.setMinZoom(Math.min(this.getZoom(), this.getBoundsZoom(this.options.maxBounds, true)));
  });
});
