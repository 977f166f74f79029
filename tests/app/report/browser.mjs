// Drives headless Chromium over a pipe, by its DevTools protocol.
import {spawn} from "node:child_process";
import {once} from "node:events";
import {pathToFileURL} from "node:url";

export class Browser {
  /** Script errors, failed loads, and requests for anything but local files. */
  problems = [];
  #process;
  #session;
  #lastId = 0;
  #replies = new Map();
  #loaded;

  /** `profile` is a folder for Chromium's own files. */
  async start(profile) {
    const flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                   "--disable-component-update", "--disable-sync", "--remote-debugging-pipe", `--user-data-dir=${profile}`];
    if (process.getuid() === 0) flags.push("--no-sandbox");  // It refuses to start as root otherwise.
    this.#process = spawn("chromium", flags, {stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"]});
    let unread = "";
    this.#process.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (unread + text).split("\0");
      unread = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
    const {targetId} = await this.#send("Target.createTarget", {url: "about:blank"});
    this.#session = (await this.#send("Target.attachToTarget", {targetId, flatten: true})).sessionId;
    for (const domain of ["Page", "Runtime", "Network"]) await this.#send(`${domain}.enable`);
  }

  async stop() {
    this.#session = undefined;
    this.#send("Browser.close");
    await once(this.#process, "exit");
  }

  async open(path, width) {
    await this.#send("Emulation.setDeviceMetricsOverride", {width, height: 900, deviceScaleFactor: 1, mobile: false});
    const loaded = new Promise((resolve) => this.#loaded = resolve);
    await this.#send("Page.navigate", {url: pathToFileURL(path).href});
    await loaded;
    await this.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  }

  /** Runs `work` inside the page, so it sees only its arguments. */
  async evaluate(work, ...values) {
    const expression = `(${work})(...${JSON.stringify(values)})`;
    const reply = await this.#send("Runtime.evaluate", {expression, returnByValue: true, awaitPromise: true});
    if (reply.exceptionDetails) throw new Error(reply.exceptionDetails.exception.description);
    return reply.result.value;
  }

  /** Presses the middle of an element, and lets go `across` pixels to the right. */
  async drag(selector, across) {
    const {x, y} = await this.#middleOf(selector), held = {y, button: "left", buttons: 1, clickCount: 1};
    await this.#send("Input.dispatchMouseEvent", {type: "mousePressed", x, ...held});
    await this.#send("Input.dispatchMouseEvent", {type: "mouseMoved", x: x + across, ...held});
    await this.#send("Input.dispatchMouseEvent", {type: "mouseReleased", x: x + across, ...held});
  }

  click(selector) {
    return this.drag(selector, 0);
  }

  async scroll(selector, deltaY) {
    await this.#send("Input.dispatchMouseEvent", {type: "mouseWheel", ...await this.#middleOf(selector), deltaX: 0, deltaY});
    await this.evaluate(() => new Promise(requestAnimationFrame));
  }

  choose(id, value) {
    return this.evaluate((id, value) => {
      document.getElementById(id).value = value;
      document.getElementById(id).dispatchEvent(new Event("change"));
    }, id, value);
  }

  async screenshot() {
    const {cssContentSize} = await this.#send("Page.getLayoutMetrics");
    const {data} = await this.#send("Page.captureScreenshot", {captureBeyondViewport: true, clip: {...cssContentSize, scale: 1}});
    return Buffer.from(data, "base64");
  }

  #middleOf(selector) {
    return this.evaluate((selector) => {
      document.querySelector(selector).scrollIntoView({block: "center", inline: "center"});
      const box = document.querySelector(selector).getBoundingClientRect();
      return {x: box.x + box.width / 2, y: box.y + box.height / 2};
    }, selector);
  }

  #send(method, params = {}) {
    const id = ++this.#lastId;
    this.#process.stdio[3].write(`${JSON.stringify({id, method, params, sessionId: this.#session})}\0`);
    return new Promise((resolve, reject) => this.#replies.set(id, {resolve, reject}));
  }

  #receive({id, result, error, method, params}) {
    if (error) this.#replies.get(id).reject(new Error(error.message));
    else if (id) this.#replies.get(id).resolve(result);
    else if (method === "Page.loadEventFired") this.#loaded?.();
    else if (method === "Runtime.exceptionThrown") this.problems.push(params.exceptionDetails.exception?.description);
    else if (method === "Network.loadingFailed" && !params.canceled) this.problems.push(params.errorText);
    else if (method === "Network.requestWillBeSent" && !/^(file|data):/.test(params.request.url)) this.problems.push(params.request.url);
  }
}
