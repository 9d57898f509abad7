// `hpf2ts playground` and the compiler in a browser, both from the packed tarball.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import zlib from "node:zlib";
import { buildSync } from "esbuild";
import { describeInChromium, launchChromium } from "../support/chromium";
import { node, ROOT, writeFiles } from "../support/command";
import { installPackage } from "../support/package";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

let scratch, cli, command, served, host, hosted;
/** What the static host has been asked for. */
const asked = [];

beforeAll(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  cli = installPackage(scratch);
  command = spawn(process.execPath, [cli, "playground", "--port", "0"]);
  [served] = /http:\S+/.exec(await once(command.stdout, "data"));
  expect(await node([cli, "playground", "-o", "www/site"], scratch)).toEqual({ status: 0, stdout: "", stderr: "" });
  // A static host, which sends none of the playground's headers.
  host = http.createServer(({ url }, response) => {
    asked.push(url);
    const file = path.join(scratch, "www", url.replace(/\/$/, "/index.html"));
    if (!fs.existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "text/plain" }).end(fs.readFileSync(file));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  hosted = `http://127.0.0.1:${host.address().port}/`;
});

afterAll(() => {
  command?.kill();
  host?.close();
  fs.rmSync(scratch, { recursive: true, force: true });
});

describe("the command", () => {
  async function request(options) {
    const [response] = await once(http.request(served, { agent: false, ...options }).end(), "response");
    return response.resume();
  }

  test("serves its own files, under its own name", async () => {
    expect(served).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect((await request({})).headers).toMatchObject({
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
      "content-security-policy": expect.stringContaining("default-src 'none'"),
    });
    for (const name of [
      "/package.json",
      "/../cli.js",
      "/hpf2ts/../../cli.js",
      "/hpf2ts/%2e%2e/cli.js",
      "/hpf2ts/",
      "/%",
    ])
      expect([name, (await request({ path: name })).statusCode]).toEqual([name, 404]);
    for (const name of ["other.test", "localhost.other.test"])
      expect((await request({ headers: { host: name } })).statusCode).toBe(403);
    expect((await request({ method: "PUT" })).statusCode).toBe(405);
  });

  test("refuses a port that is taken or absurd, and a source file", async () => {
    const faults = [
      [["--port", new URL(served).port], /cannot listen on port \d+ \(EADDRINUSE\)/],
      [["--port", "many"], /--port needs a number/],
      [["heat.hpf"], /heat\.hpf/],
    ];
    for (const [args, cause] of faults)
      expect(await node([cli, "playground", ...args], scratch)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(cause),
      });
  });

  test("overwrites nothing that it did not write, and ships the libraries' licences", async () => {
    writeFiles(scratch, { "mine/index.html": "mine" });
    expect((await node([cli, "playground", "-o", "mine"], scratch)).stderr).toMatch(
      /index\.html' was not written by hpf2ts/,
    );
    expect(fs.readdirSync(path.join(scratch, "mine"))).toEqual(["index.html"]);
    const licences = (folder) => fs.readFileSync(path.join(scratch, "www/site/hpf2ts", folder, "LICENSES.txt"), "utf8");
    expect(licences(".")).toContain("==== @codemirror/view");
    expect(licences("compiler")).toContain("==== ts-morph");
  });
});

const SQUARES = `program squares
implicit none
integer :: a(9), i, base
!hpf$ distribute a(block)
read *, base
forall (i = 1:9) a(i) = base + i * i
print '(2i5)', number_of_processors(), sum(a)
end
`;

const projectOf = (files, input = "") => ({
  files: Object.entries(files).map(([name, text]) => ({ name, text })),
  ...{ processors: 3, input, runtimeChecks: false },
});
const fragmentOf = (project) => `#program=${zlib.deflateSync(JSON.stringify(project)).toString("base64url")}`;

/** A JavaScript procedure that tries the other server in three ways. */
const reaching = (other) => ({
  "<img src=x onerror=alert(1)>.hpf": `program p
interface
extrinsic('JAVASCRIPT') subroutine reach()
end subroutine
end interface
integer :: a(4)
!hpf$ distribute a(block)
a = len('<img src=x onerror=alert(2)>')
print '(a)', '<img src=x onerror=alert(3)>'
call reach
call sleep(1)
end`,
  "reach.js": `export function reach() {
  fetch("${other}reached", { mode: "no-cors" }).catch(() => {});
  import("${other}reached.js").catch(() => {});
  try {
    const request = new XMLHttpRequest();
    request.open("GET", "${other}reached", false);
    request.send();
  } catch {
    console.log("refused");
  }
}`,
});

describeInChromium("in Chromium", () => {
  let browser, page;
  const troubles = [];

  async function visit(url) {
    await page?.context().close();
    page = await browser.newPage();
    page.setDefaultTimeout(100_000);
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("dialog", (dialog) => (dialog.type() === "alert" && troubles.push(dialog.message()), dialog.accept()));
    await page.goto(url);
  }

  const translated = () => page.waitForSelector("#findings[aria-busy=false]");
  const source = () => page.innerText("#editor .cm-content");

  async function type(text) {
    await page.focus("#editor .cm-content");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  }

  async function run() {
    await page.keyboard.press("Control+Enter");
    await page.waitForSelector("#stop-button:disabled");
    return [await page.textContent("#output"), await page.textContent("#status")];
  }

  beforeAll(async () => {
    browser = await launchChromium();
    await visit(served);
  });
  afterEach(() => expect(troubles.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  test("a program is typed, mended, explained, and run on three processors", async () => {
    await page.selectOption("#programs", "own");
    await type(SQUARES.replace("base + i", "bsae + i"));
    await translated();
    expect(await page.textContent("#problems")).toMatch(/^error hello\.hpf:6: 'bsae' is not declared/);
    expect(await page.textContent(".cm-lintRange-error")).toBe("bsae");
    expect(await page.textContent("#editor .directive")).toBe("!hpf$ distribute a(block)");

    await page.click("#problems button");
    for (const key of ["Delete", "Delete", "Delete", "Delete", ..."base"]) await page.keyboard.press(key);
    await translated();
    expect(await page.textContent("#problems")).toBe("");
    // The cursor is on the FORALL, and a line of TypeScript leads back to its own.
    await page.waitForSelector("#typescript .chosen");
    await page.keyboard.press("ArrowDown");
    await page.locator("#typescript .chosen", { hasText: "2i5" }).first().waitFor();
    await page.keyboard.press("ArrowUp");
    await page.locator("#typescript .cm-line", { hasText: "2i5" }).first().click();
    expect(await page.textContent("#editor .cm-activeLine")).toMatch(/^print/);

    await page.selectOption("#processors", "3");
    await page.focus("#typescript-tab");
    await page.keyboard.press("ArrowRight");
    expect(await page.innerText("#owners output")).toMatch(/a\(1:9\)\s+3 per processor/);
    await page.keyboard.press("ArrowRight");
    expect(await page.innerText("#remarks")).toMatch(/hello\.hpf:6\s+forall.*\s+parallel/);

    await page.click("summary");
    await page.fill("#input", "100");
    expect(await run()).toEqual(["    3 1185\n", expect.stringMatching(/^Finished on 3 processors/)]);
    // What is read has to be sent to the others.
    expect(await page.locator("#profile tr", { hasText: "hello.hpf:5" }).locator("td").nth(4).textContent()).toMatch(
      /^[1-9]/,
    );
  });

  test("edits survive a reload, and a link carries them to another browser", async () => {
    await page.reload();
    await page.click("#share-button");
    await page.waitForSelector("#share[open]");
    expect(await source()).toContain("base + i * i");
    const { hash } = new URL(await page.inputValue("#link"));

    // That browser comes to the static host, where the service worker must add the headers.
    await visit(`${hosted}site/${hash}`);
    // A string would be evaluated anew for each look, which the page's content policy forbids.
    await page.waitForFunction(() => globalThis.crossOriginIsolated);
    await translated();
    expect(await source()).toContain("base + i * i");
    expect([await page.textContent("#output"), await page.textContent("#status")]).toEqual(["", ""]);
    expect(await run()).toEqual(["    3 1185\n", expect.stringMatching(/^Finished on 3 processors/)]);
  });

  test("an endless program is stopped, and the next one runs", async () => {
    await type("do\nprint *, 'again'\nend do\nend\n");
    await page.click("#run-button");
    await page.waitForSelector("#dropped");
    await page.click("#stop-button");
    expect(await page.textContent("#status")).toBe("Stopped");
    await type("integer :: k\nread *, k\nprint *, 1 / (k - 100)\nend\n");
    expect(await run()).toEqual([
      expect.stringMatching(/^hello\.hpf:3: error: integer division by zero/),
      expect.stringMatching(/status 2/),
    ]);
  });

  test("added files are included and read, and a silent endless loop is stopped by key", async () => {
    // The module and the external procedure import each other.
    const lines = [
      "module m",
      "contains",
      "subroutine a(n)",
      "call b(n + 1)",
      "end subroutine",
      "end",
      "program p",
      "use m",
      "include 'k.h'",
      "open (9, file='j.txt')",
      "read (9, *) j",
      "call a(j + k)",
      "do",
      "end do",
      "end",
      "subroutine b(n)",
      "use m",
      "print '(i2)', n",
      "end",
    ];
    await type(lines.join("\n"));
    for (const [name, text] of Object.entries({ "k.h": "parameter (k = 20)", "j.txt": "5" })) {
      await page.click("#add-file");
      await page.keyboard.insertText(name);
      await page.keyboard.press("Enter");
      await page.keyboard.insertText(text);
    }
    await page.click("#run-button");
    expect(await page.textContent("#output span")).toBe("26\n");
    await page.keyboard.press("Control+.");
    expect(await page.textContent("#status")).toBe("Stopped");
  });

  test("a link's text stays text, and its JavaScript waits for Run and reaches no other origin", async () => {
    // Another name for the same host is another origin.
    await page.goto(`${hosted}site/${fragmentOf(projectOf(reaching(hosted.replace("127.0.0.1", "localhost"))))}`);
    await page.getByText("has JavaScript of its own").waitFor();
    await translated();
    expect(await page.textContent("#status")).toBe("");
    expect((await run())[0]).toBe("<img src=x onerror=alert(3)>\nrefused\n");
    expect(await page.textContent("#files")).toContain("<img src=x onerror=alert(1)>.hpf");
    expect(await page.locator("img[src=x]").count()).toBe(0);
    expect(asked.filter((url) => !url.startsWith("/site/"))).toEqual([]);

    // The visitor's own work is still there.
    expect(await page.textContent("#programs")).toContain("hello.hpf (from a link, edited)");
  });

  test.each([
    ["cut short", fragmentOf(projectOf({ "a.hpf": SQUARES })).slice(0, -9)],
    ["that names a folder", fragmentOf(projectOf({ "../a.hpf": SQUARES }))],
    ["that inflates beyond reason", fragmentOf(projectOf({ "a.hpf": " ".repeat(5e6) }))],
  ])("a link %s is refused", async (_, fragment) => {
    await page.evaluate(`document.getElementById("notice").textContent = ""`);
    await page.goto(`${hosted}site/${fragment}`);
    await page.getByText("This link is damaged").waitFor();
    expect(await source()).toContain("include 'k.h'");
  });

  // From gfortran, or else worked out from the program's text and the standard.
  const OUTPUTS = {
    stencil: "total heat  5692.178\n",
    dealing:
      "BLOCK  largest   876410.7\nCYCLIC largest   876410.7\nBLOCK  steepest  109.5445\nCYCLIC steepest  109.5445\n",
    promise: expect.stringMatching(/^promise\.hpf:16: error: the INDEPENDENT loop is not independent/),
    local: expect.stringContaining(" 001 002 103 104 005 006 107 108 009 010 111 112\n"),
    serial: "1 #####\n2 ########\n3 #########\n4 ########\n5 #####\ntallest: 3\n",
    c: "  36.0  66.0  102\n",
    plate: "mean temperature 0.095\n",
    own: "processors: 2\n",
  };

  test.each(JSON.parse(fs.readFileSync(path.join(ROOT, "src/playground/examples/index.json"))).map(({ id }) => id))(
    "the example '%s' runs",
    async (id) => {
      await page.selectOption("#programs", id);
      await page.selectOption("#processors", "2");
      if (id === "plate") await page.fill("#input", "40");
      expect((await run())[0]).toEqual(OUTPUTS[id]);
      expect(await page.textContent("#problems")).toBe("");
      if (id === "plate") await page.waitForSelector("#picture");
      if (id === "dealing") expect(await page.locator("#profile td").nth(2).textContent()).toMatch(/^[1-9].* m?s$/);
    },
  );

  test("the page fits a phone", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });

  test("a bundler finds the compiler for browsers, which makes what it does under Node", async () => {
    const sources = { "squares.hpf": SQUARES };
    const faults = ["export const x = ;", 'import "other";'].map((text) => ({
      "c.f90": reaching("")["<img src=x onerror=alert(1)>.hpf"],
      "c.ts": text,
    }));
    writeFiles(scratch, {
      "app.js": `import { compile } from "hpf2ts"; globalThis.compile = compile;`,
      "www/app/index.html":
        '<meta charset="utf-8"><link rel="icon" href="data:,"><script type="module" src="app.js"></script>',
      "use.cjs": `require("hpf2ts").compile(${JSON.stringify(sources)}).then(({ files, support }) =>
        console.log(JSON.stringify({ files, support: Object.keys(support) })));`,
    });
    buildSync({ absWorkingDir: scratch, entryPoints: ["app.js"], bundle: true, format: "esm", outdir: "www/app" });
    await page.goto(`${hosted}app/`);
    const inBrowser = await page.evaluate(
      `compile(${JSON.stringify(sources)}).then(({ files, support }) => ({ files, support: Object.keys(support) }))`,
    );
    expect(inBrowser).toEqual(JSON.parse((await node(["use.cjs"], scratch)).stdout));
    const refusals = await page.evaluate(`Promise.all([
      ...${JSON.stringify(faults)}.map((files) => compile(files)), compile(${JSON.stringify(sources)}, { mpi: true }),
    ]).then((results) => results.map(({ diagnostics }) => diagnostics.at(-1).code))`);
    expect(refusals).toEqual(["script-not-built", "import-in-browser", "mpi-in-browser"]);
  });
});
