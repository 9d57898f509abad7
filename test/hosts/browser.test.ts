// `--target browser`, in headless Chromium.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describeInChromium, launchChromium } from "../support/chromium";
import { build, ROOT, writeFiles } from "../support/command";
import { esbuild, vite } from "./bundlers";

const SAMPLE = path.join(ROOT, "samples/browser");

describeInChromium("in Chromium", () => {
  const servers = [];
  let scratch, browser, isolated, plain;

  async function serve(...flags) {
    servers.push(spawn(process.execPath, [path.join(SAMPLE, "serve.mjs"), scratch, "0", ...flags]));
    return String(await once(servers.at(-1).stdout, "data")).trim();
  }

  async function visit(url) {
    const page = await browser.newPage({ viewport: { width: 600, height: 760 } });
    await page.goto(url);
    return page;
  }

  beforeAll(async () => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
    await build(["plate.hpf", "draw.ts", "--target", "browser"], SAMPLE, path.join(scratch, "out"));
    await build(["files.hpf", "--target", "browser"], path.join(__dirname, "browser"), path.join(scratch, "files"));
    fs.copyFileSync(path.join(SAMPLE, "index.html"), path.join(scratch, "index.html"));
    [isolated, plain] = [await serve(), await serve("--not-isolated")];
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.kill();
    fs.rmSync(scratch, { recursive: true, force: true });
  });

  test("the sample draws its plate, and gives gfortran's mean", async () => {
    const page = await visit(`${isolated}?frames=40`);
    await page.getByText(/^Ended/).waitFor();
    expect(await page.textContent("#output")).toBe("mean temperature 0.095\n");
    const colours = await page.evaluate(`[[0, 0], [52, 52]].map(([x, y]) =>
      document.querySelector("canvas").getContext("2d").getImageData(x, y, 1, 1).data[0])`);
    // A cold corner, and where the torch is at the end.
    expect(colours).toEqual([0, 255]);
  });

  test("without isolation the page of a build runs on one processor, and names the headers", async () => {
    const page = await visit(`${plain}files/?np=3`);
    await page.getByText("Ended with status 2 on 1 processor.").waitFor();
    expect(await page.textContent("#output")).toMatch(
      /Opener-Policy: same-origin\n.*Embedder-Policy: require-corp\nfiles.hpf:6: error: end of file/i,
    );
  });

  test.each([
    ["Vite", (app) => vite(app, "--base", "./")],
    ["esbuild", (app) => esbuild(app, "main.js", { outfile: "dist/main.js", minify: true })],
  ])("a page that %s has bundled runs the twins, and gives a fault's line", async (name, bundle) => {
    const app = path.join(scratch, name);
    fs.cpSync(path.join(scratch, "files"), path.join(app, "files"), { recursive: true });
    fs.cpSync(path.join(scratch, "out"), path.join(app, "plate"), { recursive: true });
    const html = '<script type="module" src="./main.js"></script>';
    writeFiles(app, {
      "index.html": html,
      "dist/index.html": html,
      "main.js": `import * as files from "./files/index.js";
        import * as plate from "./plate/index.js";
        let text = "";
        const options = { processors: 3, onOutput: (part) => (text += part) };
        globalThis.ended = plate.run({ ...options, input: "40" })
          .then(() => files.run({ ...options, input: "6", files: { "in.txt": "1 2 3 4 5 6" } }))
          .then(() => text);`,
    });
    await bundle(app);
    for (const built of ["files", "plate"]) fs.rmSync(path.join(app, built), { recursive: true });
    const page = await browser.newPage();
    // Each worker's script is a blob. This makes it say when twins are compiled, which a changed text would prevent.
    await page.addInitScript(`const Plain = Blob;
      const spy = "{ const { Module } = WebAssembly; WebAssembly.Module = function (bytes) { const made = new Module(bytes);" +
        "if (Module.imports(made).length > 1) new BroadcastChannel('twins').postMessage(true); return made; }; }";
      globalThis.Blob = function (parts, options) { return new Plain([spy, ...parts], options); };
      globalThis.usesTwins = new Promise((resolve) => ((globalThis.channel = new BroadcastChannel("twins")).onmessage = ({ data }) => resolve(data)));`);
    await page.goto(`${isolated}${name}/dist/`);
    expect(await page.evaluate("ended")).toBe(
      "mean temperature 0.095\n<b> 3\nfiles.hpf:12: error: integer division by zero (on processor 2)\n",
    );
    expect(await page.evaluate("usesTwins")).toBe(true);
  });

  test("files, input and arguments go in; output, files and a fault's line come back", async () => {
    const page = await visit(`${isolated}files/`);
    const result = await page.evaluate(`(async () => {
      const { run } = await import("./index.js");
      const text = { stdout: "", stderr: "" };
      const options = { processors: 3, arguments: ["Zoë"], input: "6", files: { "in.txt": "1 2 3 4 5 6" } };
      const { status, files } = await run({ ...options, onOutput: (part, stream) => (text[stream] += part) });
      return { ...text, status, written: new TextDecoder().decode(files["out.txt"]) };
    })()`);
    expect(result).toEqual({
      status: 2,
      stdout: "<b>Zoë 3\n",
      stderr: "files.hpf:12: error: integer division by zero (on processor 2)\n",
      written: "  2  4  6  8 10 12\n",
    });
  });
});
