// Makes faulty programs from sound ones. A mutant depends only on its number and on the originals.
import fs from "node:fs";
import path from "node:path";

const TOKEN = /'[^']*'|"[^"]*"|\.[a-z]+\.|[a-z]\w*|\d+(?:\.\d*)?(?:[de][-+]?\d+)?|::|=>|\*\*|[<>=/]=|\/\/|\S/gi;
const NUMBERS = ["0", "1", "-1", "2", "7", "255", "99999", "2147483647", "2147483648", "1.5", "1d308", "1e39", "1_8"];
const OPERANDS = [".true.", "'text'", "''", "(1.,2.)", "(/1,2/)", "(/'a'/)", "z'ff'", "*", ":", "null()", "2hab"];

/** Mulberry32: gives an integer below its argument. */
function generator(seed) {
  return (bound) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), seed | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) % bound;
  };
}

/** The programs under the folders that need no other file. */
export function readOriginals(folders) {
  return folders
    .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)))
    .filter((file) => /\.(hpf|f|f90)$/.test(file) && !file.includes("support"))
    .sort()
    .map((file) => ({ name: path.basename(file), text: fs.readFileSync(file, "latin1") }))
    .filter(({ text }) => !/^! (with|flags|error):|! error:|^\s*#?include/im.test(text));
}

const isCode = (line) => /\S/.test(line) && !/^(?:\s*!|c\s|\*)(?!hpf\$)/i.test(line);
const KEYWORD =
  /^(?:end\w*|if|then|else\w*|do|while|call|print|write|read|program|subroutine|function|module|contains|use|only|implicit|none|integer|real|complex|logical|character|type|intent|parameter|allocat\w+|hpf|distribute|align|with|onto|block|cyclic|independent|processors|template|forall|where|interface|extrinsic)$/i;

/** Swapping within a class keeps most mutants parsing, so that they reach the later stages. */
function classOf(token) {
  if (/^[a-z]/i.test(token)) return KEYWORD.test(token) ? "keyword" : "name";
  return /^[\d'"]/.test(token) ? "constant" : "sign";
}

export function mutant(originals, number) {
  const below = generator(Math.imul(number + 1, 0x9e3779b1));
  const pick = (list) => list[below(list.length)];
  const { name, text } = pick(originals);
  const lines = text.split("\n");
  const code = lines.flatMap((line, index) => (isCode(line) ? [index] : []));
  const tokens = code.flatMap((index) => lines[index].match(TOKEN));

  /** Replaces one token of the line, of the given class if it has one. */
  const retoken = (kind, replacement) => (line) => {
    const all = [...line.matchAll(TOKEN)];
    const suitable = all.filter(([token]) => classOf(token) === kind);
    const { 0: token = "", index = 0 } = pick(suitable.length > 0 ? suitable : all) ?? {};
    return line.slice(0, index) + replacement(token) + line.slice(index + token.length);
  };
  const another = (token) => pick(tokens.filter((other) => classOf(other) === classOf(token))) ?? token;
  const changes = [
    ...Array(8).fill(retoken("name", another)),
    retoken("keyword", another),
    retoken("sign", another),
    retoken("constant", () => pick(NUMBERS)),
    retoken("constant", () => pick(tokens)),
    retoken(pick(["name", "constant"]), () => pick(OPERANDS)),
    retoken("name", (token) => `${token}(${pick([":", "1", "1,1", "", "2:1", another(token)])})`),
    retoken("any", (token) => pick(["", `${token} ${token}`, String.fromCharCode(below(256))])),
    () => "",
    (line) => `${line}\n${line}`,
    (line) => `${lines[pick(code)]}\n${line}`,
    (line) => `${pick(pick(originals).text.split("\n").filter(isCode))}\n${line}`,
  ];
  for (let left = 1 + Number(below(4) === 0); left > 0; left--) {
    const at = pick(code);
    lines[at] = pick(changes)(lines[at]);
  }
  const whole = lines.join("\n");
  return { name, text: below(50) === 0 ? whole.slice(0, below(whole.length)) : whole };
}
