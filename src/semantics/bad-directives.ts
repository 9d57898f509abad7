// --ignore-bad-directives: the program is analyzed again without each directive that is at fault, until none is.
import { type Message, messages } from "../base/catalogue";
import { Diagnostics, type Location, type Note } from "../base/diagnostics";
import { rootOf } from "../ir/build";
import { CallGraph } from "../ir/call-graph";
import type { Expr } from "../ir/expressions";
import type { Program, Variable } from "../ir/program";
import { allProcedures, forEachStatement } from "../ir/walk";
import { isOnDirective, leftOutText } from "../syntax/bad-directives";
import type * as ast from "../syntax/ast";
import { alignTarget } from "./declarations/placements";

type Analyze = (diagnostics: Diagnostics) => Program;

/** Keeps every error: a directive in an include file may be at fault in one unit and not in the next. */
class Trial extends Diagnostics {
  readonly faults: [Location, Message][] = [];

  override error(location: Location | undefined, message: Message, notes?: Note[]): void {
    if (isOnDirective(location)) this.faults.push([location!, message]);
    super.error(location, message, notes);
  }
}

interface Directive {
  location: Location;
  unit: ast.Unit;
  /** The objects that it maps. */
  entities: ast.DirectiveEntity[];
  remove(): void;
}

function listsOf(s: ast.Statement): ast.Statement[][] {
  const parts = s.kind === "if" ? s.branches : s.kind === "select" ? s.cases : "body" in s ? [s] : [];
  return [...parts.map(({ body }) => body), ...("otherwise" in s ? [s.otherwise] : [])];
}

function directivesOf(unit: ast.Unit, list = unit.body): Directive[] {
  const own = list.flatMap((s): Directive[] => {
    const replace = (...others: ast.Statement[]): void => void list.splice(list.indexOf(s), 1, ...others);
    const inner = listsOf(s).flatMap((body) => directivesOf(unit, body));
    if (s.kind === "interface") return s.bodies.flatMap((body) => directivesOf(body));
    if (s.kind === "directive" || s.kind === "remap")
      return [{ location: s.location, unit, entities: s.entities, remove: replace }];
    if (s.kind === "region") inner.push({ location: s.location, unit, entities: [], remove: () => replace(...s.body) });
    if ((s.kind === "do" || s.kind === "forall") && s.independent)
      inner.push({ location: s.independent.location, unit, entities: [], remove: () => (s.independent = undefined) });
    return inner;
  });
  return list === unit.body ? [...own, ...unit.contains.flatMap((inner) => directivesOf(inner))] : own;
}

const order = (a: Location, b: Location): number => a.line - b.line || a.column - b.column;

/** A name whose mapping is left out. A directive that could not be read is known only by its file. */
interface Unmapped {
  name: string;
  location: Location;
  unit?: ast.Unit;
}

class Remover {
  private readonly unmapped: Unmapped[];
  private readonly directives: Directive[];
  private readonly removed = new Set<Directive | ast.DirectiveEntity>();

  constructor(
    files: ast.File[],
    private readonly diagnostics: Diagnostics,
  ) {
    this.directives = files.flatMap(({ units }) => units.flatMap((unit) => directivesOf(unit)));
    this.unmapped = files
      .flatMap(({ unreadDirectives = [] }) => unreadDirectives)
      .flatMap((location) => {
        const words = location.file.lines[location.line - 1].toLowerCase().match(/[a-z]\w*/g) ?? [];
        return words.some((word) => word.startsWith("indep")) ? [] : words.map((name) => ({ name, location }));
      });
  }

  /** Leaves out the one object at fault, or else the whole directive. Tells whether that changed anything. */
  remove(fault: Location, { code, text }: Message): boolean {
    const earlier = this.directives.filter(
      ({ location }) => location.file === fault.file && order(location, fault) <= 0,
    );
    const start = earlier
      .map(({ location }) => location)
      .sort(order)
      .at(-1);
    const parts = earlier.filter(({ location }) => order(location, start!) === 0);
    const named = parts.flatMap(({ entities }) => entities).find(({ location }) => order(location, fault) === 0);
    const before = this.removed.size;
    for (const part of parts.filter((one) => !this.removed.has(one))) {
      const going = part.entities.filter((entity) => !named || entity === named);
      for (const entity of going) {
        this.removed.add(entity);
        this.unmapped.push({ name: entity.name, location: entity.location, unit: part.unit });
        part.entities.splice(part.entities.indexOf(entity), 1);
      }
      if (part.entities.length > 0) continue;
      this.removed.add(part);
      part.remove();
    }
    if (this.removed.size > before) this.diagnostics.warning(fault, { code, text: leftOutText(text) });
    return this.removed.size > before;
  }

  /** The directive that would have mapped the variable, or remapped it. */
  lostBy(variable: Variable): Location | undefined {
    const { name, owner, location: declared, dimensions, mapping, passing } = variable;
    const isMapped = ((mapping ?? passing?.mapping)?.placement.kind ?? "unspecified") !== "unspecified";
    const isMeant = ({ unit, location }: Unmapped): boolean =>
      unit ? unit.location === owner?.location : location.file === declared.file;
    if (dimensions.length === 0) return undefined;
    if (mapping?.dynamic) return this.unmapped.find((one) => one.name === name)?.location;
    return isMapped ? undefined : this.unmapped.find((one) => one.name === name && isMeant(one))?.location;
  }
}

const variablesOf = (program: Program): Variable[] =>
  [...program.modules, ...allProcedures(program)].flatMap(({ variables }) => variables);

function alignedWithUnmapped(program: Program, remover: Remover): [Location, Message][] {
  return variablesOf(program).flatMap(({ spelling, mapping }): [Location, Message][] => {
    const target = mapping?.placement.kind === "align" ? alignTarget(mapping.placement) : undefined;
    if (!target || target.mapping?.dynamic || !remover.lostBy(target)) return [];
    return [[mapping!.location, messages.alignedWithIgnored(spelling, target.spelling)]];
  });
}

/** Global code gives one answer under any mapping. LOCAL code, and a mapping inquiry, do not. */
function checkUnseen(program: Program, remover: Remover, diagnostics: Diagnostics): void {
  const inherited = new Map<Variable, [Variable, Location]>();
  const lossOf = (variable: Variable | undefined): [Variable, Location] | undefined => {
    const location = variable && remover.lostBy(variable);
    return location ? [variable, location] : variable && inherited.get(variable);
  };
  const refuse = (seen: Variable | undefined, observer: string, location: Location): void => {
    const [variable, directive] = lossOf(seen) ?? [];
    const notes = [{ location, message: `'${observer}' is called here` }];
    if (variable) diagnostics.error(directive, messages.ignoredMappingIsSeen(variable.spelling, observer), notes);
  };
  const root = (arg: Expr | undefined): Variable | undefined => (arg?.rank ? rootOf(arg) : undefined);
  const { sites, procedures } = new CallGraph(program);
  for (let count = -1; count < inherited.size;) {
    count = inherited.size;
    for (const { callee, args, location } of sites) {
      const seen = callee.view ?? callee.procedure;
      seen?.dummies.forEach((dummy, position) => {
        const placement = (dummy.mapping ?? dummy.passing?.mapping)?.placement;
        const isRemapped =
          placement?.kind === "distribute" && !placement.descriptive && Array.isArray(placement.formats);
        const loss = isRemapped ? undefined : lossOf(root(args[position]));
        if (loss) inherited.set(dummy, loss).set(callee.procedure?.dummies[position] ?? dummy, loss);
        if (seen.extrinsic.model === "local") refuse(dummy, seen.spelling, location);
      });
    }
  }
  forEachStatement(
    procedures.flatMap(({ body }) => body),
    (s) => {
      if (s.kind === "intrinsicCall" && s.name.startsWith("hpf_"))
        refuse(root(s.args[0]), s.name.toUpperCase(), s.location);
    },
  );
}

/** It changes the syntax trees. */
export function analyzeWithoutBadDirectives(files: ast.File[], analyze: Analyze, diagnostics: Diagnostics): Program {
  const remover = new Remover(files, diagnostics);
  for (let isChanged = true; isChanged;) {
    const trial = new Trial();
    const program = analyze(trial);
    const faults = [...trial.faults, ...alignedWithUnmapped(program, remover)];
    isChanged = faults.filter(([location, message]) => remover.remove(location, message)).length > 0;
  }
  const program = analyze(diagnostics);
  if (!diagnostics.hasErrors) checkUnseen(program, remover, diagnostics);
  return program;
}
