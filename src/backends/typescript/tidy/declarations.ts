// Declares each scalar where it is first needed, in the innermost block that its value stays in.
//
//   let t = 0; let i = 0; for (i = 1; ...) { t = a.get(i); ... }   =>   for (let i = 1; ...) { const t = a.get(i); ... }
//
// A variable that serves several blocks in turn is declared in each.
import type { Expr, Statement, Variable } from "../../../spmd/ir";
import {
  bodiesOf,
  constantOf,
  mapChildren,
  mentionedIn,
  nodesIn,
  runtimePropertiesOf,
  type StatementOf,
} from "../../../spmd/walk";
import { Liveness } from "./liveness";
import { mapNested } from "./nested";
import { saysSomething } from "./simplify";

type Declaration = StatementOf<"let"> & { isFinal?: boolean };

/** Whether nothing assigns the variable within the reach of this declaration. */
export const isFinal = (declaration: Declaration): boolean => declaration.isFinal ?? !declaration.variable.mutable;

/** Whether the value is the same wherever it is evaluated. */
function isFixed(value: Expr | undefined): boolean {
  if (value?.kind === "box") return isFixed(value.value);
  if (value?.kind !== "runtime") return value?.kind === "literal";
  const isBuilt = value.type.base === "character" && runtimePropertiesOf(value).pure === true;
  return isBuilt && (value.args ?? []).every((arg) => arg.kind === "literal" || constantOf(arg) !== undefined);
}

type Call = StatementOf<"nest" | "kernelCall"> & { declaration?: Declaration };

/** Of a nest or a kernel that declares its one result. */
export const declarationIn = (call: Call): Declaration | undefined => call.declaration;

/** `let sum = 0; sum = nest(sum)` becomes `const sum = nest(0)`. */
function declaringResult(declaration: Declaration, call: Statement, isFinal: boolean): Call | undefined {
  const { variable, value, comments = [] } = declaration;
  if ((call.kind !== "nest" && call.kind !== "kernelCall") || (call.kind === "kernelCall" && !call.kernel.twin))
    return undefined;
  const [result] = call.results;
  if (call.results.length !== 1 || result?.kind !== "variable" || result.variable !== variable) return undefined;
  if (value?.kind !== "literal" || variable.type.base === "logical" || mentionedIn(bodiesOf(call).flat()).has(variable))
    return undefined;
  const replaced = (expr: Expr): Expr =>
    expr.kind === "variable" && expr.variable === variable ? value : mapChildren(expr, replaced, (body) => body);
  return {
    ...mapChildren(call, replaced, (body) => body),
    results: [result],
    comments: [...comments, ...(call.comments ?? [])],
    declaration: { kind: "let", variable, isFinal },
  };
}

class Placer {
  private readonly bits = new Map<Variable, bigint>();
  private readonly liveness: Liveness;

  /** `movable` has the declarations in the order of their bits. */
  constructor(
    body: Statement[],
    private readonly movable: Declaration[],
  ) {
    movable.forEach(({ variable }, k) => this.bits.set(variable, 1n << BigInt(k)));
    this.liveness = new Liveness(this.bits, body);
  }

  /** `undeclared` are the variables that this list must declare, if it uses them. */
  place(body: Statement[], undeclared: bigint): Statement[] {
    const usages = body.map((s) => this.liveness.usages.get(s)!);
    const [writtenFrom, mentionedFrom] = [[0n], [0n]];
    for (const { writes, mentions } of usages.toReversed()) {
      writtenFrom.push(writtenFrom.at(-1)! | writes);
      mentionedFrom.push(mentionedFrom.at(-1)! | mentions);
    }
    const placed: Statement[] = [];
    for (const [k, s] of body.entries()) {
      const { mentions, privates, liveBefore, keepsIndex } = usages[k];
      const left = body.length - k;
      const own = s.kind === "let" ? this.bits.get(s.variable) : undefined;
      if (own) {
        if (isDescribed(s, body) && mentionedFrom[left] & own) {
          placed.push(s);
          continue;
        }
        if (saysSomething(s)) placed.push({ kind: "nothing", comments: s.comments });
        undeclared |= own;
        continue;
      }
      const needed = mentions & undeclared & ~privates;
      const passedDown = privates & undeclared;
      undeclared &= ~needed;
      let rebuilt = mapNested(s, (inner) => this.place(inner, passedDown));
      if (keepsIndex) rebuilt = { ...(rebuilt as StatementOf<"for">), declares: true };
      const first: Statement[] = [];
      for (const { variable, value, location } of this.declarationsOf(needed)) {
        const bit = this.bits.get(variable)!;
        const isSetHere = s.kind === "assign" && s.target.kind === "variable" && s.target.variable === variable;
        if (isSetHere && !(liveBefore & bit) && !mentionedIn([s.value]).has(variable)) {
          const merged: Declaration = {
            kind: "let",
            variable,
            value: (rebuilt as typeof s).value,
            isFinal: !(writtenFrom[left - 1] & bit),
          };
          rebuilt = { ...merged, location: s.location, comments: s.comments };
        } else {
          const declaration: Declaration = {
            kind: "let",
            variable,
            value,
            location,
            isFinal: !(writtenFrom[left] & bit),
          };
          first.push(declaration);
        }
      }
      // The comment on a statement covers the declarations that it needs.
      if (first.length > 0) [first[0].comments, rebuilt.comments] = [rebuilt.comments, undefined];
      placed.push(...first, rebuilt);
      const previous = placed.at(-2);
      if (previous?.kind === "let" && this.bits.has(previous.variable)) {
        const joined = declaringResult(previous, rebuilt, !(writtenFrom[left - 1] & this.bits.get(previous.variable)!));
        if (joined) placed.splice(-2, 2, joined);
      }
    }
    return placed;
  }

  private declarationsOf(mask: bigint): Declaration[] {
    return mask === 0n ? [] : this.movable.filter(({ variable }) => mask & this.bits.get(variable)!);
  }
}

/** Whether the declaration's comment seems to be about this one variable, and not a heading. */
function isDescribed(declaration: Statement, siblings: Statement[]): boolean {
  const { comments, location } = declaration;
  const sharesLine = (other: Statement): boolean => other !== declaration && other.location?.line === location?.line;
  return comments?.length === 1 && !siblings.some(sharesLine);
}

/** The `shared` variables stay where they are. */
export function declareWhereNeeded(body: Statement[], shared: ReadonlySet<Variable>): Statement[] {
  const declarations = nodesIn(body).filter((node) => node.kind === "let");
  const counts = new Map<Variable, number>();
  for (const { variable } of declarations) counts.set(variable, (counts.get(variable) ?? 0) + 1);
  const movable = declarations.filter(
    ({ variable, value }) =>
      isFixed(value) && variable.constant === undefined && !shared.has(variable) && counts.get(variable) === 1,
  );
  return movable.length === 0 ? body : new Placer(body, movable).place(body, 0n);
}
