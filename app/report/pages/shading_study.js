// Fills the part of `olema study`'s page that is about decoupled shading.
"use strict";

const kBlurKinds = {defocus: "Defocus", motion: "Motion"};
const kBlurAxis = {label: "blur area, pixels"};
const kSavingsAxis = {label: "times less than supersampling", log: true};

const usual = figures.shading_study, sampleCounts = distinct(figures.shading_rate, "samples");
const atUsualSize = where(figures.shading_rate, {cache_size: usual.cache_size});
const atModerateBlur = where(figures.shading_rate, {blur_area: usual.blur_area});

function cacheCurves(rows, x, y) {
  return sampleCounts.flatMap((samples, i) => distinct(rows, "cache").map((cache) => ({
    label: `${cache}, ${samples}×`, color: colorOf(i), dashed: cache === "tile",
    points: where(rows, {samples, cache}).map((row) => [row[x], row[y]]),
  })));
}

function shadingPlots(blur) {
  const byBlur = where(atUsualSize, {blur}), bySize = where(atModerateBlur, {blur}), title = kBlurKinds[blur];
  const {evenAt, globalSavings} = published.decoupling;
  const paper = {label: "paper, global", color: kPublishedInk, published: true,
                 points: [[evenAt, 1], ...globalSavings.map((savings) => [usual.cache_size, savings])]};
  const hasRoom = (size, i, sizes) => size !== 2 * sizes[i - 1] || 2 * size !== sizes[i + 1];
  const sizeAxis = {label: "points in the cache", log: true, ticks: distinct(bySize, "cache_size").filter(hasRoom)};
  return [
    plot(`${title}: shading rate`, kBlurAxis, {label: "shading samples a covered pixel"}, cacheCurves(byBlur, "blur_area", "rate")),
    plot(`${title}: savings`, kBlurAxis, kSavingsAxis, cacheCurves(byBlur, "blur_area", "savings")),
    plot(`${title}: savings by cache size`, sizeAxis, kSavingsAxis, [...cacheCurves(bySize, "cache_size", "savings"), paper]),
  ];
}

function binSpreadPlot(blur) {
  return plot(kBlurKinds[blur], kBlurAxis, {label: "tiles a primitive"}, sampleCounts.map((samples, i) => {
    const rows = where(figures.bin_spread, {blur, samples});
    return {label: `${samples}×, tiles of ${rows[0].tile_side} pixels`, color: colorOf(i),
            points: rows.map((row) => [row.blur_area, row.spread])};
  }));
}

function shadingHeadlines() {
  const range = (rows, key) => [Math.min, Math.max].map((pick) => pick(...rows.map((row) => row[key])));
  const times = (values) => `${values.map(short).join(" to ")}×`;
  const global = where(atUsualSize, {cache: "global"}), [leastRate, mostRate] = range(global, "rate");
  const mostBlur = range(global, "blur_area")[1], sizes = distinct(atModerateBlur, "cache_size");
  const evenAt = sizes.find((size) => where(atModerateBlur, {cache: "global", cache_size: size}).every((row) => row.savings > 1));
  const paper = published.decoupling;
  return sortableTable([["figure", (row) => row[0]], ["paper", (row) => row[1]], ["here", (row) => row[2]]], [
    ["Global cache: the highest shading rate over the lowest", `up to ${paper.globalRange}×`, times([mostRate / leastRate])],
    ["Global cache: savings at moderate blur", times(paper.globalSavings),
     times(range(where(global, {blur_area: usual.blur_area}), "savings"))],
    ["Tile caches: savings at the most blur", times(paper.tileSavings),
     times(range(where(atUsualSize, {cache: "tile", blur_area: mostBlur}), "savings"))],
    ["The smallest cache that beats supersampling", paper.evenAt, evenAt === sizes[0] ? `${evenAt}, the least tried` : evenAt],
  ]);
}

byId("frame-side").textContent = usual.frame_side;
byId("usual-size").textContent = grouped(usual.cache_size);
byId("moderate-blur").textContent = usual.blur_area;
byId("shading-headlines").append(shadingHeadlines());
byId("shading").append(...Object.keys(kBlurKinds).flatMap(shadingPlots));
byId("bin-spread").append(...Object.keys(kBlurKinds).map(binSpreadPlot));
