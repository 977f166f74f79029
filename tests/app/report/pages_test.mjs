// Uses the pages of `olema compare` and `olema study` in a real browser.
// Usage: node pages_test.mjs OLEMA [FOLDER FOR SCREENSHOTS]
import assert from "node:assert/strict";
import {execFileSync} from "node:child_process";
import {mkdtempSync, rmSync, writeFileSync} from "node:fs";
import {tmpdir} from "node:os";
import {join, resolve} from "node:path";

import {Browser} from "./browser.mjs";

const [olema, screenshots] = process.argv.slice(2).map((path) => resolve(path));
const folder = mkdtempSync(join(tmpdir(), "olema-pages-"));
const browser = new Browser();
const kWide = 1280, kNarrow = 390;
const kScene = "<script>.yaml", kObject = "</script><img src=x onerror=oops()>{{figures}}";
const kModes = ["auto", "interval", "decoupled", "adaptive", "accumulation"];

const text = (selector) => browser.evaluate((selector) => document.querySelector(selector).textContent, selector);
const count = (selector) => browser.evaluate((selector) => document.querySelectorAll(selector).length, selector);
const pictures = () => browser.evaluate(() => Promise.all([...document.images].map(async (image) => {
  await image.decode();
  const {x, width} = image.getBoundingClientRect();
  return {x, width, file: image.getAttribute("src")};
})));

async function expectSorting(table, place) {
  const column = () => browser.evaluate(
    (cells) => [...document.querySelectorAll(cells)].map((cell) => parseFloat(cell.textContent)), `${table} td:nth-child(${place})`);
  const rising = (await column()).sort((a, b) => a - b);
  assert.notEqual(rising[0], rising.at(-1));
  await browser.click(`${table} th:nth-child(${place})`);
  assert.deepEqual(await column(), rising);
  await browser.click(`${table} th:nth-child(${place})`);
  assert.deepEqual(await column(), rising.reverse());
}

const compareTests = {
  async namesStayText() {
    assert.equal(await text("h1"), kScene);
    assert.equal(await text("#objects"), kObject);
  },

  async theWipeFollowsTheMouse() {
    const cut = () => browser.evaluate(() => parseFloat(document.getElementById("right").style.clipPath.split(" ")[3]));
    const width = await browser.evaluate(() => document.getElementById("stage").clientWidth);
    await browser.drag("#wipe", -width / 4);
    assert.ok(Math.abs(await cut() - 25) < 1);
  },

  async bothSidesZoomAndPanTogether() {
    const [fitted] = await pictures();
    await browser.scroll("#stage", -240);
    await browser.click("#zoom-in");
    const [zoomed] = await pictures();
    assert.ok(Math.abs(zoomed.width / fitted.width - 4) < 0.01);
    await browser.drag("#stage", 30);
    const [left, right] = await pictures();
    assert.ok(Math.abs(left.x - zoomed.x - 30) < 1);
    assert.deepEqual([left.x, left.width], [right.x, right.width]);
    await browser.click("#fit");
  },

  async everyViewHasItsPicture() {
    // The page opens on the verdict, which depends on times.
    await browser.choose("left-mode", "auto");
    await browser.choose("right-mode", "interval");
    await browser.choose("frame", "2");
    for (const view of ["difference", "heat_map", "choice_map", "preview"]) {
      await browser.choose("view", view);
      assert.equal((await pictures())[0].file, `auto.0002.${view}.png`);
    }
  },

  async askingForImportantPixelsBringsUpTheAdaptiveMode() {
    await browser.choose("view", "importance_map");
    assert.equal((await pictures())[0].file, "adaptive.0002.importance_map.png");
  },

  resultsSort: () => expectSorting("#results", 2),

  async everyModeIsInEveryPlot() {
    assert.equal(await count("svg polyline"), 4 * kModes.length);
  },
};

const studyTests = {
  phasesSort: () => expectSorting("#phases", 2),

  async everyPublishedFigureHasOursBesideIt() {
    assert.doesNotMatch(await text("#headlines"), /–/);
    assert.doesNotMatch(await text("#shading-headlines"), /–|NaN|Infinity/);
  },

  async everyPlotHasCurves() {
    for (const kind of ["quads", "triangles"]) {
      await browser.choose("micropolygons", kind);
      assert.equal(await count("svg"), 22);
      assert.equal(await count("svg:not(:has(polyline))"), 0);
      assert.doesNotMatch(await browser.evaluate(() => [...document.querySelectorAll("figure")].map((each) => each.innerHTML).join()),
                          /NaN|undefined|Infinity/);
    }
  },
};

async function testPage(name, tests) {
  for (const width of [kWide, kNarrow]) {
    await browser.open(join(folder, name, "index.html"), width);
    assert.deepEqual(browser.problems, []);
    if (screenshots) writeFileSync(join(screenshots, `${name}-${width}.png`), await browser.screenshot());
    assert.ok(await browser.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
    for (const [title, test] of Object.entries(tests)) {
      console.log(`${name}, ${width} wide: ${title}`);
      await test();
      assert.deepEqual(browser.problems, []);
    }
  }
}

try {
  writeFileSync(join(folder, kScene), JSON.stringify({
    image: {resolution: [160, 90], samples: 4},
    lights: [{type: "distant", direction: [-1, -1, -1], intensity: 3}],
    objects: [{name: kObject, shape: "sphere", translate: {keys: {0: [-1.5, 0, 0], 3: [1.5, 0, 0]}}}],
  }));
  execFileSync(olema, ["compare", kScene, "-o", "compare", "--frames", "1-2", "--modes", kModes.join(), "--runs", "1", "--quiet"],
               {cwd: folder});
  execFileSync(olema, ["study", "-o", "study", "--quick"], {cwd: folder});
  await browser.start(join(folder, "profile"));
  try {
    await testPage("compare", compareTests);
    await testPage("study", studyTests);
  } finally {
    await browser.stop();
  }
} finally {
  rmSync(folder, {recursive: true, force: true, maxRetries: 5});
}
