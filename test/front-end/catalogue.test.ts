// Tools match on the codes of diagnostics, so a code that was released stays.
import fs from "node:fs";
import path from "node:path";
import { codeOf, messages } from "../../src/base/catalogue";

const SOURCES = path.join(__dirname, "../../src");
const files = fs.readdirSync(SOURCES, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
const textOf = (wanted) =>
  files
    .filter(wanted)
    .map((file) => fs.readFileSync(path.join(SOURCES, file), "utf8"))
    .join("\n");
const isCatalogue = (file) => file.startsWith(path.join("base", "catalogue"));
const names = Object.keys(messages);

test("no pinned code is renamed or removed", () => {
  const pinned = fs.readFileSync(path.join(__dirname, "diagnostic-codes.txt"), "utf8").trim().split(/\s+/);
  const codes = new Set(names.map(codeOf));
  expect(pinned).toContain("undeclared-name");
  expect(pinned.filter((code) => !codes.has(code))).toEqual([]);
});

test("a message carries its code, and every code is in kebab case", () => {
  expect(messages.notAFolder("out")).toEqual({ code: "not-a-folder", text: "'out' is not a folder" });
  expect(names.map(codeOf).filter((code) => !/^[a-z]+(-[a-z0-9]+)*$/.test(code))).toEqual([]);
});

test("no entry hides one of the same name in another topic", () => {
  const written = [...textOf(isCatalogue).matchAll(/^ {2}(\w+): \(/gm)].map(([, name]) => name);
  expect(written.sort()).toEqual(names.toSorted());
});

test("every entry is used", () => {
  const used = new Set(textOf((file) => !isCatalogue(file)).match(/(?<=\bmessages\.)\w+/g));
  expect(names.filter((name) => !used.has(name))).toEqual([]);
});
