// `hpf2ts playground`: writes the site, or serves it to this machine alone.
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import type { OutputFiles } from "../base/options";
import { builtFiles } from "../platforms/node";
import { ASSETS, HEADERS, PAGE_POLICY, SERVICE_WORKER } from "../playground/site";
import { digest } from "../platforms/node/digest";
import { writeFolder } from "./folder";

export interface PlaygroundFlags {
  o?: string;
  force?: boolean;
  port?: number;
}

const LOOPBACK = "127.0.0.1";
/** A browser keeps edits by origin, so the port is the same each time if it can be. */
const USUAL_PORT = 8437;
/** A page of another site can reach this address under that site's own name, by DNS rebinding. */
const OWN_HOST = /^(localhost|127\.0\.0\.1)(:\d+)?$/i;

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".json": "application/json",
  ".txt": "text/plain",
};

function siteFiles(): OutputFiles {
  const site: OutputFiles = new Map();
  for (const [name, contents] of builtFiles("playground", /\./)) {
    if (name === "index.html") site.set(name, Buffer.from(contents).toString().replace("PAGE_POLICY", PAGE_POLICY));
    else site.set(name === SERVICE_WORKER ? name : ASSETS + name, contents);
  }
  for (const [name, contents] of builtFiles("browser", /\./)) site.set(`${ASSETS}compiler/${name}`, contents);
  for (const [name, contents] of builtFiles("runtime", /^(browser.)?[^/\\]+\.(js|txt)$/))
    site.set(`${ASSETS}runtime/${name}`, contents);
  return site;
}

/** The files are in memory, so that no request reaches the disk. */
function listener(site: OutputFiles): http.RequestListener {
  const tags = new Map([...site].map(([name, contents]) => [name, `"${digest(contents)}"`]));
  return ({ method, url = "", headers }, response) => {
    const name = url.replace(/^\/|\?.*/g, "") || "index.html";
    if (!OWN_HOST.test(headers.host ?? "")) return response.writeHead(403).end();
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { Allow: "GET, HEAD" }).end();
    if (!site.has(name)) return response.writeHead(404).end();
    const isCached = headers["if-none-match"] === tags.get(name);
    response.writeHead(isCached ? 304 : 200, {
      ...HEADERS,
      "Content-Type": `${TYPES[path.extname(name)]}; charset=utf-8`,
      "Cache-Control": "no-cache",
      ETag: tags.get(name),
    });
    return response.end(isCached ? undefined : site.get(name));
  };
}

async function serve(site: OutputFiles, asked: number | undefined): Promise<void> {
  const server = http.createServer(listener(site));
  const listen = (port: number): Promise<unknown> => once(server.listen(port, LOOPBACK), "listening");
  try {
    await (asked === undefined ? listen(USUAL_PORT).catch(() => listen(0)) : listen(asked));
  } catch (error) {
    throw new CompileError(undefined, messages.portNotFree(asked ?? 0, (error as NodeJS.ErrnoException).code));
  }
  process.stdout.write(
    `The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ until you press Ctrl-C.\n`,
  );
}

export async function playground({ o, force = false, port }: PlaygroundFlags): Promise<void> {
  if (o !== undefined && port !== undefined)
    throw new CompileError(undefined, messages.conflictingOptions("-o", "--port"));
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 2 ** 16))
    throw new CompileError(undefined, messages.badPort());
  await (o === undefined ? serve(siteFiles(), port) : writeFolder(o, siteFiles(), force));
}
