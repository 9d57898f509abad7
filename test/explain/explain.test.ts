// `hpf2ts explain`, and its page in headless Chromium.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describeInChromium, launchChromium } from "../support/chromium";
import { hpf2ts } from "../support/command";

const SOURCE = fs.readFileSync(path.join(__dirname, "plate.hpf"), "utf8");
const NAME = "<i>plate.hpf";
let scratch;

const explain = (...flags) => hpf2ts(["explain", NAME, ...flags], scratch);

function messagesAt(line) {
  const { processors } = JSON.parse(fs.readFileSync(path.join(scratch, "run.json"), "utf8"));
  return processors.reduce((sum, { lines }) => sum + lines.find((entry) => entry.line === line).messages, 0);
}

beforeAll(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  fs.writeFileSync(path.join(scratch, NAME), SOURCE);
  expect((await hpf2ts(["run", NAME, "--np", "4", "--stats", "run.json"], scratch)).status).toBe(0);
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

test("each remark and cost stands at its line", async () => {
  const { stdout } = await explain("--stats", "run.json");
  const at = (line) =>
    stdout
      .split("\n")
      .filter((remark) => remark.startsWith(`${NAME}:${line}: `))
      .join("\n");
  expect(at(12)).toMatch(/runs in parallel/);
  expect(at(12)).toMatch(/is vectorised/);
  expect(at(17)).toMatch(/not vectorised/);
  expect(at(12)).toMatch(/shadow exchange .*'u'/);
  expect(messagesAt(12)).toBeGreaterThan(0);
  expect(at(12)).toContain(`of the run), ${messagesAt(12)} messages`);
  expect(at(15)).toMatch(/section copy .*'u'/);
  expect(at(17)).toMatch(/in order .*'edge/);
  expect(at(20)).toMatch(/reduction/);
  expect(stdout).toMatch(/^the run: .* on 4 processors; processor \d did/m);
});

test("each line that sends anything has a remark that says so, and none is in doubt", async () => {
  const source = path.join(__dirname, "traffic.hpf");
  expect((await hpf2ts(["run", source, "--np", "4", "--stats", "traffic.json"], scratch)).status).toBe(0);
  const { processors } = JSON.parse(fs.readFileSync(path.join(scratch, "traffic.json"), "utf8"));
  const sending = processors.flatMap(({ lines }) => lines.filter(({ bytesSent }) => bytesSent > 0));
  const { stdout } = await hpf2ts(["explain", source], scratch);
  const remarked = [...stdout.matchAll(/:(\d+): .*(exchange|copy|gather|reduction|remapping|broadcast|hands on)/g)];
  // The cost of the call that remaps shows in the callee.
  expect(new Set(remarked.map(([, line]) => Number(line)))).toEqual(new Set([22, ...sending.map(({ line }) => line)]));
  expect(stdout).toMatch(/gather of 'a' on that processor/);
  expect(stdout).toMatch(/stays in TypeScript: line \d+ works on character strings/);
  expect(stdout).not.toMatch(/unless/);
});

test("another file is neither taken for figures nor overwritten", async () => {
  expect(await explain("--stats", NAME)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not a file that --stats wrote/),
  });
  expect(await explain("--html", NAME)).toMatchObject({ status: 1, stderr: expect.stringMatching(/not a report/) });
  expect(fs.readFileSync(path.join(scratch, NAME), "utf8")).toBe(SOURCE);
});

describeInChromium("the page", () => {
  const [errors, requests] = [[], []];
  let browser, page;

  beforeAll(async () => {
    expect((await explain("--stats", "run.json", "--html", "report.html")).status).toBe(0);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.on("pageerror", (error) => errors.push(error)).on("request", (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(path.join(scratch, "report.html")).href);
  });

  afterAll(() => browser?.close());

  test("needs nothing else, and keeps source text as text", async () => {
    expect([errors, requests.length]).toEqual([[], 1]);
    expect(await page.title()).toBe(`${NAME}: hpf2ts explain`);
    expect(await page.locator("#fortran .row > code").allTextContents()).toEqual(SOURCE.trimEnd().split("\n"));
    expect(await page.textContent("#typescript")).toContain("</script><img src=x");
    expect(await page.locator("img, h1 i").count()).toBe(0);
  });

  test("links a line, its remarks, its cost and its TypeScript", async () => {
    await page.click("#f0-12 > code");
    expect(await page.textContent("#f0-12 aside")).toMatch(new RegExp(` ${messagesAt(12)} messages.*shadow exchange`));
    expect((await page.locator("#typescript .chosen").allTextContents()).join()).toContain("hpf.shadows(");
    await page.locator('#typescript [data-from="f0-18"]').first().click();
    expect(await page.getAttribute(".row.chosen", "id")).toBe("f0-18");
    await page.click("button.communication");
    expect(await page.getAttribute(".row.chosen", "id")).toBe("f0-20");
    expect(await page.locator("#run .bar").count()).toBe(4);
  });

  test("draws the owners again for another processor count", async () => {
    const [u, edge, flux] = [0, 2, 3].map((index) => page.locator("figure").nth(index));
    const colours = (figure) =>
      figure
        .locator("canvas")
        .evaluate(
          (canvas) =>
            new Set(
              new Uint32Array(canvas.getContext("2d").getImageData(0, canvas.height - 1, canvas.width, 1).data.buffer),
            ).size,
        );
    expect([await colours(u), await colours(flux)]).toEqual([2, 4]);
    expect(await edge.textContent()).toContain("200 per processor, 2 copies");
    await page.fill("#count", "9");
    expect([await colours(u), await colours(flux)]).toEqual([3, 9]);
    // 16 blocks of 25 columns go to 9 processors.
    expect(await flux.textContent()).toContain("10,000 to 20,000 per processor");
    await u.locator("canvas").hover({ position: { x: 210, y: 3 } });
    expect(await u.textContent()).toMatch(/u\(\d+, 3\d\d\) is on 6/);
  });

  test("follows the reader's colour scheme", async () => {
    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(await background()).toBe("rgb(255, 255, 255)");
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).toBe("rgb(18, 22, 28)");
  });
});
