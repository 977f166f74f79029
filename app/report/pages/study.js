// Fills the page of `olema study`.
"use strict";

const kBlurs = [
  {name: "level", title: "Level motion", amount: "motion", direction: 0, label: "pixels of motion"},
  {name: "diagonal", title: "Diagonal motion", amount: "motion", direction: 45, label: "pixels of motion"},
  {name: "defocus", title: "Defocus", amount: "defocus", direction: 0, label: "pixels of radius"},
];
const kEfficiencyAxis = {label: "efficiency, %", log: true};
const kPublishedInk = "currentColor";
const kUsualTuples = 64;

const chosen = (rows, wanted = {}) => where(rows, {micropolygons: byId("micropolygons").value, ...wanted});
/** A row without blur starts every curve. */
const along = (blur, rows) =>
  rows.filter((row) => row.motion + row.defocus === 0 || (row[blur.amount] > 0 && row.direction === blur.direction));
const countAxis = (label, rows, key) => ({label, log: true, ticks: distinct(rows, key)});
const withTuples = (name, tuples) => tuples > 0 ? `${name}, ${tuples} tuples` : name;
const nameOf = ({kernel, samples, tuples}) =>
  kernel === "lockstep" || kernel === "repack" ? `${kernel}, ${samples}×` : withTuples(kernel, tuples);
const publishedFor = ({kernel, samples, tuples, width}) => where(published.utilization, {kernel, samples, tuples, width})[0];

function headlines() {
  const rows = [];
  for (const {ste, ...setting} of published.efficiency) {
    const name = withTuples(setting.rasterizer, setting.tuples) + (setting.stamp > 1 ? `, stamp ${setting.stamp}` : "");
    rows.push({name: `Efficiency at rest: ${name}, ${setting.samples}×`, paper: ste,
               ours: where(figures.efficiency, setting)[0]?.ste, format: percent, why: "scenes"});
  }
  for (const [measure, noun, why] of [["ste", "efficiency", "shape"], ["operations", "cost", "operations"]]) {
    for (const {blur, micropolygons, tuples, [measure]: paper} of published.crossovers.filter((row) => measure in row)) {
      rows.push({name: `Crossover in ${noun}: ${blur}`, paper, format: fixed(1), why,
                 ours: where(figures.crossovers, {blur, micropolygons, tuples})[0]?.[measure]});
    }
  }
  const format = (value, row) => row.format(value);
  return sortableTable([
    ["figure", (row) => row.name],
    ["paper", (row) => row.paper, format],
    ["here", (row) => row.ours, format],
    ["differs by", (row) => row.ours == null ? null : row.ours / row.paper - 1, (by) => (by > 0 ? "+" : "") + percent(by)],
    ["see", (row) => row.why],
  ], rows);
}

function stampPlots() {
  const sharp = (rows, wanted) => chosen(rows, {rasterizer: "nomotion", ...wanted});
  const rows = sharp(figures.efficiency);
  const against = (key, grouping, label) => [
    ...distinct(rows, grouping).map((value, i) => ({
      label: label(value), color: colorOf(i), points: where(rows, {[grouping]: value}).map((row) => [row[key], 100 * row.ste]),
    })),
    {label: "paper", color: kPublishedInk, published: true, points: sharp(published.efficiency).map((row) => [row[key], 100 * row.ste])},
  ];
  const own = {label: "Olema's stamp kernel", color: colorOf(7), dashed: true,
               points: sharp(figures.kernel_efficiency).map((row) => [row.samples, 100 * row.ste])};
  return [
    plot("By stamp", countAxis("samples along a stamp", rows, "stamp"), kEfficiencyAxis,
         against("stamp", "samples", (samples) => `${samples}×`)),
    plot("By samples", countAxis("samples a pixel", rows, "samples"), kEfficiencyAxis,
         [...against("samples", "stamp", (stamp) => `stamp ${stamp}`), own]),
  ];
}

/** The height of a curve at `x`; undefined beyond its ends. */
function heightAt(points, x) {
  const i = points.findIndex((point, index) => index > 0 && point[0] >= x);
  if (i < 0) return undefined;
  const [[x0, y0], [x1, y1]] = points.slice(i - 1);
  return y0 + (y1 - y0) * (x - x0) / (x1 - x0);
}

function blurPlot(blur, measure) {
  const curve = (rows, tuples) => along(blur, chosen(rows, {rasterizer: tuples > 0 ? "interleave" : "interval", tuples}))
    .map((row) => [row[blur.amount], row[measure] * (measure === "ste" ? 100 : 1)]);
  const series = distinct(figures.efficiency, "tuples").flatMap((tuples, i) => {
    const label = withTuples(tuples > 0 ? "interleave" : "interval", tuples), color = colorOf(i);
    const own = {label: `Olema's ${label}`, color, dashed: true, points: curve(figures.kernel_efficiency, tuples)};
    return [{label, color, points: curve(figures.efficiency, tuples)}, ...(measure === "ste" && [0, kUsualTuples].includes(tuples) ? [own] : [])];
  });
  // The paper states where the curves cross but not how high, so the mark sits on our curve for Interleave.
  const crossings = chosen(published.crossovers, {blur: blur.name})
    .map((row) => [row[measure], heightAt(curve(figures.efficiency, row.tuples), row[measure])]);
  series.push({label: "paper's crossover", color: kPublishedInk, published: true, points: crossings});
  return measure === "ste"
    ? plot(`${blur.title}: efficiency`, blur, kEfficiencyAxis, series)
    : plot(`${blur.title}: cost`, blur, {label: "operations a micropolygon", log: true}, series);
}

function crossoverTable() {
  const pixels = (value) => value === Infinity ? "beyond the plot" : value.toFixed(1);
  return sortableTable([
    ["crossover", (row) => row.blur],
    ["tuples", (row) => row.tuples],
    ["in efficiency", (row) => row.ste ?? Infinity, pixels],
    ["in cost", (row) => row.operations ?? Infinity, pixels],
  ], chosen(figures.crossovers));
}

function lanePlot(title, measure, rows) {
  const named = rows.map((row) => ({...row, name: nameOf(row)}));
  const series = distinct(named, "name").flatMap((name, i) => {
    const own = where(named, {name}), points = (list) => list.filter(Boolean).map((row) => [row.width, 100 * row[measure]]);
    return [{label: name, color: colorOf(i), points: points(own)},
            {label: "paper", color: colorOf(i), published: true, points: points(own.map(publishedFor))}];
  });
  return plot(title, countAxis("lanes", rows, "width"), {label: "utilization, %", ticks: [0, 20, 40, 60, 80, 100]}, series);
}

function lanePlots() {
  const rows = where(figures.utilization, {samples: 16}), sharp = where(rows, {motion: 0});
  return [lanePlot("Test, without blur", "test", sharp), lanePlot("All phases, without blur", "overall", sharp),
          lanePlot("Test, with blur", "test", rows.filter((row) => row.motion > 0))];
}

function phaseTable() {
  const column = (title, value, format = (share) => share.toFixed(2).replace(/^0/, "")) => [title, value, (ours, row) => {
    const paper = publishedFor(row) && value(publishedFor(row));
    return format(ours) + (paper ? ` [${format(paper)}]` : "");
  }];
  return sortableTable([
    ["kernel", nameOf],
    ["lanes", (row) => row.width],
    ...Object.keys(figures.utilization[0].share).flatMap((phase) =>
      [column(phase, (row) => row.share[phase]), column("used", (row) => row[phase])]),
    column("all used", (row) => row.overall),
    column("operations", (row) => row.operations, fixed(1)),
  ], figures.utilization);
}

function timePlots() {
  const blurring = distinct(figures.times.filter((row) => row.motion > 0), "kernel");
  const rowsOf = (blurs) => chosen(figures.times).filter((row) => blurring.includes(row.kernel) === blurs);
  const timePlot = (title, axis, key, rows) =>
    plot(title, axis, {label: "nanoseconds a micropolygon", log: true}, distinct(rows, "kernel").map((kernel, i) => {
      const own = where(rows, {kernel});
      return {label: kernel, color: colorOf(i), dashed: own[0].layout !== "paper", points: own.map((row) => [row[key], row.nanoseconds])};
    }));
  return [
    timePlot("Without blur", countAxis("samples a pixel", rowsOf(false), "samples"), "samples", rowsOf(false)),
    ...where(kBlurs, {direction: 0}).map((blur) => timePlot(blur.title, blur, blur.amount, along(blur, rowsOf(true)))),
  ];
}

/** From the times of the renderer's own kernels on quads, at the default 16 samples. */
function meanings() {
  const rows = where(figures.times, {micropolygons: "quads", samples: 16});
  const timeOf = (kernel, setting) => where(rows, {kernel, ...setting})[0].nanoseconds;
  const atRest = {motion: 0, defocus: 0};
  const sharp = ["stamp", "lockstep", "repack"].sort((a, b) => timeOf(a, atRest) - timeOf(b, atRest));
  const blurMeaning = (blur) => {
    const settings = along(blur, where(rows, {kernel: "interleave"})).map(({motion, defocus}) => ({motion, defocus}));
    const overtakes = settings.find((each) => timeOf("interleave", each) < timeOf("interval", each)), most = settings.at(-1);
    const lead = overtakes === undefined ? "interval is always quicker than interleave"
      : overtakes === settings[0] ? "interleave is quicker than interval from the start"
      : `interleave overtakes interval by ${overtakes[blur.amount]} ${blur.label}`;
    return `${blur.title}: ${lead}. At ${most[blur.amount]} ${blur.label}, a quad takes ${grouped(timeOf("interleave", most))} ns ` +
      `with interleave, ${grouped(timeOf("interval", most))} with interval and ${grouped(timeOf("auto", most))} with auto, the default.`;
  };
  return [
    `Without blur, ${sharp[0]} is the quickest kernel, at ${grouped(timeOf(sharp[0], atRest))} ns a quad on one core. ` +
      `${sharp[1]} takes ${(timeOf(sharp[1], atRest) / timeOf(sharp[0], atRest)).toFixed(1)} times as long.`,
    ...where(kBlurs, {direction: 0}).map(blurMeaning),
  ];
}

function artefact({mode, image, look}) {
  const picture = Object.assign(element("img"), {src: image, alt: look});
  return element("figure", element("figcaption", mode), picture, element("p", look));
}

function showChosenMicropolygons() {
  byId("stamps").replaceChildren(...stampPlots());
  byId("blur").replaceChildren(...["ste", "operations"].flatMap((measure) => kBlurs.map((blur) => blurPlot(blur, measure))));
  byId("crossovers").replaceChildren(crossoverTable());
  byId("times").replaceChildren(...timePlots());
}

byId("meaning").append(...meanings().map((text) => element("li", text)));
byId("artefacts").append(...figures.artefacts.map(artefact));
byId("count").textContent = grouped(figures.micropolygons);
byId("simd").textContent = figures.simd;
byId("runs").textContent = figures.runs;
byId("lane-motion").textContent = figures.utilization.at(-1).motion;
byId("headlines").append(headlines());
byId("lanes").append(...lanePlots());
byId("phases").append(phaseTable());
fillSelect(byId("micropolygons"), distinct(figures.efficiency, "micropolygons"));
byId("micropolygons").addEventListener("change", showChosenMicropolygons);
showChosenMicropolygons();
