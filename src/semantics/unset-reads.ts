// Which variables may a procedure read before it has set them? This is definite assignment, over code that still has GO TO.
import { isDesignator, rootOf } from "../ir/build";
import { type CallSite, definitionOf } from "../ir/call-graph";
import { presentValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import { isSaved } from "../ir/lifetimes";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Goto, Io, IoItem, Statement, While } from "../ir/statements";
import { bodiesOf, exprsOf, operands } from "../ir/walk";

export interface Usage {
  /** With the first statement that may read each while it is unset. */
  reads: Map<Variable, Statement>;
  /** What it may set. */
  changes: Set<Variable>;
  /** What it has set when it returns. */
  sets: Set<Variable>;
}

/** The variables that may be unset, a bit for each. None is unset where control cannot come. */
type Unset = bigint;
const ALL: Unset = -1n;
const UNREACHED: Unset = 0n;

function runsAtLeastOnce(loop: Do | While): boolean {
  if (loop.kind === "while") return !loop.condition;
  const [first, last, step] = [loop.first, loop.last, loop.step].map((bound) => presentValueOf(bound) ?? NaN);
  return (last - first) * (loop.step ? step : 1) >= 0;
}

class Walk {
  readonly usage: Usage = { reads: new Map(), changes: new Set(), sets: new Set() };
  private readonly bits = new Map<Variable, bigint>();
  private arrays = 0n;
  private unset = ALL;
  private current!: Statement;
  /** By label, or by loop for its head: what jumps bring there, and what the walk had when it last came by. */
  private readonly brought = new Map<unknown, Unset>();
  private readonly passed = new Map<unknown, Unset>();
  private readonly exits = new Map<unknown, Unset>();
  private readonly cycles = new Map<unknown, Unset>();
  private isStale = true;

  constructor(
    private readonly analysis: UnsetReads,
    private readonly procedure: Procedure,
  ) {
    for (const { body } of procedure.entries) this.brought.set((body[0] as Goto).label, ALL);
    while (this.isStale) {
      [this.isStale, this.unset] = [false, ALL];
      this.passed.clear();
      this.list(procedure.body);
    }
    const atReturn = this.unset | (this.exits.get(procedure) ?? UNREACHED);
    for (const variable of this.usage.changes)
      if (!this.isCautious || !(atReturn & this.bitOf(variable))) this.usage.sets.add(variable);
  }

  private get isCautious(): boolean {
    return this.analysis.isCautious;
  }

  private bitOf(variable: Variable): bigint {
    if (!this.bits.has(variable)) {
      this.bits.set(variable, 1n << BigInt(this.bits.size));
      if (variable.dimensions.length > 0) this.arrays |= this.bits.get(variable)!;
    }
    return this.bits.get(variable)!;
  }

  private readVariable(variable: Variable): void {
    const { reads } = this.usage;
    if (!isSaved(variable) && !reads.has(variable) && this.unset & this.bitOf(variable))
      reads.set(variable, this.current);
  }

  private setVariable(variable: Variable, isSure = true): void {
    if (isSaved(variable)) return;
    this.usage.changes.add(variable);
    if (isSure || !this.isCautious) this.unset &= ~this.bitOf(variable);
  }

  private read(expr: Expr): void {
    if (expr.kind === "variable") return this.readVariable(expr.variable);
    if (expr.kind === "call") return this.call(expr);
    const [subject, ...others] = operands(expr);
    const isInquiry = expr.kind === "intrinsic" && expr.category === "inquiry";
    if (subject && isInquiry) this.locate(subject);
    else if (subject) this.read(subject);
    for (const operand of others) this.read(operand);
  }

  /** Reads what tells where a designator is: its subscripts, and a pointer or allocatable that it starts from. */
  private locate(expr: Expr): void {
    if (!isDesignator(expr)) return this.read(expr);
    if (expr.kind === "variable")
      return expr.variable.pointer || expr.variable.allocatable ? this.read(expr) : undefined;
    const [base, ...subscripts] = operands(expr);
    this.locate(base);
    for (const subscript of subscripts) this.read(subscript);
  }

  /** An element counts for its whole array, which keeps its values in any case, if it has a fixed size. */
  private set(target: Expr, isSure = true): void {
    this.locate(target);
    const root = rootOf(target);
    if (root) this.setVariable(root, isSure && (target.kind === "variable" || root.dimensions.length > 0));
  }

  private call({ callee, args }: CallSite): void {
    const definition = definitionOf(callee);
    const usage = definition && this.analysis.of(definition);
    const dummies = (definition ?? callee.view)?.dummies ?? [];
    const changed: [Expr, boolean][] = [];
    args.forEach((arg, position) => {
      if (!arg) return;
      const dummy = dummies[position] as Variable | undefined;
      const isKnown = usage && dummy;
      const changes = isKnown ? usage.changes.has(dummy) : dummy?.intent !== "in";
      const mayRead = isKnown ? usage.reads.has(dummy) : dummy?.intent !== "out";
      if (mayRead && (this.isCautious || !changes)) this.read(arg);
      else this.locate(arg);
      if (changes && isDesignator(arg)) changed.push([arg, isKnown ? usage.sets.has(dummy) : dummy?.intent === "out"]);
    });
    if (usage && definition.host && definition.host.kind !== "module") {
      const isHosts = ({ owner }: Variable): boolean => owner === definition.host;
      for (const variable of usage.reads.keys()) if (isHosts(variable)) this.readVariable(variable);
      for (const variable of usage.changes) if (isHosts(variable)) this.setVariable(variable, usage.sets.has(variable));
    }
    for (const [arg, isSure] of changed) this.set(arg, isSure);
  }

  /** Input may leave an item as it was. */
  private transfer({ operation, unit, format, inputs, items, outputs }: Io): void {
    const visit = (item: IoItem): void => {
      if (item.kind !== "impliedDo") return operation === "read" ? this.set(item, false) : this.read(item);
      for (const bound of [item.first, item.last, item.step]) if (bound) this.read(bound);
      this.setVariable(item.variable);
      item.items.forEach(visit);
    };
    if (format?.kind === "expression") this.read(format.value);
    if (format?.kind === "assigned") this.read(format.variable);
    items.forEach(visit);
    for (const value of Object.values(inputs)) this.read(value);
    if (unit && operation === "write" && unit.type.base === "character") this.set(unit);
    else if (unit) this.read(unit);
    for (const [keyword, target] of Object.entries(outputs)) this.set(target, keyword === "iostat");
  }

  private leave(states: Map<unknown, Unset>, key: unknown): void {
    states.set(key, (states.get(key) ?? UNREACHED) | this.unset);
    this.unset = UNREACHED;
  }

  private jump(to: unknown): void {
    this.isStale ||= (this.unset & ~(this.passed.get(to) ?? ALL)) !== UNREACHED;
    this.leave(this.brought, to);
  }

  private arrive(at: unknown): void {
    this.passed.set(at, (this.unset |= this.brought.get(at) ?? UNREACHED));
  }

  private loop(s: Do | While): void {
    if (s.kind === "do") {
      for (const bound of exprsOf(s)) this.read(bound);
      this.setVariable(s.variable);
    }
    this.arrive(s);
    if (s.kind === "while" && s.condition) this.read(s.condition);
    const before = this.unset;
    this.list(s.body);
    const after = (this.unset |= this.cycles.get(s.target) ?? UNREACHED);
    this.jump(s);
    const skipped = this.isCautious && !runsAtLeastOnce(s) ? before & ~this.arrays : UNREACHED;
    this.unset = (s.kind === "while" && !s.condition ? UNREACHED : after) | skipped;
    this.unset |= this.exits.get(s.target) ?? UNREACHED;
  }

  /** Several cases with no default are likely to cover all that happens. */
  private branch(s: Statement): void {
    for (const test of exprsOf(s)) this.read(test);
    const [before, arms] = [this.unset, bodiesOf(s)];
    if (!this.isCautious && arms.length > 2 && arms.at(-1)!.length === 0) arms.pop();
    this.unset = arms.reduce((joined, arm) => {
      this.unset = before;
      this.list(arm);
      return joined | this.unset;
    }, UNREACHED);
  }

  private list(body: Statement[]): void {
    for (const s of body) this.statement((this.current = s));
  }

  private statement(s: Statement): void {
    switch (s.kind) {
      case "assign":
        this.read(s.value);
        return this.set(s.target);
      case "pointerAssign":
        this.locate(s.target);
        return s.pointer.kind === "variable" ? this.setVariable(s.pointer.variable) : this.set(s.pointer);
      case "allocate":
        for (const { object, bounds } of s.objects) {
          for (const { lower, upper } of bounds) [lower, upper].forEach((bound) => this.read(bound));
          if (object.kind === "variable") this.setVariable(object.variable);
          else this.set(object);
        }
        return s.stat && this.set(s.stat);
      case "deallocate":
        for (const object of s.objects) this.read(object);
        return s.stat && this.set(s.stat);
      case "call":
        this.call(s);
        return s.alternate && this.setVariable(s.alternate);
      case "intrinsicCall":
        return s.args.forEach((arg, k) => arg && (s.defines[k] ? this.set(arg, false) : this.read(arg)));
      case "io":
        return this.transfer(s);
      case "if":
      case "select":
        return this.branch(s);
      case "do":
      case "while":
        return this.loop(s);
      case "label":
        return this.arrive(s.label);
      case "goto":
        return this.jump(s.label);
      case "exit":
      case "cycle":
        return this.leave(s.kind === "exit" ? this.exits : this.cycles, s.target);
    }
    for (const expr of exprsOf(s)) this.read(expr);
    for (const body of bodiesOf(s)) this.list(body);
    if (s.kind === "return") this.leave(this.exits, this.procedure);
    if (s.kind === "stop" && s.form !== "pause") this.unset = UNREACHED;
  }
}

export class UnsetReads {
  private readonly known = new Map<Procedure, Usage | undefined>();

  /** A cautious answer misses no scalar. The other takes loops to run, and whatever may set a variable to do so. */
  constructor(
    procedures: Procedure[],
    readonly isCautious: boolean,
  ) {
    for (const entry of procedures.flatMap(({ entries }) => entries)) this.known.set(entry, undefined);
  }

  /** Undefined for an ENTRY, and within the procedure's own recursion. */
  of(procedure: Procedure): Usage | undefined {
    if (!this.known.has(procedure)) {
      this.known.set(procedure, undefined);
      this.known.set(procedure, new Walk(this, procedure).usage);
    }
    return this.known.get(procedure);
  }
}
