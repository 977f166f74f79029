// Line plots in SVG.
"use strict";

const kColors = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8d6bd1", "#888888"];
const colorOf = (index) => kColors[index % kColors.length];
const kSmallPlot = {left: 54, right: 386, top: 10, bottom: 228}, kLargePlot = {left: 62, right: 786, top: 10, bottom: 400};

/** Round numbers that enclose `values`: from 0 on a linear axis, unless it is `tight`. */
function ticksFor(values, {log, tight, whole}) {
  const low = Math.min(...values, log || tight ? Infinity : 0), high = Math.max(...values);
  if (log) {
    const decade = Math.floor(Math.log10(low));
    const steps = high / low > 300 ? [1] : high / low > 5 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
    const all = Array.from({length: 12}, (_, i) => steps.map((step) => step * 10 ** (decade + i))).flat();
    return all.filter((_, i) => all[i + 1] > low && !(all[i - 1] > high));
  }
  const rough = Math.max((high - low || 1) / 6, whole ? 1 : 0), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.floor(low / step), count = Math.max(Math.ceil(high / step) - first, 1);
  return Array.from({length: count + 1}, (_, i) => (first + i) * step);
}

function makeScale(axis, values, from, to) {
  const ticks = axis.ticks ?? ticksFor(values.length > 0 ? values : [1], axis);
  const warp = axis.log ? Math.log : (value) => value;
  const low = warp(ticks[0]), span = warp(ticks.at(-1)) - low || 1;
  return {ticks, place: (value) => from + (to - from) * (warp(value) - low) / span};
}

function draw(parent, tag, attributes, text = "") {
  const shape = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return shape;
}

const short = (value) => String(Number(value.toPrecision(Math.abs(value) < 1000 ? 3 : 10)));

function drawAxes(svg, x, y, across, up, area) {
  const {left, right, top, bottom} = area, centred = {"text-anchor": "middle"};
  for (const tick of across.ticks) {
    draw(svg, "path", {class: "grid", d: `M${across.place(tick)} ${top}V${bottom}`});
    draw(svg, "text", {x: across.place(tick), y: bottom + 16, ...centred}, short(tick));
  }
  for (const tick of up.ticks) {
    draw(svg, "path", {class: "grid", d: `M${left} ${up.place(tick)}H${right}`});
    draw(svg, "text", {x: left - 5, y: up.place(tick) + 4, "text-anchor": "end"}, short(tick));
  }
  draw(svg, "text", {x: (left + right) / 2, y: bottom + 34, ...centred}, x.label);
  draw(svg, "text", {transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, ...centred}, y.label);
}

function drawSeries(svg, {label, color, points, dashed, published}, across, up) {
  const placed = points.map(([x, y]) => [across.place(x), up.place(y)]);
  if (!published) {
    draw(svg, "polyline",
         {points: placed.join(" "), fill: "none", stroke: color, "stroke-width": 2, "stroke-dasharray": dashed ? "5 4" : "none"});
  }
  placed.forEach(([x, y], i) => {
    const mark = published
      ? draw(svg, "path", {d: `M${x - 6} ${y}l6 -6l6 6l-6 6z`, fill: "transparent", stroke: color, "stroke-width": 1.5})
      : draw(svg, "circle", {cx: x, cy: y, r: 2.5, fill: color});
    draw(mark, "title", {}, `${label}: ${points[i].map(short).join(", ")}`);
  });
}

/**
 * An axis is {label, log?, tight?, whole?, ticks?}, and a series {label, color, points, dashed?, published?}.
 * Published points are hollow diamonds, with no line.
 */
function plot(title, x, y, allSeries, area = kSmallPlot) {
  const fits = (point) => (!x.log || point[0] > 0) && (!y.log || point[1] > 0);
  const series = allSeries.map((each) => ({...each, points: each.points.filter(fits)})).filter((each) => each.points.length > 0);
  const values = (axis) => series.flatMap((each) => each.points.map((point) => point[axis]));
  const across = makeScale(x, values(0), area.left, area.right);
  const up = makeScale(y, values(1), area.bottom, area.top);

  const figure = byId("plot").content.firstElementChild.cloneNode(true), svg = figure.querySelector("svg");
  figure.querySelector("figcaption").textContent = svg.ariaLabel = title;
  svg.setAttribute("viewBox", `0 0 ${area.right + 14} ${area.bottom + 42}`);
  drawAxes(svg, x, y, across, up, area);
  for (const each of series) drawSeries(svg, each, across, up);
  fillLegend(figure.querySelector(".legend"),
             series.map((each) => ({...each, symbol: each.published ? "◇" : each.dashed ? "╍●╍" : "━●━"})));
  return figure;
}
