// Serves a folder to this machine, with the headers that let a page share memory between its workers.
//   node serve.mjs FOLDER [PORT] [--not-isolated]
import fs from "node:fs/promises";
import http from "node:http";
import path from "node:path";
import { parseArgs } from "node:util";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".map": "application/json" };
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const { values, positionals } = parseArgs({ allowPositionals: true, options: { "not-isolated": { type: "boolean" } } });
const [folder = ".", port = "8080"] = positionals;

async function answer(request, response) {
  const name = decodeURIComponent(new URL(request.url, "http://localhost").pathname).replace(/\/$/, "/index.html");
  // Joining to the root first takes out any "..".
  const body = await fs.readFile(path.join(folder, path.join("/", name)));
  const type = TYPES[path.extname(name)] ?? "application/octet-stream";
  response.writeHead(200, { "Content-Type": type, ...(values["not-isolated"] ? {} : ISOLATION) }).end(body);
}

const server = http.createServer((request, response) =>
  answer(request, response).catch(() => response.writeHead(404).end()),
);
server.listen(Number(port), "127.0.0.1", () => console.log(`http://localhost:${server.address().port}/`));
