// Splits the complex arithmetic of a hot procedure into real and imaginary parts, for which V8 allocates nothing.
import type { NumericType } from "../../ir/types";
import { use } from "../../spmd/build";
import type { Expr, Procedure, Statement, Type, Variable } from "../../spmd/ir";
import {
  constantOf,
  mapChildren,
  mentionedIn,
  type Node,
  nodesIn,
  proceduresIn,
  statementsIn,
  wholeOf,
} from "../../spmd/walk";

type Parts = [Expr, Expr];

const SUFFIXES = ["Re", "Im"];

const isComplex = (node: Node): boolean => "type" in node && node.type.base === "complex";
const realOf = (type: Type): NumericType => ({ base: "real", kind: (type as NumericType).kind });
const joined = (type: Type, args: Expr[]): Expr => ({ kind: "intrinsic", name: "cmplx", args, type });
const negated = (operand: Expr): Expr => ({ kind: "unary", operator: "negate", operand, type: operand.type });

function converted(operand: Expr, type: Type): Expr {
  const isAlike = operand.type.base === "real" && type.base === "real" && operand.type.kind === type.kind;
  return isAlike ? operand : { kind: "convert", operand, type };
}

function combined(left: Expr, operator: "+" | "-" | "*", right: Expr): Expr {
  return { kind: "binary", operator, left, right, type: left.type };
}

function product([a, b]: Parts, [c, d]: Parts): Parts {
  return [
    combined(combined(a, "*", c), "-", combined(b, "*", d)),
    combined(combined(a, "*", d), "+", combined(b, "*", c)),
  ];
}

function selected(z: Expr): Parts {
  const type = realOf(z.type);
  return [
    { kind: "convert", operand: z, type },
    { kind: "intrinsic", name: "aimag", args: [z], type },
  ];
}

/** Whether something in it must keep its turn, or may be evaluated only under a condition. */
function isOrdered(node: Node): boolean {
  if (node.kind === "binary") return node.operator === "and" || node.operator === "or";
  if (node.kind === "intrinsic") return node.name === "merge";
  return node.kind === "conditional" || node.kind === "lambda" || ("args" in node && node.args !== undefined);
}

class Splitter {
  /** The temporaries of the statement at hand. */
  private before: Statement[] = [];
  private count = 0;

  constructor(private readonly halves: Map<Variable, Variable[]>) {}

  body(statements: Statement[]): Statement[] {
    const outer = this.before;
    const split = statements.flatMap((statement) => {
      const [first, ...rest] = this.statement(statement);
      const { location, comments } = statement;
      return [{ ...first, location, comments }, ...rest.map((next) => ({ ...next, location, comments: undefined }))];
    });
    this.before = outer;
    return split;
  }

  private statement(statement: Statement): Statement[] {
    if (statement.kind === "procedure") return [statement];
    if (statement.kind !== "let" && statement.kind !== "assign") return [this.rejoined(statement)];
    const target = statement.kind === "let" ? use(statement.variable) : statement.target;
    const halves = target.kind === "variable" ? this.halves.get(target.variable) : undefined;
    const { value } = statement;
    if (!value) return halves?.map((variable) => ({ kind: "let", variable })) ?? [statement];
    const isFree = !nodesIn([statement]).some(isOrdered);
    const before: Statement[] = (this.before = []);
    if (halves) {
      const parts = isFree ? this.parts(value) : selected(this.hold(this.rejoined(value), "z"));
      // The real part is assigned first.
      if (mentionedIn([parts[1]]).has(halves[0])) parts[1] = this.copy(parts[1], `im${++this.count}`);
      const set = (variable: Variable, k: number): Statement =>
        statement.kind === "let"
          ? { kind: "let", variable, value: parts[k] }
          : { kind: "assign", target: use(variable), value: parts[k] };
      return [...before, ...halves.map(set)];
    }
    if (!isFree) return [this.rejoined(statement)];
    const isStore = target.kind === "element" && isComplex(target);
    const result = isStore ? joined(value.type, this.held(this.parts(value))) : this.split(value);
    const rest = statement.kind === "let" ? statement : { ...statement, target: this.rejoined(target) };
    return [...before, { ...rest, value: result }];
  }

  /** With each split variable put together again where it is used. */
  private rejoined<T extends Node>(node: T): T {
    const halves = node.kind === "variable" && this.halves.get(node.variable);
    if (halves) return joined((node as Expr).type, halves.map(use)) as T;
    return mapChildren(
      node,
      (expr) => this.rejoined(expr),
      (body) => this.body(body),
    );
  }

  private copy(value: Expr, name: string): Expr {
    const variable = { name, type: value.type };
    this.before.push({ kind: "let", variable, value });
    return use(variable);
  }

  private hold(value: Expr, name: string): Expr {
    return value.kind === "variable" || value.kind === "literal" ? value : this.copy(value, name);
  }

  private held([re, im]: Parts): Parts {
    const number = ++this.count;
    return [this.hold(re, `re${number}`), this.hold(im, `im${number}`)];
  }

  /** The same value, with the complex arithmetic inside it done in parts. */
  private split(expr: Expr): Expr {
    if (expr.kind === "convert" && isComplex(expr.operand) && !isComplex(expr))
      return converted(this.parts(expr.operand)[0], expr.type);
    if (expr.kind === "intrinsic" && expr.name === "aimag") return this.parts(expr.args[0]!)[1];
    const parts = isComplex(expr) && expr.kind !== "literal" && this.computed(expr);
    if (parts) return joined(expr.type, parts);
    return mapChildren(
      expr,
      (inner) => this.split(inner),
      (body) => body,
    );
  }

  private parts(z: Expr): Parts {
    const parts = this.computed(z);
    if (parts) return parts;
    const whole = this.split(z);
    return selected(z.kind === "element" ? whole : this.hold(whole, "z"));
  }

  /** Undefined for what only the class Complex can do. The steps and their rounding are those of its methods. */
  private computed(z: Expr): Parts | undefined {
    const type = realOf(z.type);
    const literal = (value: number): Expr => ({ kind: "literal", value, type });
    if (z.kind === "variable") return this.halves.get(z.variable)?.map(use) as Parts | undefined;
    if (z.kind === "literal" && typeof z.value === "object") return [literal(z.value.re), literal(z.value.im)];
    if (z.kind === "unary") return this.parts(z.operand).map(negated) as Parts;
    if (z.kind === "convert") {
      const parts = isComplex(z.operand) ? this.parts(z.operand) : [this.split(z.operand), literal(0)];
      return parts.map((part) => converted(part, type)) as Parts;
    }
    if (z.kind === "intrinsic" && z.name === "cmplx") return z.args.map((arg) => this.split(arg!)) as Parts;
    if (z.kind === "intrinsic" && z.name === "conjg") {
      const [re, im] = this.parts(z.args[0]!);
      return [re, negated(im)];
    }
    if (z.kind !== "binary") return undefined;
    const { operator, left, right } = z;
    if (operator === "+" || operator === "-") {
      const [a, b] = [this.parts(left), this.parts(right)];
      return [combined(a[0], operator, b[0]), combined(a[1], operator, b[1])];
    }
    if (operator === "*") return product(this.held(this.parts(left)), this.held(this.parts(right)));
    const exponent = operator === "**" ? constantOf(right) : undefined;
    if (exponent !== 2 && exponent !== 3) return undefined;
    const base = this.held(this.parts(left));
    return product(base, exponent === 2 ? base : this.held(product(base, base)));
  }
}

export function inComplexParts({ body, parameters, kernel }: Procedure): Statement[] {
  if (!nodesIn(body).some(isComplex)) return body;
  const statements = statementsIn(body);
  const whole = mentionedIn([
    ...proceduresIn(body).flatMap((inner) => wholeOf(inner.body)),
    ...statements.flatMap((statement) => (statement.kind === "kernelCall" ? statement.results : [])),
  ]);
  const locals = statements.flatMap((statement) => (statement.kind === "let" ? statement.variable : []));
  const halves = new Map<Variable, Variable[]>();
  for (const variable of [...parameters, ...locals]) {
    const { name, type, mutable } = variable;
    if (type.base !== "complex" || whole.has(variable)) continue;
    const isAssigned = mutable || kernel?.results.includes(variable);
    halves.set(
      variable,
      SUFFIXES.map((suffix) => ({ name: name + suffix, type: realOf(type), mutable: isAssigned })),
    );
  }
  const opening = parameters.flatMap((parameter) =>
    (halves.get(parameter) ?? []).map((variable, k): Statement => ({
      kind: "let",
      variable,
      value: selected(use(parameter))[k],
    })),
  );
  const closing = (kernel?.results ?? []).flatMap((result): Statement[] =>
    halves.has(result)
      ? [{ kind: "assign", target: use(result), value: joined(result.type, halves.get(result)!.map(use)) }]
      : [],
  );
  return [...opening, ...new Splitter(halves).body(body), ...closing];
}
