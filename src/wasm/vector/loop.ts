// Runs as many iterations of an innermost loop as fill whole vectors, and leaves the rest to the scalar loop.
import type { Expr, Statement, Type, Variable } from "../../spmd/ir";
import { literal } from "../expressions";
import { bytesOf, type FunctionWriter, get, i32, op, set, when } from "../function";
import type { Streams } from "../streams";
import { declaredIn, exprsIn, type For, isNumeric, statementsIn } from "../tree";
import { independenceTests, memoryTests } from "./guards";
import { Lanes, NotVectorizable, shapeOf } from "./lanes";
import { type Reduction, reductionsIn } from "./reductions";

/** Bodies of up to so many expression nodes are unrolled. */
const SMALL_BODY = 120;
const UNROLLING = 4;

export interface InnermostLoop {
  loop: For;
  streams: Streams;
  /** The local that counts the iterations left. */
  remaining: string;
  step: string;
  reorderable: boolean;
  advance(iterations: number): string[];
}

/** Empty if the loop cannot be vectorised. */
export function vectorLoops(out: FunctionWriter, innermost: InnermostLoop): string {
  try {
    return new VectorLoop(out, innermost).write();
  } catch (error) {
    if (error instanceof NotVectorizable) return "";
    throw error;
  }
}

function branches(expr: Expr): boolean {
  return expr.kind === "conditional" || (expr.kind === "binary" && (expr.operator === "and" || expr.operator === "or"));
}

class VectorLoop {
  private readonly lanes: Lanes;
  private readonly reductions: Map<Statement, Reduction>;
  private readonly accumulators = new Map<Reduction, string[]>();
  private readonly declared: Set<Variable>;
  private readonly vectors = new Map<Variable, string>();
  private readonly exprs: Expr[];
  private readonly copies: number;

  constructor(
    private readonly out: FunctionWriter,
    private readonly innermost: InnermostLoop,
  ) {
    const { loop, streams, step, reorderable } = innermost;
    this.exprs = exprsIn(loop.body);
    const fits = (type: Type): boolean => (type.base === "logical" ? bytesOf(type) === 4 : bytesOf(type) >= 4);
    if (!this.exprs.every(({ type }) => !isNumeric(type) || fits(type))) throw new NotVectorizable();
    const isWide = this.exprs.some(({ type }) => isNumeric(type) && bytesOf(type) >= 8);
    this.lanes = new Lanes(out, loop, streams, step, isWide ? 2 : 4);
    this.reductions = reductionsIn(loop.body, reorderable);
    this.declared = declaredIn(loop.body);
    this.copies = this.exprs.length <= SMALL_BODY ? UNROLLING : 1;
  }

  write(): string {
    const { lanes, out } = this;
    const { loop, streams, remaining } = this.innermost;
    const starts = [...this.reductions.values()].flatMap((reduction) => this.startReduction(reduction));
    const loops = [...new Set([this.copies, 1])].map((copies) => this.repeat(copies));
    const lastValues = [...lanes.privates].map(([variable, vector]) =>
      set(out.local(variable), lanes.lane(variable.type, get(vector), lanes.count - 1)),
    );
    const totals = [...this.reductions.values()].flatMap((reduction) => this.finishReduction(reduction));
    const speculates = this.exprs.some(branches) || statementsIn(loop.body).some(({ kind }) => kind === "if");
    const guard = [
      op("i32.ge_u", get(remaining), i32(lanes.count)),
      ...independenceTests(streams.all, lanes.count, remaining),
      ...(speculates ? memoryTests(streams.all, remaining) : []),
    ].reduce((a, b) => op("i32.and", a, b));
    return when(guard, ...lanes.prelude, ...starts, ...loops, ...lastValues, ...totals);
  }

  private repeat(copies: number): string {
    const { lanes, innermost } = this;
    const code: string[] = [];
    for (let copy = 0; copy < copies; copy++) {
      lanes.ahead = copy * lanes.count;
      lanes.privates.clear();
      this.body(innermost.loop.body, undefined, code);
    }
    const again = this.out.fresh();
    const enough = op("i32.ge_u", get(innermost.remaining), i32(copies * lanes.count));
    return when(
      enough,
      op("loop", again, ...code, ...innermost.advance(copies * lanes.count), op("br_if", again, enough)),
    );
  }

  private body(statements: Statement[], mask: string | undefined, code: string[]): void {
    const { lanes, out } = this;
    for (const statement of statements) {
      const reduction = this.reductions.get(statement);
      if (reduction) code.push(this.accumulate(reduction, mask));
      else if (statement.kind === "let") {
        if (statement.value) code.push(this.define(statement.variable, statement.value, undefined));
      } else if (statement.kind === "assign") {
        const { target, value } = statement;
        if (target.kind === "variable") code.push(this.define(target.variable, value, mask));
        else if (target.kind === "element") code.push(lanes.store(target, lanes.value(value), mask));
        else throw new NotVectorizable();
      } else if (statement.kind === "if") {
        const condition = out.hold("v128", lanes.value(statement.condition), code);
        const within = (part: string): string => (mask ? op("v128.and", mask, part) : part);
        this.body(statement.then, within(condition), code);
        this.body(statement.otherwise, within(op("v128.not", condition)), code);
      } else if (statement.kind === "block" && !statement.target) this.body(statement.body, mask, code);
      else if (statement.kind !== "nothing") throw new NotVectorizable();
    }
  }

  /** A scalar is private if every iteration defines it before any use. */
  private define(variable: Variable, value: Expr, mask: string | undefined): string {
    const { lanes } = this;
    const computed = lanes.value(value);
    if (mask && !lanes.privates.has(variable) && !this.declared.has(variable)) throw new NotVectorizable();
    if (!this.vectors.has(variable)) this.vectors.set(variable, this.out.temporary("v128"));
    const vector = this.vectors.get(variable)!;
    lanes.privates.set(variable, vector);
    return set(vector, mask ? lanes.blend(variable.type, computed, get(vector), mask) : computed);
  }

  private startReduction(reduction: Reduction): string[] {
    const { variable, operator } = reduction;
    const { type } = variable;
    const start = operator === "add" || operator === "sub" ? literal(type, -0) : get(this.out.local(variable));
    const accumulators = Array.from({ length: this.copies }, () => this.out.temporary("v128"));
    this.accumulators.set(reduction, accumulators);
    return accumulators.map((accumulator) => set(accumulator, op(`${shapeOf(type)}.splat`, start)));
  }

  private combine({ variable: { type } }: Reduction, operator: Reduction["operator"], a: string, b: string): string {
    if (operator === "max" || operator === "min") return this.lanes.extreme(operator, type, a, b);
    return op(`${shapeOf(type)}.${operator}`, a, b);
  }

  private accumulate(reduction: Reduction, mask: string | undefined): string {
    const { lanes } = this;
    const accumulator = this.accumulators.get(reduction)![lanes.ahead / lanes.count];
    const next = this.combine(reduction, reduction.operator, get(accumulator), lanes.value(reduction.operand));
    return set(accumulator, mask ? lanes.blend(reduction.variable.type, next, get(accumulator), mask) : next);
  }

  /** Folds every lane into the first lane of a vector that starts as the variable. */
  private finishReduction(reduction: Reduction): string[] {
    const { lanes, out } = this;
    const { type } = reduction.variable;
    const operator = reduction.operator === "sub" ? "add" : reduction.operator;
    const splat = (value: string): string => op(`${shapeOf(type)}.splat`, value);
    const code: string[] = [];
    const partials = this.accumulators.get(reduction)!.map(get);
    const merged = out.hold(
      "v128",
      partials.reduce((a, b) => this.combine(reduction, operator, a, b)),
      code,
    );
    const local = out.local(reduction.variable);
    let total = splat(get(local));
    for (let lane = 0; lane < lanes.count; lane++) {
      total = this.combine(reduction, operator, total, splat(lanes.lane(type, merged, lane)));
    }
    return [...code, set(local, lanes.lane(type, total, 0))];
  }
}
