// A case is made from a seed by one or two makers, which share their variables. Each file in families/ is a family, and
// each function that it exports is a maker: it takes a Scene and returns lines.
import fs from "node:fs";
import { Random } from "../support/random.mjs";
import { Scene } from "./scene.mjs";

const FOLDER = new URL("families/", import.meta.url);

/** By family: its makers, as [name, function]. */
export const FAMILIES = new Map();
for (const file of fs.readdirSync(FOLDER).sort())
  FAMILIES.set(file.replace(".mjs", ""), Object.entries(await import(new URL(file, FOLDER))));

/** The same seed and list of families give the same case. */
export function generateCase(seed, families) {
  const random = new Random(seed);
  const scene = new Scene(random);
  const choices = families.flatMap((family) => FAMILIES.get(family).map(([name, make]) => [`${family}.${name}`, make]));
  const statements = random.list(random.chance(20) ? 2 : 1, () => {
    const [maker, make] = random.pick(choices);
    return Object.assign([...scene.statementBy(make)], { maker });
  });
  const run = { name: "run", variables: scene.declared, directives: scene.mappings.lines, statements };
  const module = { variables: [], directives: scene.moduleMappings.lines, statements: [] };
  return { seed, units: [run, module, ...scene.units], definitions: scene.definitions };
}

export const makersOf = ({ units: [run] }) => run.statements.map(({ maker }) => maker);
