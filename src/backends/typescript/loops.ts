// Prints DO loops.
import type { Expr, Statement, Variable } from "../../spmd/ir";
import { childrenOf, type StatementOf } from "../../spmd/walk";
import { indexRange } from "./arithmetic";
import { infix, primary } from "./code";
import type { StatementPrinter } from "./statements";

const CHEAP = new Set<Expr["kind"] | Statement["kind"]>([
  "literal",
  "unary",
  "binary",
  "convert",
  "bound",
  "intrinsic",
]);

/** Whether the bound is an integer formula that nothing can change, and so may be evaluated at each test. */
function isFixed(expr: Expr, finals: ReadonlySet<Variable>): boolean {
  if (expr.kind === "variable") return !expr.variable.mutable || finals.has(expr.variable);
  if (expr.type.base !== "integer" || !CHEAP.has(expr.kind)) return false;
  if (expr.kind === "bound") return expr.array.kind === "variable" && isFixed(expr.array, finals);
  return (childrenOf(expr) as Expr[]).every((operand) => operand.type.base === "integer" && isFixed(operand, finals));
}

const isOne = (expr: Expr): boolean => expr.kind === "literal" && expr.value === 1;

export function printCountedLoop(printer: StatementPrinter, loop: StatementOf<"for">): string {
  const { exprs, names } = printer;
  const { variable, declares } = loop;
  const known = !loop.step ? 1 : loop.step.kind === "literal" ? Number(loop.step.value) : undefined;
  const held: string[] = [];
  const hold = (suffix: string, value: string): string => {
    const name = names.fresh(`${variable.name}${suffix}`);
    held.push(`${name} = ${value}`);
    return name;
  };
  const [first, last] = [exprs.startCode(loop.first), exprs.indexCode(loop.last)];
  const isSteady = loop.steady || isFixed(loop.last, printer.finals);
  const [comparison, end] =
    isSteady &&
    known !== undefined &&
    known > 0 &&
    loop.last.kind === "binary" &&
    loop.last.operator === "-" &&
    isOne(loop.last.right)
      ? ["<", exprs.indexCode(loop.last.left)]
      : [known !== undefined && known < 0 ? ">=" : "<=", last];
  const limit = isSteady ? end : primary(hold("End", exprs.text(end)));
  const step = known ?? hold("Step", `hpf.nonZero(${exprs.index(loop.step!)})`);
  const text = names.within(() => {
    const index = declares ? names.declare(variable) : printer.nameOf(variable);
    const before = exprs.narrowed;
    exprs.forget(index);
    const atTest = exprs.narrowed;
    const test = (operator: string): string => exprs.text(infix(primary(index), operator, limit));
    const goesOn = known === undefined ? `${step} > 0 ? ${test("<=")} : ${test(">=")}` : test(comparison);
    const advance =
      known === 1
        ? `${index}++`
        : known === -1
          ? `${index}--`
          : known && known < 0
            ? `${index} -= ${-known}`
            : `${index} += ${step}`;
    const head = `for (${declares ? "let " : ""}${index} = ${exprs.text(first)}; ${goesOn}; ${advance})`;
    exprs.ranges.set(variable, indexRange(first, last, known));
    const whole = printer.labelled(loop.target, true, () => `${head} ${printer.governed(loop, loop.body)}`);
    exprs.ranges.delete(variable);
    // The loop may run no iteration, so nothing that its body learns holds after it.
    exprs.narrowed = declares ? before : atTest;
    return whole;
  });
  return [...held.map((declaration) => `const ${declaration};`), text].join("\n");
}
