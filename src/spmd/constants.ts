// Declares each named constant where all its uses can see it, and has the program tell the runtime the values of those
// that twins were built on.
//
//   heat(): ... n ...   =>   heat(): let n = 1000; hpf.noteConstants(0, [n]); ... n ...
//
// Needs the twins to have been chosen. A constant stays in its own procedure or module unless it is needed outside, or sooner.
import { evaluate, integer, list, runtime, use } from "./build";
import { calleeOf, reachableFrom } from "./call-graph";
import type { Expr, Module, NamedConstant, Procedure, Program, RecordType, Statement, Variable } from "./ir";
import { isAside } from "./outline/supplies";
import { isExpr, kernelOf, mentionedIn, type Node, proceduresIn, walk } from "./walk";

/** A module, and then the procedures round a point in it, outermost first. */
type Place = [Module, ...Procedure[]];
type Home = Module | Procedure;

function partsOf({ fields, copy, description }: RecordType): Node[] {
  return [...fields.map(({ initial }) => initial), ...(copy?.body ?? []), ...(description ? [description] : [])];
}

/** Where each named constant is used, and the places of the procedures. */
class Survey {
  readonly uses = new Map<Variable, Set<Place>>();
  readonly places = new Map<Home, Place>();

  constructor(modules: Module[]) {
    for (const module of modules) this.enter(module, [module]);
  }

  visit(nodes: Node[], place: Place): void {
    walk(nodes, (node) => {
      if (node.kind === "variable" && node.variable.constant !== undefined)
        this.uses.set(node.variable, (this.uses.get(node.variable) ?? new Set()).add(place));
      else if (node.kind === "record") this.visit(partsOf(node.record), place);
      const inner = node.kind === "procedure" && !isExpr(node) ? node.procedure : kernelOf(node);
      if (inner) this.enter(inner, [...place, inner]);
    });
  }

  private enter(home: Home, place: Place): void {
    this.places.set(home, place);
    this.visit(home.body, place);
  }
}

/** Each follows those that its definition names. */
function inOrderOfDefinition(constants: NamedConstant[]): NamedConstant[] {
  const byVariable = new Map(constants.map((constant) => [constant.variable, constant]));
  const ordered = new Set<NamedConstant>();
  const add = (constant: NamedConstant | undefined): void => {
    if (!constant || ordered.has(constant)) return;
    for (const variable of mentionedIn([constant.value])) add(byVariable.get(variable));
    ordered.add(constant);
  };
  constants.forEach(add);
  return [...ordered];
}

/** Undefined if only a module that is loaded before all others will do. */
function homeOf({ owner }: NamedConstant, uses: Place[], { places }: Survey, modules: Module[]): Home | undefined {
  const own = owner && places.get(owner);
  if (own?.length === 1) {
    const isSooner = ([module, procedure]: Place): boolean =>
      !procedure && modules.indexOf(module) < modules.indexOf(own[0]);
    return uses.some(isSooner) ? undefined : owner;
  }
  // One with no procedure of its own goes to the outermost that uses it.
  const candidates = own ?? uses[0].slice(0, 2);
  return candidates.findLast((home) => uses.every((place) => place.includes(home)));
}

/** The constants that a twin has the values of, other than those that its own text, or that of its callees, declares. */
function constantsBehind(twin: Procedure, homes: Map<Variable, Home>): Variable[] {
  const reached = reachableFrom([twin], ({ body }) => {
    const called: Procedure[] = proceduresIn(body);
    walk(body, (node) => {
      const callee = calleeOf(node);
      if (callee && !isAside(callee)) called.push(callee);
    });
    return called;
  });
  const mentioned = mentionedIn([...reached].flatMap(({ body }) => body));
  return [...mentioned].filter((variable) => homes.has(variable) && !reached.has(homes.get(variable) as Procedure));
}

/** Numbers the constants that twins are built on, and gives each home the statement that notes its own. */
function notesFor(byHome: Map<Home, NamedConstant[]>, twins: Procedure[]): Map<Home, Statement> {
  const homes = new Map(
    [...byHome].flatMap(([home, all]) => all.flatMap((one) => (one.isEditable ? [[one.variable, home] as const] : []))),
  );
  const behind = new Map(twins.map((twin) => [twin, constantsBehind(twin, homes)]));
  const needed = new Set([...behind.values()].flat());
  const numbers = new Map<Variable, number>();
  const notes = new Map<Home, Statement>();
  for (const [home, constants] of byHome) {
    const noted: Expr[] = [];
    const first = numbers.size;
    for (const { variable } of constants.filter((constant) => needed.has(constant.variable))) {
      numbers.set(variable, numbers.size);
      noted.push(use(variable));
    }
    if (noted.length > 0) notes.set(home, evaluate(runtime("noteConstants", [integer(first), list(noted)])));
  }
  for (const [twin, variables] of behind)
    twin.builtOn = variables.map((variable) => ({ number: numbers.get(variable)!, value: variable.constant! }));
  return notes;
}

export function declareConstants(program: Program): void {
  const shared: Module = { name: "named-constants", comments: ["Named constants that several files need."], body: [] };
  const modules = [shared, ...program.modules];
  const survey = new Survey(modules);
  const byHome = new Map<Home, NamedConstant[]>();
  // Last to first, since a definition is itself a use.
  for (const constant of inOrderOfDefinition(program.constants ?? []).reverse()) {
    const uses = [...(survey.uses.get(constant.variable) ?? [])];
    if (uses.length === 0) continue;
    const home = homeOf(constant, uses, survey, modules) ?? shared;
    byHome.set(home, [constant, ...(byHome.get(home) ?? [])]);
    survey.visit([constant.value], survey.places.get(home)!);
  }
  for (const [home, constants] of byHome) {
    const declarations = constants.map(({ variable, value, comments, location }): Statement => {
      return { kind: "let", variable, value, comments, location };
    });
    home.body = [...declarations, ...home.body];
  }
  const twins = [...survey.places.keys()].filter((home): home is Procedure => "twin" in home && home.twin === true);
  for (const [home, note] of notesFor(byHome, twins)) home.body.splice(byHome.get(home)!.length, 0, note);
  program.modules = modules.filter(({ body }) => body.length > 0);
  program.constants = undefined;
}
