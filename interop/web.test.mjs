// The status page in headless Chromium. CHROMIUM names a browser that is not on the PATH.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { DataType, StatusCodes } from "node-opcua";
import { chromium } from "playwright-core";
import { OPEN, atEnd, connect, folder, goodValue, id, run, serve, simulate, siteFile, until } from "./support.mjs";

const MARKUP = "=<img src=x onerror=alert(1)>";
const site = (dir) => `${OPEN}
  web.port = 0
  buses.line1 {
    port = "${dir}/tty", baud = 115200, timeout = 500ms
    modules.tank {
      model = tM-AD4P2C2, protocol = dcon, address = 1
      channels.AI0 { name = "Level", history = 100ms }
      channels.AI1 { name = "${MARKUP}" }
      channels.DO0 { name = "Beacon", alarm.when = true }
    }
  }`;

async function browse(t) {
  const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((dir) => join(dir, "chromium")).find(existsSync);
  assert.ok(executablePath, "Install chromium, or set CHROMIUM.");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  atEnd(t, () => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(60_000);
  return page;
}

/** The runs of columns in which a chart has ink, counted on its canvas. */
const strokes = (chart) =>
  chart.locator("canvas").evaluate((canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const inked = Array(width).fill(" ");
    for (let i = 0; i < data.length; i += 4) if (data[i + 3] > 60 && data[i + 2] - data[i] > 80) inked[(i / 4) % width] = "x";
    return inked.join("").split(" ").filter(Boolean).length;
  });

test("the status page follows the plant", async (t) => {
  const dir = folder(t);
  const file = siteFile(dir, site(dir));
  const [simulator, page] = await Promise.all([simulate(t, file), browse(t)]);
  const server = await serve(t, "serve", file);
  const url = (await server.says(/Status page at (\S+)/))[1];
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || complaints.push(request.url()));
  await page.goto(url);

  const row = (path) => page.locator(`.row[data-id="tank.${path}.Value"]`);
  const chart = (path) => page.locator(`.chart[data-id="tank.${path}.Value"]`);
  const says = (locator, text) => locator.filter({ hasText: text }).first().waitFor();
  const health = page.locator('[data-module="tank"] .state');
  async function csv(path) {
    const [download] = await Promise.all([page.waitForEvent("download"), chart(path).getByText("CSV").click()]);
    return readFileSync(await download.path(), "utf8");
  }

  await t.test("a value changes", async () => {
    await says(health, "Online");
    await says(row("AI0"), /\d\.\d{3}VGood/);
    const first = await row("AI0").locator(".value").textContent();
    await until(async () => ![first, "–"].includes(await row("AI0").locator(".value").textContent()));
  });

  await t.test("a name is text, and its node id can be copied", async () => {
    assert.equal(await row("AI1").locator("bdi").textContent(), MARKUP);
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await row("AI1").locator(".name").click();
    await says(page.locator("#toast"), "Copied");
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), id("tank.AI1.Value"));
    await row("AI1").locator(".curve").click();
  });

  await t.test("an alarm appears", async () => {
    assert.equal(await page.locator("#urgent", { hasText: "Beacon" }).count(), 0);
    const session = await connect(t, server.url);
    await goodValue(session, "tank.DO0.Value");
    assert.equal(await session.write({ nodeId: id("tank.DO0.Value"), attributeId: 13, value: { value: { dataType: DataType.Boolean, value: true } } }), StatusCodes.Good);
    await session.close();
    await says(page.locator("#urgent li"), /Beacon.*Active, not acknowledged/);
    await says(row("DO0"), /OnAlarm/);
    await page.locator("nav").getByText("Alarms").click();
    await says(page.locator("#event-list li"), /Beacon/);
  });

  await t.test("frames are decoded", async () => {
    await page.locator('[data-line="line1"]').getByText("Frames", { exact: true }).click();
    await says(page.locator("#frame-list li"), /to tankread AI0\.Value.*#01<CR>/);
  });

  await t.test("a module goes offline, and leaves a gap in the trends", async () => {
    await page.locator("nav").getByText("Trend").click();
    const before = await until(() => strokes(chart("AI1")), "a live trend");
    simulator.child.kill("SIGSTOP");
    try {
      await says(health, "Offline");
      await says(row("AI0"), "The module does not answer");
      assert.equal(await row("AI0").locator(".value").textContent(), "–");
      await says(page.locator("#urgent li"), /tank/);
      const seen = Date.now();
      await until(() => Date.now() - seen > 1500, "the gap to be some pixels wide");
    } finally {
      simulator.child.kill("SIGCONT");
    }
    await says(health, "Online");
    await until(async () => (await strokes(chart("AI1"))) > before, "a gap in the live trend");
    assert.match(await csv("AI1"), /Z,tank\.AI1\.Value,'=<img src=x onerror=alert\(1\)>,-?[\d.]+,V,Good\r\n[^]*,,V?,Bad_NoCommunication\r\n/);
    // After a reload, only the history knows of the gap.
    await page.reload();
    await until(async () => (await strokes(chart("AI0"))) >= 2, "a gap in the recorded trend");
    assert.match(await csv("AI0"), /Level,-?[\d.]+,V,Good\r\n[^]*Level,,V,Bad_NoCommunication\r\n/);
  });

  await t.test("it fits a phone", async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    for (const view of ["Trend", "Alarms", "Frames", "Modules"]) {
      await page.locator("nav").getByText(view).click();
      await until(() => page.evaluate(() => [...document.querySelectorAll("html, main, aside")].every((each) => each.scrollWidth <= each.clientWidth)), `${view} to fit`);
    }
    assert.deepEqual(complaints, []);
  });

  await t.test("the demo says in one message that its page's port is taken", () => {
    const demo = run(["demo", "--port", "0", "--web-port", new URL(url).port]);
    assert.equal(demo.status, 1);
    assert.match(demo.stderr, /^Cannot listen on 127\.0\.0\.1 port \d+: the port is in use\..* --web-port\.\n$/);
  });

  await t.test("a server that hangs leaves no value on the page", async () => {
    await says(row("AI0"), "Good");
    server.child.kill("SIGSTOP");
    try {
      await says(page.locator("#link"), "No connection");
      assert.deepEqual(new Set(await page.locator(".row .value").allTextContents()), new Set(["–"]));
      assert.equal(await health.textContent(), "Unknown");
    } finally {
      server.child.kill("SIGCONT");
    }
    await says(row("AI0"), "Good");
    assert.equal(await server.stop(), 0);
    assert.doesNotMatch(server.err, /Exception|ERROR/);
  });
});
