// Makes failing cases small, and finds the passes at fault. All cases that fail in one way are tried in one program.
import { differences, failures, nameOf } from "./compare.mjs";
import { caseText, subjectOf, wordsOf } from "./program.mjs";

const lengthOf = (shown) => caseText(shown, 0, "hpf").length;

/** An assignment can go, and so can a loop's directive. What that leaves undefined, gfortran's checks find. */
function withoutOneLine(statement) {
  // But they cannot find a loop that never ends, or a faulty map.
  if (statement.some((line) => /^(do while \(s|!hpf\$ redistribute)/.test(line))) return [];
  const isAsserted = statement.some((line) => line.startsWith("!hpf$ independent"));
  const removable = isAsserted ? /^!hpf\$ independent/ : /^\s*(if .* )?([vs]\d+|[a-d])(\(.*\))? = /;
  return statement.flatMap((line, k) =>
    removable.test(line) ? [Object.assign(statement.toSpliced(k, 1), { maker: statement.maker })] : [],
  );
}

/** The case with one statement or line less, or with only one statement, or with one array unmapped. */
function simplifications(original) {
  return original.units.flatMap((unit, place) => {
    const { statements, directives } = unit;
    const changed = (change) => ({ ...original, units: original.units.with(place, { ...unit, ...change }) });
    const remapped = wordsOf(statements.flat().filter((line) => line.startsWith("!hpf$ re")));
    const isFree = (name) =>
      !remapped.has(name) && !wordsOf(directives.filter((line) => subjectOf(line) !== name)).has(name);
    return [
      ...(statements.length > 2 ? statements.map((statement) => changed({ statements: [statement] })) : []),
      ...(statements.length > 1 ? statements.map((_, k) => changed({ statements: statements.toSpliced(k, 1) })) : []),
      ...statements.flatMap((statement, k) =>
        withoutOneLine(statement).map((shorter) => changed({ statements: statements.with(k, shorter) })),
      ),
      ...[...new Set(directives.map(subjectOf))]
        .filter(isFree)
        .map((name) => changed({ directives: directives.filter((line) => subjectOf(line) !== name) })),
    ];
  });
}

const byWay = (found) =>
  [...new Set(found.map(({ way }) => nameOf(way)))].map((name) => found.filter(({ way }) => nameOf(way) === name));

/** Whether the output differs, the run fails or the compiler refuses. */
const symptomOf = ({ problem }) => problem.split(":")[0];

async function shrunkAlike(compiler, found) {
  if (found.length === 0) return [];
  const candidates = found.flatMap(({ case: shown }) =>
    simplifications(shown).filter((simpler) => lengthOf(simpler) < lengthOf(shown)),
  );
  const failing = (await differences(compiler, candidates, [found[0].way], true))
    .filter(({ way }) => way)
    .sort((a, b) => lengthOf(a.case) - lengthOf(b.case));
  const smaller = found.map((old) =>
    failing.find((next) => next.case.seed === old.case.seed && symptomOf(next) === symptomOf(old)),
  );
  return [...found.filter((_, k) => !smaller[k]), ...(await shrunkAlike(compiler, smaller.filter(Boolean)))];
}

/** Simplifies each case for as long as it still fails in the same way. */
export async function shrunk(compiler, found) {
  const results = [];
  for (const alike of byWay(found)) results.push(...(await shrunkAlike(compiler, alike)));
  return results;
}

/** Gives each difference its `cures`: the flags, each of which makes it go away. */
export async function findCures(compiler, found, passes) {
  for (const alike of byWay(found)) {
    const { build, run } = alike[0].way;
    const builds = passes.length > 0 ? [["-O0"], ...passes.map((pass) => ["--skip-pass", pass])] : [];
    const changes = [
      ...(run.includes("--no-wasm") ? [] : [{ build: [], run: ["--no-wasm"] }]),
      ...builds.map((flags) => ({ build: flags, run: [] })),
    ];
    for (const each of alike) each.cures = [];
    for (const change of build.length > 0 ? [] : changes) {
      const trials = alike.map((each) => ({ case: each.case, expected: each.expected }));
      await failures(compiler, trials, [{ build: change.build, run: [...run, ...change.run] }]);
      alike.forEach(({ cures }, k) => trials[k].problem ?? cures.push(nameOf(change)));
    }
  }
}
