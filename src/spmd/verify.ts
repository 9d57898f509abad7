// Checks what the back ends take for granted in the SPMD IR: scopes, jumps, types, calls, and what a kernel holds.
import type { Location } from "../base/diagnostics";
import { outcomesIn, parametersOf } from "../ir/nests";
import { isRuntimeName, RUNTIME_TABLE } from "../ir/runtime";
import { additionOf } from "./additions";
import type { Expr, Procedure, Program, RecordType, Statement, Target, Type, Variable } from "./ir";
import { allocationOf, withoutOptional } from "./paths";
import { typeText } from "./print";
import { hasTwin } from "./twin-intrinsics";
import { isCallOf, isCompoundOperation, isStringOperation, recordAssignmentOf } from "./twin-operations";
import {
  bodiesOf,
  childrenOf,
  type ExprOf,
  isExpr,
  isNumeric,
  type Node,
  runtimePropertiesOf,
  type StatementOf,
  walk,
  wholeOf,
} from "./walk";

/** The function that a statement stands in. No jump leaves it. */
interface Activation {
  name: string;
  /** The loops and blocks that are open, and whether each is a loop. */
  targets: Map<Target, boolean>;
  /** Absent in a lambda, whose type is not kept. */
  procedure?: Procedure;
}

const TYPESCRIPT_ONLY = new Set(["lambda", "imported", "object", "list", "recordType", "record", "cast"]);

/** The fault, if the node is one that WebAssembly cannot do. */
function notForTwins(node: Node): string | undefined {
  if (
    isExpr(node) &&
    (isStringOperation(node) || isCallOf(node, "overlay") || isCallOf(node, "copyOf") || recordAssignmentOf(node))
  )
    return undefined;
  if (node.kind === "runtime") return `the runtime's '${node.name}'`;
  if (node.kind === "member" && node.args) return `a call of the method '${node.name}'`;
  if (node.kind === "intrinsic" && !hasTwin(node)) return `the intrinsic '${node.name}'`;
  return TYPESCRIPT_ONLY.has(node.kind) ? `a '${node.kind}'` : undefined;
}

class Verifier {
  /** What is in scope, and whether it may be assigned. */
  private readonly visible = new Map<Variable | Procedure, boolean>();
  private activation!: Activation;
  private location?: Location;

  program({ modules, main }: Program): void {
    this.activation = { name: "the program", targets: new Map() };
    for (const s of modules.flatMap(({ body }) => body)) {
      if (s.kind === "let") this.declare(s.variable, Boolean(s.variable.mutable));
      if (s.kind === "procedure") this.declare(s.procedure, false);
    }
    if (main) this.need(main);
    for (const { name, body } of modules) {
      this.activation = { name: `the module '${name}'`, targets: new Map() };
      for (const s of body) {
        this.location = s.location;
        if (s.kind === "let") this.parts(s);
        else this.statement(s);
      }
    }
  }

  private fail(fault: string): never {
    const { location } = this;
    throw new Error(
      `${fault}, in ${this.activation.name}${location ? ` at ${location.file.path}:${location.line}` : ""}`,
    );
  }

  private declare(symbol: Variable | Procedure, isAssignable: boolean): void {
    if (this.visible.has(symbol)) this.fail(`'${symbol.name}' is declared twice`);
    this.visible.set(symbol, isAssignable);
  }

  private need(symbol: Variable | Procedure): void {
    const isNamedConstant = "constant" in symbol && symbol.constant !== undefined;
    if (!this.visible.has(symbol) && !isNamedConstant) this.fail(`'${symbol.name}' is not in scope`);
  }

  private expect(expr: Expr, base: Type["base"], role: string): void {
    if (expr.type.base !== base) this.fail(`${role} is ${typeText(expr.type)}, not ${base}`);
  }

  /** Numbers change their type only by a `convert`. */
  private agree(a: Type, b: Type, role: string): void {
    if (isNumeric(a) && isNumeric(b) && a.base !== b.base) this.fail(`${role} are ${typeText(a)} and ${typeText(b)}`);
  }

  private within(activation: Activation, parameters: Variable[], check: () => void): void {
    const outer = this.activation;
    this.activation = activation;
    for (const parameter of parameters) this.declare(parameter, true);
    check();
    for (const parameter of parameters) this.visible.delete(parameter);
    this.activation = outer;
  }

  private body(body: Statement[]): void {
    const outer = this.location;
    for (const s of body) if (s.kind === "procedure") this.declare(s.procedure, false);
    for (const s of body) {
      this.location = s.location ?? outer;
      this.statement(s);
    }
    for (const s of body) {
      if (s.kind === "let") this.visible.delete(s.variable);
      if (s.kind === "procedure") this.visible.delete(s.procedure);
    }
    this.location = outer;
  }

  private procedure(procedure: Procedure): void {
    const { name, parameters, body, kernel, twin, location } = procedure;
    this.location = location;
    this.within({ name: `'${name}'`, targets: new Map(), procedure }, parameters, () => {
      const stray = kernel?.results.find((result) => !parameters.includes(result));
      if (stray) this.fail(`the result '${stray.name}' is not a parameter`);
      this.body(body);
      if (twin) this.kernel(body);
    });
  }

  private kernel(body: Statement[]): void {
    walk(wholeOf(body), (node) => {
      if (!isExpr(node)) this.location = node.location ?? this.location;
      const { automatic, givesBound, reportsOtherShape } = runtimePropertiesOf(isExpr(node) ? node : undefined);
      if (automatic || givesBound || reportsOtherShape || (isExpr(node) && isCompoundOperation(node))) return false;
      if (isExpr(node) && allocationOf(node)?.length) return false;
      const addition = isExpr(node) ? additionOf(node) : undefined;
      if (addition) {
        this.kernel(addition.ranges.flat().map((value) => ({ kind: "evaluate", value })));
        return false;
      }
      const fault = notForTwins(node);
      return !fault || this.fail(`a kernel holds ${fault}`);
    });
  }

  private record({ name, fields, copy, description }: RecordType): void {
    this.within({ name: `the type '${name}'`, targets: new Map() }, copy ? [copy.source] : [], () => {
      // A field may be mapped with an earlier one.
      for (const { initial, parameter } of fields) {
        this.expr(initial);
        this.declare(parameter, false);
      }
      for (const { parameter } of fields) this.visible.delete(parameter);
      if (description) this.expr(description);
      if (copy) this.body(copy.body);
    });
  }

  private parts(node: Node): void {
    for (const part of childrenOf(node)) if (isExpr(part)) this.expr(part);
  }

  private assigned(target: Expr): void {
    if (!["variable", "element", "deref", "member"].includes(target.kind)) this.fail(`a '${target.kind}' is assigned`);
    if (target.kind === "variable") this.assignedVariable(target.variable);
  }

  private assignedVariable(variable: Variable): void {
    this.need(variable);
    if (!this.visible.get(variable)) this.fail(`'${variable.name}' is assigned, but is not mutable`);
  }

  private statement(s: Statement): void {
    if (s.kind === "procedure") return this.procedure(s.procedure);
    this.parts(s);
    switch (s.kind) {
      case "let":
        if (s.value) this.agree(s.variable.type, s.value.type, "a variable and its first value");
        return this.declare(s.variable, Boolean(s.variable.mutable));
      case "assign":
        this.assigned(s.target);
        return this.agree(s.target.type, s.value.type, "the sides of an assignment");
      case "if":
        this.expect(s.condition, "logical", "a condition");
        break;
      case "switch":
        this.expect(s.selector, "integer", "a selector");
        break;
      case "for":
      case "while":
      case "block":
        return this.jumpTarget(s);
      case "break":
      case "continue": {
        const isLoop = this.activation.targets.get(s.target);
        if (isLoop === undefined) this.fail(`a '${s.kind}' stands outside its target`);
        if (s.kind === "continue" && !isLoop) this.fail("a 'continue' names a block");
        return;
      }
      case "return": {
        const { procedure } = this.activation;
        if (procedure && !procedure.result !== !s.value)
          this.fail(`a 'return' ${s.value ? "has a" : "lacks its"} value`);
        return;
      }
      case "record":
        return this.record(s.record);
      case "nest":
        return this.nest(s);
      case "kernelCall":
        this.call(s.kernel, s.args);
        if (s.kernel.twin) this.procedure(s.kernel);
        if (s.results.length !== s.kernel.kernel?.results.length)
          this.fail(`'${s.kernel.name}' has other results than its call`);
        return s.results.forEach((target) => this.assigned(target));
    }
    for (const body of bodiesOf(s)) this.body(body);
  }

  private nest(s: StatementOf<"nest">): void {
    const { kernel, results } = s;
    const parameters = parametersOf(s);
    for (const result of results) if (result) this.assigned(result);
    if (results.length !== (kernel?.kernel!.results ?? outcomesIn(s)).length)
      this.fail("a nest has other results than its body");
    if (!kernel)
      return this.within({ name: this.activation.name, targets: new Map() }, parameters, () => this.body(s.body));
    if (kernel.parameters.some((parameter, k) => parameter !== parameters[k]))
      this.fail("a nest has other parameters than its kernel");
    this.procedure(kernel);
  }

  private jumpTarget(s: StatementOf<"for" | "while" | "block">): void {
    const { targets } = this.activation;
    if (s.kind === "while" && s.condition) this.expect(s.condition, "logical", "a condition");
    if (s.kind === "for") {
      for (const bound of [s.first, s.last, s.step]) if (bound) this.expect(bound, "integer", "a loop's bound");
      if (s.declares) this.declare(s.variable, true);
      else this.assignedVariable(s.variable);
    }
    if (s.target && targets.has(s.target)) this.fail("a loop or block has the target of one around it");
    if (s.target) targets.set(s.target, s.kind !== "block");
    this.body(s.body);
    if (s.target) targets.delete(s.target);
    if (s.kind === "for" && s.declares) this.visible.delete(s.variable);
  }

  private call(callee: Procedure, args: Expr[]): void {
    if (!callee.kernel || !callee.twin) this.need(callee);
    const { name, parameters } = callee;
    if (args.length !== parameters.length)
      this.fail(`'${name}' takes ${parameters.length} arguments, but is given ${args.length}`);
  }

  private subscripted({ kind, array, subscripts }: ExprOf<"element" | "cell" | "section">): void {
    const type = withoutOptional(array.type);
    if (type.base !== "array") this.fail(`the array of a '${kind}' is ${typeText(type)}`);
    if (type.rank !== subscripts.length) this.fail(`an array of rank ${type.rank} has ${subscripts.length} subscripts`);
    for (const subscript of subscripts)
      if (subscript.kind !== "triplet") this.expect(subscript, "integer", "a subscript");
  }

  private expr(expr: Expr): void {
    switch (expr.kind) {
      case "variable":
        return this.need(expr.variable);
      case "procedure":
        return this.need(expr.procedure);
      case "lambda":
        return this.within({ name: this.activation.name, targets: new Map() }, expr.parameters, () =>
          Array.isArray(expr.body) ? this.body(expr.body) : this.expr(expr.body),
        );
      case "call":
        this.call(expr.callee, expr.args);
        break;
      case "runtime":
        if (!isRuntimeName(expr.name)) this.fail(`the runtime has no '${expr.name}'`);
        if (expr.args && RUNTIME_TABLE[expr.name].is === "value")
          this.fail(`the runtime's '${expr.name}' is not a function`);
        break;
      case "binary":
        if (expr.operator !== "**") this.agree(expr.left.type, expr.right.type, `the operands of '${expr.operator}'`);
        break;
      case "conditional":
        this.expect(expr.condition, "logical", "a condition");
        break;
      case "deref":
        this.expect(expr.ref, "ref", "what is dereferenced");
        break;
      case "element":
      case "cell":
      case "section":
        this.subscripted(expr);
    }
    this.parts(expr);
  }
}

/** Throws an Error that says what is broken, and where. */
export function verifySpmd(program: Program): void {
  new Verifier().program(program);
}
