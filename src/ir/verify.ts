// Checks that the global IR keeps the rules that its types state in words, and has what the passes so far ensure.
import { workingAt } from "../base/diagnostics";
import { specificationsOf } from "./call-graph";
import { needsLoop } from "./elemental";
import type { Expr } from "./expressions";
import { parametersOf } from "./nests";
import { printExpr } from "./print";
import type { Procedure, Program, Variable } from "./program";
import type { Nest, Statement, Target } from "./statements";
import { INTEGER, isNumeric, sameType } from "./types";
import {
  allProcedures,
  bodiesOf,
  directiveOperands,
  exprsOf,
  forEachExpr,
  forEachStatement,
  impliedIndices,
  operands,
} from "./walk";

export type Property =
  /** Every call to another extrinsic kind is the body of a gate. */
  | "gated"
  /** There is no GO TO. */
  | "structured"
  /** An I/O list that needs statements among its transfers has a body. */
  | "plain-io-lists"
  /** Every array that is distributed at run time has its mapping. */
  | "mapped"
  /** Loops carry the homes that ON gives them. */
  | "placed"
  /** There is no WHERE or FORALL, and no operator on arrays or vector subscript in a statement or a declaration. */
  | "scalarized"
  /** Each loop runs where it should, and there is no ON block. */
  | "partitioned";

const EXCLUDED: [Property, Statement["kind"][]][] = [
  ["structured", ["goto", "label"]],
  ["scalarized", ["where", "forall"]],
  ["partitioned", ["region"]],
];

function check(holds: unknown, rule: string, expr?: Expr): void {
  if (!holds) throw new Error(expr ? `${rule}: ${printExpr(expr)}` : rule);
}

function checkCondition(condition: Expr): void {
  check(condition.type.base === "logical" && condition.rank === 0, "a condition is not a logical scalar", condition);
}

class Verifier {
  /** The temporaries in sight, and the constructs that enclose the statement. */
  private readonly visible: (Variable | Target)[] = [];
  private readonly labels = new Set<number>();

  constructor(
    private readonly procedure: Procedure,
    private readonly properties: ReadonlySet<string>,
  ) {
    forEachStatement(procedure.body, (s) => s.kind === "label" && this.labels.add(s.label));
  }

  private within(declared: (Variable | Target)[], action: () => void): void {
    const { length } = this.visible;
    this.visible.push(...declared);
    action();
    this.visible.length = length;
  }

  body(body: Statement[]): void {
    this.within([], () => {
      for (const s of body) {
        workingAt(s.location, () => this.statement(s));
        if (s.kind === "let") this.visible.push(s.variable);
      }
    });
  }

  declarations(): void {
    for (const s of specificationsOf(this.procedure)) workingAt(s.location, () => this.checkScalarized(s));
  }

  private checkScalarized(s: Statement): void {
    if (!this.properties.has("scalarized")) return;
    for (const expr of [...exprsOf(s), ...(s.kind === "remap" ? directiveOperands(s) : [])])
      forEachExpr(expr!, (part) => check(!needsLoop(part), "an array expression stands in scalarized code", part));
  }

  private statement(s: Statement): void {
    this.checkScalarized(s);
    for (const [property, kinds] of EXCLUDED)
      check(!this.properties.has(property) || !kinds.includes(s.kind), `'${s.kind}' stands in ${property} code`);
    if (s.kind === "exit" || s.kind === "cycle")
      check(this.visible.includes(s.target), `'${s.kind}' lies outside its construct`);
    if (s.kind === "goto") check(this.labels.has(s.label), `there is no label ${s.label}`);
    if (s.kind === "if") for (const { condition } of s.branches) checkCondition(condition);
    if (s.kind === "while" && s.condition) checkCondition(s.condition);
    if (s.kind === "assign") {
      check(sameType(s.target.type, s.value.type), "the sides of an assignment differ in type", s.target);
      check([0, s.target.rank].includes(s.value.rank), "the sides of an assignment differ in rank", s.target);
    }
    if (s.kind === "do")
      for (const bound of exprsOf(s))
        check(bound.rank === 0 && sameType(bound.type, s.variable.type), "a bound is not of its index's type", bound);
    const indices =
      s.kind === "forall" ? s.indices.map(({ variable }) => variable) : s.kind === "io" ? impliedIndices(s.items) : [];
    this.within(indices, () => {
      for (const expr of exprsOf(s)) this.expr(expr);
      if (s.kind === "nest") return this.nestBody(s);
      const own = s.kind === "do" ? [s.target, s.variable] : s.kind === "while" || s.kind === "block" ? [s.target] : [];
      this.within(own, () => bodiesOf(s).forEach((body) => this.body(body)));
    });
  }

  private nestBody(nest: Nest): void {
    const outer = this.visible.splice(0);
    // The constructs round a nest are out of its sight.
    this.within([...outer.filter((seen) => "storage" in seen), ...parametersOf(nest)], () => this.body(nest.body));
    this.visible.push(...outer);
  }

  private isInSight(variable: Variable): boolean {
    const { storage, owner } = variable;
    if (storage.class === "temporary") return this.visible.includes(variable);
    if (!["local", "dummy", "result"].includes(storage.class) || !owner) return true;
    const sees = (unit: Procedure["host"]): boolean =>
      unit !== undefined && (unit === owner || (unit.kind !== "module" && sees(unit.host)));
    return sees(this.procedure);
  }

  private expr(e: Expr): void {
    if (e.kind === "variable") {
      check(this.isInSight(e.variable), "a variable is used out of its scope", e);
      check(e.rank === e.variable.dimensions.length, "a reference has not its variable's rank", e);
    } else if (e.kind === "index") {
      const values = e.subscripts.flatMap((s) => (s.kind === "triplet" ? [s.lower, s.upper, s.stride] : [s]));
      for (const value of values)
        check(!value || sameType(value.type, INTEGER), "a subscript is not a default integer", e);
      const declared = e.base.kind === "variable" ? e.base.variable : e.base.kind === "component" && e.base.component;
      check(
        declared && declared.dimensions.length === e.subscripts.length,
        "subscripts and dimensions differ in number",
        e,
      );
    } else if (e.kind === "binary") {
      const isIntegerPower = e.operator === "**" && e.right.type.base === "integer";
      check(isIntegerPower || sameType(e.left.type, e.right.type), "the operands differ in type", e);
      check(e.rank === Math.max(e.left.rank, e.right.rank), "an operation has not its operands' rank", e);
    } else if (e.kind === "convert") {
      check(isNumeric(e.type) && isNumeric(e.operand.type), "a conversion is not between numbers", e);
    } else if (e.kind === "conditional") {
      checkCondition(e.condition);
    }
    this.within(e.kind === "arrayConstructor" ? impliedIndices(e.items) : [], () => {
      for (const operand of operands(e)) this.expr(operand);
    });
  }
}

/** Throws at the first broken rule. */
export function verifyProgram(program: Program, properties: ReadonlySet<string> = new Set()): void {
  for (const procedure of allProcedures(program)) {
    const verifier = new Verifier(procedure, properties);
    verifier.declarations();
    verifier.body(procedure.body);
  }
}
