// Fills the page of `olema compare`.
"use strict";

const kReference = "reference";
const kViewNotes = {
  preview: "Drag the line to wipe, drag the picture to pan, and scroll to zoom.",
  difference: `${figures.difference_gain} times the absolute difference in linear colour, shown in sRGB. Black is exact.`,
  heat_map: "Tests for each sample, spread over the path of the grid that made them:",
  choice_map: "The algorithm that drew most of the hits:",
  importance_map: "The pixels that adaptive antialiasing sampled in full:",
};

const modes = distinct(figures.results, "mode"), frames = distinct(figures.results, "frame");
const viewer = new Viewer(figures.window);
const chosenFrame = () => Number(byId("frame").value);
const milliseconds = (row) => 1000 * row.seconds;

function showPictures() {
  const frame = chosenFrame(), view = byId("view").value;
  for (const side of ["left", "right"]) {
    const mode = byId(`${side}-mode`).value;
    const [result] = mode === kReference ? where(figures.references, {frame}) : where(figures.results, {mode, frame});
    viewer.show(side, view in result ? mode : `${mode}: picture`, result[view] ?? result.preview);
  }
  byId("view-note").textContent = kViewNotes[view];
  fillLegend(byId("view-legend"), figures.legends[view] ?? []);
}

/** Only some modes have each map, so asking for one brings such a mode into view. */
function changeView() {
  const view = byId("view").value, having = distinct(figures.results.filter((row) => view in row), "mode");
  if (!having.includes(byId("left-mode").value) && !having.includes(byId("right-mode").value)) {
    byId("left-mode").value = having[0];
  }
  showPictures();
}

function showFrame() {
  const frame = chosenFrame(), [reference] = where(figures.references, {frame});
  byId("summary").textContent =
    `Frame ${frame}, ${figures.window.width} × ${figures.window.height}. Threads: ${figures.threads}, on ${figures.simd}. ` +
    `Times are the least of ${figures.runs}, taken in turn. ` +
    `The reference has ${reference.samples} samples a pixel, ${reference.shading} shading, ` +
    `and noise of about ${reference.noise.toPrecision(2)}.`;

  const stages = Object.keys(figures.results[0].stage_seconds);
  const pixels = figures.window.width * figures.window.height;
  const important = ["important", (row) => "importance_map" in row ? row.important_pixels / pixels : null, percent];
  byId("results").replaceChildren(sortableTable([
    ["mode", (row) => row.mode],
    ["error", (row) => row.rmse, fixed(5)],
    ["time", milliseconds, fixed(1)],
    ...stages.map((stage) => [stage, (row) => 1000 * row.stage_seconds[stage], fixed(1)]),
    ["efficiency", (row) => row.sample_tests > 0 ? row.sample_hits / row.sample_tests : null, percent],
    ["shading samples", (row) => row.shading_samples, grouped],
    ...(figures.results.some((row) => "importance_map" in row) ? [important] : []),
    ["memory, MB", (row) => row.memory_bytes, (bytes) => (bytes / 1e6).toFixed(1)],
  ], where(figures.results, {frame})));
  showPictures();
}

function showPlots() {
  const eachMode = (rows, point) =>
    modes.map((mode, i) => ({label: mode, color: colorOf(i), points: where(rows, {mode}).map(point)}));
  const counts = distinct(figures.convergence, "samples").join(", ");
  byId("convergence").append(plot(`Frame ${frames[0]} at ${counts} samples`, {label: "milliseconds", log: true},
                            {label: "error", log: true}, eachMode(figures.convergence, (row) => [milliseconds(row), row.rmse]), kLargePlot));
  if (frames.length === 1) return;

  const byFrame = (title, label, value) => plot(title, {label: "frame", tight: true, whole: true}, {label},
                                                eachMode(figures.results, (row) => [row.frame, value(row)]));
  byId("plots").append(
    byFrame("Time by frame", "milliseconds", milliseconds),
    byFrame("Rasterizing cost by frame", "thread nanoseconds a micropolygon",
            (row) => 1e9 * figures.threads * row.stage_seconds.rasterize / Math.max(row.micropolygons, 1)),
    byFrame("Error by frame", "error", (row) => row.rmse));
}

document.title = `${figures.scene}: Olema compare`;
byId("scene").textContent = figures.scene;
byId("object-count").textContent = `Objects: ${figures.objects.length}`;
byId("objects").textContent = [...new Set(figures.objects)].filter(Boolean).join(", ");

byId("verdict-mode").textContent = `Use ${figures.verdict.mode}.`;
byId("verdict-reason").textContent = figures.verdict.reason;
byId("modes").append(...figures.modes.flatMap(({mode, description}) => [element("dt", mode), element("dd", `${description}.`)]));
fillSelect(byId("left-mode"), [...modes, kReference], figures.verdict.mode);
fillSelect(byId("right-mode"), [...modes, kReference], figures.verdict.rival ?? kReference);
fillSelect(byId("frame"), frames);
byId("frame-choice").hidden = frames.length === 1;
for (const option of byId("view").options) option.disabled = !figures.results.some((row) => option.value in row);

for (const id of ["left-mode", "right-mode"]) byId(id).addEventListener("change", showPictures);
byId("view").addEventListener("change", changeView);
byId("frame").addEventListener("change", showFrame);
showFrame();
showPlots();
