// Headless Chromium, if it is on the PATH.
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const executablePath = process.env.PATH.split(path.delimiter)
  .map((folder) => path.join(folder, "chromium"))
  .find(fs.existsSync);
if (!executablePath) process.stderr.write("skipped: the browser tests need 'chromium'\n");

export const describeInChromium = executablePath ? describe : describe.skip;

/** With these it keeps off the network. */
const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`);

export const launchChromium = () => chromium.launch({ executablePath, args: [...QUIET, "--no-first-run"] });
