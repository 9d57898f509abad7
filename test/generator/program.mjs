// Writes cases as Fortran: a module for each, with only what its statements need, and a main program that runs them.
import { SUPPLY } from "./types.mjs";

const WIDTH = 120;

/** What the cases share, by the name that calls for it. `one` is 1, which the compiler cannot tell. */
const SHARED = {
  paired: `elemental type(pair) function paired(key)
    integer, intent(in) :: key
    paired = pair(key, 2.0)
    end function`,
  smooth: `pure subroutine smooth(line, n)
    integer, intent(in) :: n
    double precision, intent(inout) :: line(n)
    integer :: m
    line(1) = mod(line(1), 97d0)
    do m = 2, n
    line(m) = mod(line(m) + line(m-1), 97d0)
    end do
    end subroutine`,
  weight: `pure double precision function weight(line)
    double precision, intent(in) :: line(:)
    weight = line(1) - line(size(line))
    end function`,
};
const START = `subroutine start
  integer :: k, state
  state = 1
  do k = 1, ${SUPPLY}
  state = mod(75*state + 74, 65537)
  figures(k:k) = achar(48 + mod(state, 10))
  truths(k:k) = merge('T', 'F', mod(state, 3) == 0)
  end do
  one = index(figures, figures(1:9))
  end subroutine`;

export const wordsOf = (lines) => new Set(lines.join(" ").match(/[a-z]\w*/g));

/** The name that a line of the mappings declares or maps. */
export const subjectOf = (line) => line.match(/^(?:!hpf\$ \w+|.*::) (\w+)/)[1];

/** The names in the lines, and in the parts { name, lines } that those call for. */
function namesNeeded(lines, parts) {
  const names = wordsOf(lines);
  const byName = new Map();
  for (const { name, lines } of parts) byName.set(name, [...(byName.get(name) ?? []), ...lines]);
  for (const name of names) for (const word of wordsOf(byName.get(name) ?? [])) names.add(word);
  return names;
}

const partsOf = ({ variables, directives }) => [
  ...variables.map(({ name, declaration, before = [] }) => ({ name, lines: [...declaration, ...before] })),
  ...directives.map((line) => ({ name: subjectOf(line), lines: [line] })),
];

const containing = (lines) => (lines.length > 0 ? ["contains", ...lines] : []);

function subroutineLines({ name, variables, directives, statements }, names, internal = []) {
  const used = variables.filter((variable) => names.has(variable.name));
  return [
    `subroutine ${name}(${variables.filter(({ isDummy }) => isDummy).map((dummy) => dummy.name)})`,
    ...used.flatMap(({ declaration, isGlobal }) => (isGlobal ? [] : declaration)),
    ...directives.filter((line) => names.has(subjectOf(line))),
    ...used.flatMap(({ before = [] }) => before),
    ...statements.flat(),
    ...used.flatMap(({ after = [] }) => after),
    ...containing(internal),
    "end subroutine",
  ];
}

function caseLines({ units: [run, module, ...others], definitions }) {
  const procedures = others.map((unit) => {
    const dummies = unit.variables.filter(({ isDummy }) => isDummy).map(({ name }) => name);
    const names = namesNeeded([...dummies, ...unit.statements.flat()], partsOf(unit));
    return { name: unit.name, lines: subroutineLines(unit, names), place: "module" };
  });
  const all = [...definitions, ...procedures];
  const names = namesNeeded(run.statements.flat(), [...partsOf(run), ...partsOf(module), ...all]);
  const placed = (wanted) =>
    all.flatMap(({ name, lines, place }) => (place === wanted && names.has(name) ? lines : []));
  return [
    "module case#",
    "use shared",
    ...([...names].some((name) => /_(scatter|prefix|suffix)$/.test(name)) ? ["@hpf use hpf_library"] : []),
    "implicit none",
    ...placed("specification"),
    ...run.variables.flatMap(({ name, declaration, isGlobal }) => (isGlobal && names.has(name) ? declaration : [])),
    ...module.directives.filter((line) => names.has(subjectOf(line))),
    ...containing([...subroutineLines(run, names, placed("internal")), ...placed("module")]),
    "end module",
    ...placed("external"),
  ];
}

function continued(line) {
  const cut = line.lastIndexOf(" ", WIDTH);
  if (line.length <= WIDTH || line.trimStart().startsWith("!")) return [line];
  return [`${line.slice(0, cut)} &`, ...continued(`     ${line.slice(cut)}`)];
}

const OPENS =
  /^(\d+ )?(module \w+$|program|do\b|select|interface|type \w|if .*then$|(?!end)[^=']*\b(subroutine|function) \w)/;
const DIVIDES = /^(else|case\b|contains|entry)/;
const CLOSES = /^(\d+ )?end\b/;

/** A FORALL or WHERE construct has nothing after its parenthesis. */
const opensMask = (line) => /^(forall|where) /.test(line) && /^\w+ $/.test(withoutParentheses(line));

function withoutParentheses(line) {
  const shorter = line.replace(/\([^()]*\)/g, "");
  return shorter === line ? line : withoutParentheses(shorter);
}

function laidOut(lines) {
  let depth = 0;
  const indented = lines.map((text) => {
    const line = text.trim();
    if (CLOSES.test(line)) depth--;
    const margin = line.startsWith("!") ? 0 : depth - Number(DIVIDES.test(line));
    if (OPENS.test(line) || opensMask(line)) depth++;
    return "  ".repeat(Math.max(margin, 0)) + line;
  });
  return `${indented.flatMap(continued).join("\n")}\n`;
}

/** `dialect` is "hpf" or "plain": see `either`. A `#` makes a global name differ from case to case. */
export function caseText(shown, number, dialect) {
  const lines = caseLines(shown).filter((line) => !line.startsWith("@") || line.startsWith(`@${dialect} `));
  return laidOut(lines.map((line) => line.replace(/^@\w+ /, "").replaceAll("#", number)));
}

function sharedText(texts) {
  const names = wordsOf(texts);
  const procedures = Object.keys(SHARED).filter((name) => names.has(name));
  return laidOut([
    "module shared",
    ...(names.has("pair") || names.has("paired") ? ["type pair", "integer :: key", "real :: load", "end type"] : []),
    "integer :: one",
    `character(${SUPPLY}) :: figures, truths`,
    ...containing([START, ...procedures.map((name) => SHARED[name])].flatMap((text) => text.split("\n"))),
    "end module",
  ]);
}

/** The source files, by name. The program reads numbers of cases up to a negative one, and prints a heading before each. */
export function filesOf(cases, dialect) {
  const texts = cases.map((shown, k) => caseText(shown, k, dialect));
  const main = [
    "program cases",
    "use shared",
    ...cases.map((_, k) => `use case${k}, only: run${k} => run`),
    "integer :: number",
    "call start",
    "do",
    "read *, number",
    "if (number < 0) exit",
    "print '(a, i6)', 'case', number",
    "select case (number)",
    ...cases.flatMap((_, k) => [`case (${k})`, `call run${k}`]),
    "end select",
    "end do",
    "end program",
  ];
  return new Map([
    ["shared.f90", sharedText(texts)],
    ...texts.map((text, k) => [`case${k}.f90`, text]),
    ["cases.f90", laidOut(main)],
  ]);
}

/** One case as a program that needs no input. */
export function programOf(shown, dialect = "hpf") {
  const text = caseText(shown, 0, dialect);
  return sharedText([text]) + text + laidOut(["program alone", "use case0", "call start", "call run", "end program"]);
}
