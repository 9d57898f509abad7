// Traversal of the global IR. The mapping functions build new nodes and leave their input as it is.
import type { Designator, Expr, ImpliedDo, Subscript } from "./expressions";
import type { Placement } from "./mapping";
import { mapNestHead } from "./nests";
import type { Procedure, Program, Variable } from "./program";
import type { IoFormat, IoItem, Statement, Target } from "./statements";

type Rewrite = (expr: Expr) => Expr;

const maybe = (expr: Expr | undefined, rewrite: Rewrite): Expr | undefined => expr && rewrite(expr);

function mapSubscript(subscript: Subscript, f: Rewrite): Subscript {
  if (subscript.kind !== "triplet") return f(subscript);
  const { lower, upper, stride } = subscript;
  return { kind: "triplet", lower: maybe(lower, f), upper: maybe(upper, f), stride: maybe(stride, f) };
}

function mapItem(item: Expr | ImpliedDo<Expr>, f: Rewrite): IoItem {
  if (item.kind !== "impliedDo") return f(item);
  const items = item.items.map((inner) => mapItem(inner, f));
  return { ...item, first: f(item.first), last: f(item.last), step: maybe(item.step, f), items };
}

/** Rewrites the direct operands of `expr`. */
export function mapOperands(expr: Expr, f: Rewrite): Expr {
  switch (expr.kind) {
    case "index":
      return { ...expr, base: f(expr.base) as Designator, subscripts: expr.subscripts.map((s) => mapSubscript(s, f)) };
    case "component":
      return { ...expr, base: f(expr.base) };
    case "substring":
      return { ...expr, base: f(expr.base), lower: maybe(expr.lower, f), upper: maybe(expr.upper, f) };
    case "unary":
    case "convert":
      return { ...expr, operand: f(expr.operand) };
    case "binary":
      return { ...expr, left: f(expr.left), right: f(expr.right) };
    case "intrinsic":
    case "call":
      return { ...expr, args: expr.args.map((arg) => maybe(arg, f)) };
    case "arrayConstructor":
      return { ...expr, items: expr.items.map((item) => mapItem(item, f)) };
    case "structure":
      return { ...expr, values: expr.values.map((value) => f(value)) };
    case "conditional":
      return { ...expr, condition: f(expr.condition), whenTrue: f(expr.whenTrue), whenFalse: f(expr.whenFalse) };
    case "runtime":
      return {
        ...(expr.receiver ? { ...expr, receiver: f(expr.receiver) } : expr),
        args: expr.args?.map((arg) => f(arg)),
      };
    case "list":
      return { ...expr, items: expr.items.map((item) => f(item)) };
    case "newArray":
      return { ...expr, bounds: expr.bounds.map(({ lower, upper }) => ({ lower: f(lower), upper: f(upper) })) };
    default:
      return expr;
  }
}

/** The indices of the implied DOs among the items, at any depth. */
export const impliedIndices = (items: (Expr | ImpliedDo<Expr>)[]): Variable[] =>
  items.flatMap((item) => (item.kind === "impliedDo" ? [item.variable, ...impliedIndices(item.items)] : []));

const isGiven = (expr: Expr | undefined): expr is Expr => expr !== undefined;

function collect(map: (f: Rewrite) => unknown): Expr[] {
  const found: Expr[] = [];
  map((expr) => (found.push(expr), expr));
  return found;
}

/** The commonest kinds are spared the copy that mapping makes, here and in the other queries. */
export function operands(expr: Expr): Expr[] {
  if (expr.kind === "variable" || expr.kind === "literal") return [];
  if (expr.kind === "binary") return [expr.left, expr.right];
  if (expr.kind === "unary" || expr.kind === "convert") return [expr.operand];
  if (expr.kind === "index" && expr.subscripts.every((s): s is Expr => s.kind !== "triplet"))
    return [expr.base, ...expr.subscripts];
  if (expr.kind === "intrinsic" || expr.kind === "call") return expr.args.filter(isGiven);
  if (expr.kind === "runtime" && !expr.receiver) return [...(expr.args ?? [])];
  if (expr.kind === "list") return [...expr.items];
  return collect((f) => mapOperands(expr, f));
}

/** Whether `test` holds for `expr` or anything in it. */
export function someExpr(expr: Expr, test: (expr: Expr) => boolean): boolean {
  if (test(expr)) return true;
  if (expr.kind === "variable" || expr.kind === "literal") return false;
  if (expr.kind === "binary") return someExpr(expr.left, test) || someExpr(expr.right, test);
  const all = operands(expr);
  for (let k = 0; k < all.length; k++) if (someExpr(all[k], test)) return true;
  return false;
}

export function forEachExpr(expr: Expr, visit: (expr: Expr) => void): void {
  visit(expr);
  if (expr.kind === "variable" || expr.kind === "literal") return;
  const all = operands(expr);
  for (let k = 0; k < all.length; k++) forEachExpr(all[k], visit);
}

function mapRecord<T extends Expr>(record: Record<string, T>, f: Rewrite): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, f(value) as T]));
}

function mapFormat(format: IoFormat | undefined, f: Rewrite): IoFormat | undefined {
  if (format?.kind === "expression") return { ...format, value: f(format.value) };
  return format?.kind === "assigned" ? { ...format, variable: f(format.variable) } : format;
}

/** Rewrites the expressions of `s` itself, not those of statements within it. */
export function mapExprs(s: Statement, f: Rewrite): Statement {
  const place = (designator: Designator): Designator => f(designator) as Designator;
  switch (s.kind) {
    case "assign":
      return { ...s, value: f(s.value), target: place(s.target) };
    case "pointerAssign":
      return { ...s, target: f(s.target), pointer: place(s.pointer) };
    case "if":
      return { ...s, branches: s.branches.map((branch) => ({ ...branch, condition: f(branch.condition) })) };
    case "select":
      return { ...s, selector: f(s.selector) };
    case "do":
      return { ...s, first: f(s.first), last: f(s.last), step: maybe(s.step, f) };
    case "while":
      return { ...s, condition: maybe(s.condition, f) };
    case "call":
    case "intrinsicCall":
      return { ...s, args: s.args.map((arg) => maybe(arg, f)) };
    case "return":
      return { ...s, alternate: maybe(s.alternate, f) };
    case "stop":
      return { ...s, code: maybe(s.code, f) };
    case "allocate": {
      const objects = s.objects.map(({ object, bounds }) => ({
        object: place(object),
        bounds: bounds.map(({ lower, upper }) => ({ lower: f(lower), upper: f(upper) })),
      }));
      return { ...s, objects, stat: s.stat && place(s.stat) };
    }
    case "deallocate":
      return { ...s, objects: s.objects.map(place), stat: s.stat && place(s.stat) };
    case "where":
      return { ...s, mask: f(s.mask) };
    case "forall": {
      const indices = s.indices.map((i) => ({ ...i, first: f(i.first), last: f(i.last), step: maybe(i.step, f) }));
      return { ...s, indices, mask: maybe(s.mask, f) };
    }
    case "io":
      return {
        ...s,
        unit: maybe(s.unit, f),
        format: mapFormat(s.format, f),
        inputs: mapRecord(s.inputs, f),
        items: s.items.map((item) => mapItem(item, f)),
        outputs: mapRecord(s.outputs, f),
      };
    case "let":
      return { ...s, value: maybe(s.value, f) };
    case "evaluate":
      return { ...s, value: f(s.value) };
    case "nest":
      return { ...s, ...mapNestHead(s, f, (variable) => variable) };
    default:
      return s;
  }
}

export function exprsOf(statement: Statement): Expr[] {
  if (statement.kind === "assign") return [statement.value, statement.target];
  if (statement.kind === "do" && !statement.step) return [statement.first, statement.last];
  if (statement.kind === "if") return statement.branches.map(({ condition }) => condition);
  if (statement.kind === "let" || statement.kind === "evaluate") return statement.value ? [statement.value] : [];
  if (statement.kind === "call") return statement.args.filter(isGiven);
  return collect((f) => mapExprs(statement, f));
}

const isExpr = (value: unknown): value is Expr => typeof value === "object" && value !== null && "rank" in value;

/** Rewrites an expression, or those that a format, subscript or dimension holds. */
export function mapHeld<Holder extends object>(holder: Holder, f: Rewrite): Holder {
  if (isExpr(holder)) return f(holder) as Holder;
  const entries = Object.entries(holder).map(([key, value]) => [key, isExpr(value) ? f(value) : value]);
  return Object.fromEntries(entries) as Holder;
}

/** Rewrites the expressions of a directive, other than its align target. */
export function mapPlacement<Kind extends Placement>(placement: Kind, f: Rewrite): Kind {
  const all = <Holder extends object>(holders: Holder[]): Holder[] => holders.map((holder) => mapHeld(holder, f));
  if (placement.kind === "align") return { ...placement, subscripts: all(placement.subscripts) };
  if (placement.kind !== "distribute") return placement;
  const { formats, onto } = placement;
  return {
    ...placement,
    formats: typeof formats === "object" ? all(formats) : formats,
    onto: typeof onto === "object" && onto.section ? { ...onto, section: all<Subscript>(onto.section) } : onto,
  };
}

/** The expressions in the directive of `s`, which `exprsOf` leaves out. */
export function directiveOperands(s: Statement): (Expr | undefined)[] {
  if (s.kind === "region") return [s.home];
  return s.kind === "remap" ? [s.object, ...collect((f) => mapPlacement(s.placement, f))] : [];
}

/** Rewrites the statement lists directly within `s`. */
export function mapBodies(s: Statement, f: (body: Statement[]) => Statement[]): Statement {
  switch (s.kind) {
    case "if":
      return { ...s, branches: s.branches.map((b) => ({ ...b, body: f(b.body) })), otherwise: f(s.otherwise) };
    case "select":
      return { ...s, cases: s.cases.map((c) => ({ ...c, body: f(c.body) })), otherwise: f(s.otherwise) };
    case "where":
      return { ...s, body: f(s.body), otherwise: f(s.otherwise) };
    default:
      return "body" in s && s.body ? { ...s, body: f(s.body) } : s;
  }
}

export function bodiesOf(statement: Statement): Statement[][] {
  if (statement.kind === "do" || statement.kind === "nest" || statement.kind === "scope") return [statement.body];
  if (statement.kind === "assign" || statement.kind === "let" || statement.kind === "call") return [];
  if (statement.kind === "if") return [...statement.branches.map(({ body }) => body), statement.otherwise];
  const bodies: Statement[][] = [];
  mapBodies(statement, (body) => (bodies.push(body), body));
  return bodies;
}

/** Whether `test` holds for any statement, at any depth. */
export function someStatement(body: Statement[], test: (statement: Statement) => boolean): boolean {
  for (let k = 0; k < body.length; k++) {
    const statement = body[k];
    if (test(statement)) return true;
    if (statement.kind === "assign") continue;
    const bodies = bodiesOf(statement);
    for (let b = 0; b < bodies.length; b++) if (someStatement(bodies[b], test)) return true;
  }
  return false;
}

export function forEachStatement(body: Statement[], visit: (statement: Statement) => void): void {
  someStatement(body, (statement) => (visit(statement), false));
}

/** Whether control may leave the statements before their end. For use once GO TO has been structured. */
export function jumpsOut(body: Statement[]): boolean {
  const own = new Set<Target>();
  return someStatement(body, (s) => {
    if (s.kind === "do" || s.kind === "while" || s.kind === "block") own.add(s.target);
    return s.kind === "return" || ((s.kind === "exit" || s.kind === "cycle") && !own.has(s.target));
  });
}

/** Whether `test` holds for any expression or operand in the statements, at any depth. */
export function someExprIn(body: Statement[], test: (expr: Expr) => boolean): boolean {
  return someStatement(body, (statement) => exprsOf(statement).some((expr) => someExpr(expr, test)));
}

/** Rewrites the top-level expressions of the statements, at any depth. */
export function mapAllExprs(body: Statement[], f: Rewrite): Statement[] {
  return body.map((statement) => mapBodies(mapExprs(statement, f), (inner) => mapAllExprs(inner, f)));
}

/** Every procedure with a body: external, module and internal. */
export function allProcedures(program: Program): Procedure[] {
  const expand = (procedure: Procedure): Procedure[] => [procedure, ...procedure.contains.flatMap(expand)];
  const outer = [...program.modules.flatMap((module) => module.contains), ...program.procedures];
  return outer.flatMap(expand).filter((procedure) => !procedure.isInterface);
}
