// Two pictures under a wipe, which share one zoom and pan.
"use strict";

class Viewer {
  static kMostZoom = 64;

  /** `window` is the pictures' place in the frame: {x, y, width, height}. */
  constructor(window) {
    this.window = window;
    this.stage = byId("stage");
    this.stage.style.aspectRatio = `${window.width} / ${window.height}`;
    this.listen();
    this.moveWipe(0.5);
    new ResizeObserver(() => this.fit()).observe(this.stage);
    this.fit();
  }

  show(side, label, path) {
    const image = byId(side).querySelector("img");
    image.src = path;
    byId(side).querySelector(".tag").textContent = image.alt = label;
  }

  fittingZoom() {
    return Math.min(this.stage.clientWidth / this.window.width, this.stage.clientHeight / this.window.height);
  }

  fit() {
    this.place(this.fittingZoom(), 0, 0);
  }

  /** The point (x, y) of the stage stays where it is. */
  zoomBy(factor, x = this.stage.clientWidth / 2, y = this.stage.clientHeight / 2) {
    const zoom = Math.max(Math.min(this.zoom * factor, Viewer.kMostZoom), Math.min(this.fittingZoom(), 1));
    this.place(zoom, x - (x - this.x) * zoom / this.zoom, y - (y - this.y) * zoom / this.zoom);
  }

  place(zoom, x, y) {
    const keepInView = (offset, spare) => spare > 0 ? spare / 2 : Math.max(Math.min(offset, 0), spare);
    this.zoom = zoom;
    this.x = keepInView(x, this.stage.clientWidth - zoom * this.window.width);
    this.y = keepInView(y, this.stage.clientHeight - zoom * this.window.height);
    this.stage.classList.toggle("enlarged", zoom >= 2);
    for (const image of this.stage.querySelectorAll("img")) {
      image.style.transform = `translate(${this.x}px, ${this.y}px) scale(${zoom})`;
    }
    byId("zoom").textContent = `${Math.round(100 * zoom)}%`;
  }

  moveWipe(share) {
    this.wipe = Math.max(Math.min(share, 1), 0);
    byId("wipe").style.left = `${100 * this.wipe}%`;
    byId("wipe").ariaValueNow = Math.round(100 * this.wipe);
    byId("right").style.clipPath = `inset(0 0 0 ${100 * this.wipe}%)`;
  }

  pointOf(event) {
    const box = this.stage.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  namePixel(x, y) {
    const column = Math.floor((x - this.x) / this.zoom), row = Math.floor((y - this.y) / this.zoom);
    const inside = column >= 0 && column < this.window.width && row >= 0 && row < this.window.height;
    byId("pixel").textContent = inside ? `pixel ${this.window.x + column}, ${this.window.y + row}` : "";
  }

  listen() {
    let drag = null;
    this.stage.addEventListener("pointerdown", (event) => {
      const [x, y] = this.pointOf(event);
      drag = {wiping: event.target === byId("wipe"), x: this.x - x, y: this.y - y};
      this.stage.setPointerCapture(event.pointerId);
    });
    this.stage.addEventListener("lostpointercapture", () => drag = null);
    this.stage.addEventListener("pointermove", (event) => {
      const [x, y] = this.pointOf(event);
      if (drag?.wiping) this.moveWipe(x / this.stage.clientWidth);
      else if (drag) this.place(this.zoom, drag.x + x, drag.y + y);
      this.namePixel(x, y);
    });
    this.stage.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoomBy(2 ** (-event.deltaY / 240), ...this.pointOf(event));
    }, {passive: false});
    byId("wipe").addEventListener("keydown", (event) => {
      this.moveWipe(this.wipe + ({ArrowLeft: -0.02, ArrowRight: 0.02}[event.key] ?? 0));
    });
    byId("zoom-in").addEventListener("click", () => this.zoomBy(2));
    byId("zoom-out").addEventListener("click", () => this.zoomBy(0.5));
    byId("actual-size").addEventListener("click", () => this.zoomBy(1 / this.zoom));
    byId("fit").addEventListener("click", () => this.fit());
  }
}
