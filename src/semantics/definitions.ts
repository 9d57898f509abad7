// Checks what each statement defines: INTENT(IN) dummies, active DO variables, and the rules of PURE (Fortran 95 section 12.6).
import { messages } from "../base/catalogue";
import type { Diagnostics, Location } from "../base/diagnostics";
import { isDesignator, refer, rootOf } from "../ir/build";
import type { Callee, Expr } from "../ir/expressions";
import type { Procedure, Program, Variable } from "../ir/program";
import type { IoItem, Statement } from "../ir/statements";
import { allProcedures, bodiesOf, exprsOf, forEachExpr, forEachStatement, operands } from "../ir/walk";
import { isStatementFunction } from "./declarations/statement-functions";

function readItems(item: IoItem): Expr[] {
  return item.kind === "impliedDo" ? item.items.flatMap(readItems) : [item];
}

function callsIn(s: Statement): { callee: Callee; args: (Expr | undefined)[] }[] {
  const calls: ReturnType<typeof callsIn> = s.kind === "call" ? [s] : [];
  for (const expr of exprsOf(s)) forEachExpr(expr, (inner) => inner.kind === "call" && calls.push(inner));
  return calls;
}

/** The variables whose values the statement is certain to change. */
export function assignedBy(s: Statement): Expr[] {
  if (s.kind === "assign") return [s.target];
  if (s.kind === "do") return [refer(s.variable)];
  if (s.kind === "io")
    return [...Object.values(s.outputs), ...(s.operation === "read" ? s.items.flatMap(readItems) : [])];
  return s.kind === "intrinsicCall" ? s.args.filter((arg, k): arg is Expr => arg !== undefined && s.defines[k]) : [];
}

function declaredAsDefined(s: Statement): Expr[] {
  return callsIn(s).flatMap(({ callee, args }) =>
    args.filter(
      (arg, k): arg is Expr =>
        arg !== undefined && ["out", "inout"].includes((callee.view ?? callee.procedure)?.dummies[k]?.intent ?? ""),
    ),
  );
}

/** Whether the designator is the target of a pointer, and so no part of the variable that it starts from. */
function passesPointer(expr: Expr): boolean {
  if (!isDesignator(expr)) return false;
  return expr.kind === "variable"
    ? expr.variable.pointer === true
    : (expr.kind === "component" && expr.component.pointer === true) || passesPointer(expr.base);
}

const declaredHere = ({ location, spelling }: Variable): { location: Location; message: string }[] => [
  { location, message: `'${spelling}' is declared here` },
];

class DefinitionChecker {
  constructor(
    private readonly procedure: Procedure,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `active` holds the variables of the loops round `body`, with where each loop starts. */
  check(body: Statement[], active: Map<Variable, Location>, inForall: boolean): void {
    for (const s of body) {
      for (const target of assignedBy(s)) this.checkAssigned(target, s.location, active);
      for (const actual of declaredAsDefined(s)) {
        const root = rootOf(actual);
        if (root?.intent === "in" && !passesPointer(actual)) {
          this.diagnostics.extension(s.location, messages.intentInPassedOn(root.spelling), "intent");
        }
      }
      if (this.procedure.pure && !isStatementFunction(this.procedure)) this.checkPure(s);
      this.checkProceduresAreNotData(s);
      if (inForall || s.kind === "forall") this.checkCallsArePure(s, "a FORALL");
      const indices =
        s.kind === "do" ? [s.variable] : s.kind === "forall" ? s.indices.map(({ variable }) => variable) : [];
      const inner =
        indices.length > 0 ? new Map([...active, ...indices.map((index) => [index, s.location] as const)]) : active;
      for (const part of bodiesOf(s)) this.check(part, inner, inForall || s.kind === "forall");
    }
  }

  private checkAssigned(target: Expr, location: Location, active: Map<Variable, Location>): void {
    const root = rootOf(target);
    if (!root || passesPointer(target)) return;
    const loop = active.get(root);
    if (loop)
      this.diagnostics.error(location, messages.loopIndexDefined(root.spelling), [
        { location: loop, message: "the loop starts here" },
      ]);
    if (root.intent === "in")
      this.diagnostics.error(location, messages.intentInDefined(root.spelling), declaredHere(root));
  }

  /** A name is known to be a procedure only from its first call on. Before that, it may only have been handed on. */
  private checkProceduresAreNotData(s: Statement): void {
    const check = (expr: Expr, isHandedOn: boolean): void => {
      const handsOn = expr.kind === "call" || (expr.kind === "intrinsic" && expr.name === "present");
      for (const operand of operands(expr)) check(operand, handsOn);
      if (expr.kind !== "variable" || !expr.variable.procedure) return;
      if (isHandedOn && expr.variable.storage.class === "dummy") return;
      this.diagnostics.error(s.location, messages.procedureUsedAsVariable(expr.variable.spelling));
    };
    for (const root of exprsOf(s)) check(root, s.kind === "call");
    for (const root of assignedBy(s)) check(root, false);
  }

  private checkCallsArePure(s: Statement, place: string): void {
    for (const { callee } of callsIn(s)) {
      const seen = callee.view ?? callee.procedure;
      if (seen && !seen.pure) this.diagnostics.nonstandard(s.location, messages.impureCall(seen.spelling, place));
    }
  }

  /** Real programs break these rules, and lowering goes by what a procedure does, so only `--strict` insists. */
  private checkPure(s: Statement): void {
    const { procedure, diagnostics } = this;
    const place = `the PURE procedure '${procedure.spelling}'`;
    this.checkCallsArePure(s, place);
    if (s.kind === "stop") diagnostics.extension(s.location, messages.stopInPureCode(place), "pure");
    if (s.kind === "io" && s.unit?.type.base !== "character")
      diagnostics.extension(s.location, messages.ioInPureCode(place), "pure");
    for (const root of assignedBy(s).flatMap((target) => rootOf(target) ?? [])) {
      const isShared = root.storage.class === "static" || (root.storage.class === "block" && root.storage.block.common);
      if (isShared || (root.owner && root.owner !== procedure))
        diagnostics.extension(s.location, messages.sideEffectInPureCode(place, root.spelling), "pure");
    }
  }
}

/** Fortran 2003 would allocate such an array when it is assigned to. */
function checkAllocated(procedures: Procedure[], diagnostics: Diagnostics): void {
  const bodies = procedures.flatMap(({ body }) => body);
  const allocated = new Set<Variable | undefined>();
  forEachStatement(bodies, (s) => {
    if (s.kind === "allocate") for (const { object } of s.objects) allocated.add(rootOf(object));
    for (const { callee, args } of callsIn(s)) {
      args.forEach(
        (arg, k) => arg && (callee.view ?? callee.procedure)?.dummies[k]?.allocatable && allocated.add(rootOf(arg)),
      );
    }
  });
  forEachStatement(bodies, (s) => {
    if (s.kind !== "assign" || s.target.kind !== "variable" || s.value.rank === 0) return;
    const { variable } = s.target;
    if (
      !variable.allocatable ||
      variable.storage.class === "dummy" ||
      variable.owner?.kind === "module" ||
      allocated.has(variable)
    )
      return;
    diagnostics.error(s.location, messages.neverAllocated(variable.spelling), declaredHere(variable));
  });
}

export function checkDefinitions(program: Program, diagnostics: Diagnostics): void {
  const procedures = allProcedures(program);
  for (const { dimensions, location } of procedures.flatMap(({ variables }) => variables)) {
    for (const bound of dimensions.flatMap(({ lower, upper }) => [lower ?? [], upper ?? []].flat())) {
      forEachExpr(bound, (expr) => {
        if (expr.kind === "variable" && expr.variable.procedure)
          diagnostics.error(location, messages.procedureUsedAsVariable(expr.variable.spelling));
      });
    }
  }
  for (const procedure of procedures)
    new DefinitionChecker(procedure, diagnostics).check(procedure.body, new Map(), false);
  if (!diagnostics.hasErrors) checkAllocated(procedures, diagnostics);
}
