// Makes a procedure of a loop nest, whose parameters are what the nest takes from its surroundings.
import type { SharePart } from "../../../runtime/kernels/layout";
import { mapNestHead, outcomesIn, parametersOf, splitLoopsOf } from "../../ir/nests";
import type { Location } from "../../base/diagnostics";
import { deref, use } from "../build";
import { isScalarComponent } from "../components";
import type { Component, Expr, Procedure, Statement, Variable } from "../ir";
import {
  baseOf,
  holdsStrings,
  isLength,
  isScalar,
  isSource,
  keyOf,
  mayFail,
  nameOfPath,
  rootOf,
  withoutOptional,
} from "../paths";
import {
  assignedIn,
  bodiesOf,
  childrenOf,
  declaredIn,
  foldedValueOf,
  isExpr,
  isNumeric,
  mapChildren,
  memberPropertiesOf,
  mentionedIn,
  type Node,
  runtimePropertiesOf,
  type StatementOf,
  statementsIn,
  targetsOf,
  walk,
  wholeOf,
} from "../walk";
import { Accesses } from "./accesses";
import { recordsDeclaredIn } from "./eligibility";
import { entryTest, isEntered, type Loop, whenEntered } from "./entry-tests";
import type { Origins } from "./origins";
import { groupsMayOverlap, mayBeTarget, UNKNOWN_ALIASES } from "../aliasing";

export interface Nest {
  /** The internal procedures that the loop calls, and then the loop, or a block with a partitioned nest's body. */
  body: Statement[];
  /** The procedures in `body`, by the originals that its calls still name. */
  copies: Map<Procedure, Procedure>;
  location: Location;
  hasAsides: boolean;
  /** Whether callees or asides touch lasting data, which must then stay where it is. */
  sharesGlobals: boolean;
  staysGlobal(path: Expr): boolean;
  /** The lasting pointers and targets that stay where they are, and that the twin uses. */
  lastingTargets: Expr[];
}

/** Something that the nest takes from its surroundings. */
interface Capture {
  path: Expr;
  group: object;
  written: boolean;
  /** The loops, outermost first, that need only be entered for the nest to get to it. Absent if that is not enough. */
  reachedBy?: Loop[];
  /** Given to a procedure, which may write it. */
  handedOn: boolean;
  /** The twin does more with it than give it to asides. */
  isUsed: boolean;
  /** Of a record that is used whole. */
  components?: Component[];
}

interface Passed {
  argument: Expr;
  parameter: Variable;
}

function fieldOf({ path }: Capture): string | undefined {
  return path.kind === "member" && path.receiver.type.base === "record" ? path.name : undefined;
}

function startsWith(path: Expr | undefined, key: string): boolean {
  return path !== undefined && (keyOf(path) === key || startsWith(baseOf(path), key));
}

const isTarget = ({ path }: Capture): boolean => mayBeTarget(path);

function zeroOf({ type }: Variable): Expr {
  const isLong = type.base === "integer" && type.kind === 8;
  return {
    kind: "literal",
    type,
    value: type.base === "logical" ? false : type.base === "complex" ? { re: 0, im: 0 } : isLong ? 0n : 0,
  };
}

/** Whether the variable is used only inside loops that have it as their index. */
function isOnlyIndex(variable: Variable, body: Statement[]): boolean {
  let only = true;
  const visit = (node: Node): boolean => {
    if (node.kind === "variable" && node.variable === variable) only = false;
    if (node.kind !== "for" || node.variable !== variable) return true;
    walk(childrenOf(node).filter(isExpr), visit);
    return false;
  };
  walk(body, visit);
  return only;
}

export class Outliner {
  private readonly captures = new Map<string, Capture>();
  private readonly own: Set<Variable>;
  /** By the key of the path. A parameter that holds the value of a reference has the key of its `deref`. */
  private readonly replacements = new Map<string, Variable>();
  private readonly indices = new Set<Variable>();
  private readonly holdsRecords: boolean;

  constructor(
    private readonly nest: Nest,
    private readonly origins: Origins,
  ) {
    this.own = declaredIn(nest.body);
    this.survey([nest.body.at(-1)!], [], false);
    this.survey(wholeOf(nest.body.slice(0, -1)), undefined, false);
    this.holdsRecords = this.takeRecordsApart();
  }

  /** Finds the components of the records that are used whole. False if a twin cannot hold some record as those. */
  private takeRecordsApart(): boolean {
    const body = wholeOf(this.nest.body);
    const declared = recordsDeclaredIn(body);
    const records = [...this.captures.values()].filter(({ path, isUsed }) => isUsed && path.type.base === "record");
    if (declared.length + records.length === 0) return true;
    const accesses = new Accesses();
    walk(body, accesses.inTwin);
    for (const record of records) {
      const key = keyOf(record.path);
      record.components = accesses.componentsOf(record.path);
      record.written = record.components?.some(({ written }) => written) ?? true;
      // What lies in the record comes with it.
      for (const [other, { path }] of this.captures)
        if (other !== key && startsWith(path, key)) this.captures.delete(other);
    }
    return records.every(({ components }) => components) && declared.every((own) => accesses.componentsOf(use(own)));
  }

  /** Whether the components that the twin holds of a record could be stale, or be missed by code that reads the record. */
  private isHeldUnsafely(held: Capture): boolean {
    const { hasAsides, lastingTargets } = this.nest;
    const isCopy = held.components !== undefined || isScalar(held.path.type);
    const isSeenElsewhere = hasAsides || (isCopy && lastingTargets.length > 0);
    const clashes = (other: Capture): boolean => {
      const mayShare = (isTarget(held) && isTarget(other)) || this.origins.mayShareRecord(held.path, other.path);
      if (other === held || !mayShare) return false;
      if (!other.isUsed && !isScalar(other.path.type) && !fieldOf(other)) return true;
      const mayBeWritten = other.written || (other.handedOn && other.path.type.base === "ref");
      return held.components !== undefined && (held.written || mayBeWritten);
    };
    return (isSeenElsewhere && isTarget(held)) || [...this.captures.values()].some(clashes);
  }

  /** Whether the arguments can be evaluated ahead of the nest, and its fields be held apart from their records. */
  isSound(): boolean {
    const captures = [...this.captures.values()];
    const fields = captures.filter((capture) => fieldOf(capture) && isScalar(capture.path.type));
    const isPointer = ({ path, group }: Capture): boolean => group === UNKNOWN_ALIASES && !isScalar(path.type);
    const clash = (a: Capture, b: Capture): boolean =>
      a !== b && (a.written || b.written) && (fieldOf(a) === fieldOf(b) || (isTarget(a) && isPointer(b)));
    const changing = new Set([...this.own, ...assignedIn(this.nest.body)]);
    const isSteady = (path: Expr): boolean =>
      path.kind === "variable" ||
      (isLength(path) && isSteady(baseOf(path)!)) ||
      ![...mentionedIn([path])].some((variable) => changing.has(variable));
    const guarded = this.guardedLoops();
    const isProtected = ({ path, reachedBy }: Capture): boolean =>
      !mayFail(path) || Boolean(reachedBy?.every((loop, depth) => loop === guarded[depth]));
    const mayChangeComponent = (capture: Capture): boolean =>
      isTarget(capture) && withoutOptional(capture.path.type).base === "ref" && (capture.written || capture.handedOn);
    return (
      this.holdsRecords &&
      !(this.nest.lastingTargets.some(isScalarComponent) && captures.some(mayChangeComponent)) &&
      captures.every((capture) => isProtected(capture) && isSteady(capture.path)) &&
      guarded.every((loop) => this.canTestEntry(loop, changing)) &&
      !fields.some((field) => captures.some((other) => clash(field, other))) &&
      !captures.some((capture) => (capture.components ?? fieldOf(capture)) && this.isHeldUnsafely(capture))
    );
  }

  /** The loops that must have iterations before the arguments may be evaluated. */
  private guardedLoops(): Loop[] {
    return [...this.captures.values()]
      .map(({ path, reachedBy = [] }) => (mayFail(path) ? reachedBy : []))
      .reduce((longest, loops) => (loops.length > longest.length ? loops : longest), []);
  }

  /** Whether the test gives the same answer ahead of the nest. */
  private canTestEntry(loop: Loop, changing: Set<Variable>): boolean {
    const captures = [...this.captures.values()];
    const isOutermost = loop === this.nest.body.at(-1);
    const isUnchanged = (path: Expr): boolean => {
      const own = this.captures.get(keyOf(path));
      const changes = (other: Capture): boolean =>
        other === own
          ? own.written || own.handedOn
          : !isScalar(path.type) && (other.written || other.handedOn) && groupsMayOverlap(own!.group, other.group);
      return own ? !captures.some(changes) : rootOf(path)!.constant !== undefined;
    };
    const isSteady = (expr: Expr): boolean => {
      const { givesBound, pure } = runtimePropertiesOf(expr);
      if (expr.kind === "call" || (expr.kind === "runtime" && !givesBound && !pure)) return false;
      if (!isOutermost && (expr.kind === "bound" || givesBound || memberPropertiesOf(expr).isSize))
        return ![...mentionedIn([expr])].some((variable) => changing.has(variable));
      return isSource(expr) ? isOutermost || isUnchanged(expr) : childrenOf(expr).filter(isExpr).every(isSteady);
    };
    return isSteady(entryTest(loop));
  }

  /** The arguments of a nest are evaluated on every processor, and before it has its parameters. */
  canBeBodyOf(nest: StatementOf<"nest">): boolean {
    const given = parametersOf(nest);
    const isAtHand = (path: Expr): boolean =>
      path.kind === "variable" || (!mayFail(path) && !given.some((own) => mentionedIn([path]).has(own)));
    return [...this.captures.values()].every(({ path }) => isAtHand(path));
  }

  call(): Statement {
    const { body, location } = this.nest;
    const loop = body.at(-1) as Loop;
    const { passed, statements } = this.separated(new Set(loop.proved?.privates), [{ ...loop, comments: undefined }]);
    const results = passed.filter(({ parameter }) => parameter.mutable);
    const [parameters, returned] = [passed, results].map((list) => list.map(({ parameter }) => parameter));
    const [args, targets] = [passed, results].map((list) => list.map(({ argument }) => argument));
    const kernel = this.kernel(parameters, statements, { results: returned });
    const call: Statement = { kind: "kernelCall", location, comments: loop.comments, kernel, args, results: targets };
    return whenEntered(call, loop, this.guardedLoops());
  }

  /** The nest with a kernel for its body. What that takes from round the nest joins the operands. */
  asBodyOf(nest: StatementOf<"nest">): StatementOf<"nest"> {
    const given = new Set(parametersOf(nest));
    const privates = new Set(nest.proved?.privates.filter((variable) => !given.has(variable)));
    const { passed, statements } = this.separated(privates, bodiesOf(this.nest.body.at(-1)!)[0]);
    const parameterFor = (variable: Variable): Variable =>
      this.replacements.get(keyOf(use(variable))) ?? {
        name: variable.name,
        type: isNumeric(variable.type) ? variable.type : { base: "opaque", name: "unknown" },
        aliasGroup: variable,
      };
    const head = mapNestHead(nest, (expr) => expr, parameterFor);
    const others = passed.filter(({ argument }) => argument.kind !== "variable" || !given.has(argument.variable));
    // After a nest that not every processor runs, only its outcomes are read.
    const returned = nest.runs === "everywhere" ? others.filter(({ parameter }) => parameter.mutable) : [];
    for (const { argument, parameter } of others)
      head.operands.push({ use: "plain", value: argument, variable: parameter });
    head.results.push(...returned.map(({ argument }) => argument));
    const kernel = this.kernel(parametersOf(head), statements, {
      results: [...outcomesIn(head), ...returned.map(({ parameter }) => parameter)],
      shareParts: splitLoopsOf(head).flatMap(({ share }, k) => share.map(({ part }): [number, SharePart] => [k, part])),
    });
    return { ...nest, ...head, body: [], kernel };
  }

  private kernel(parameters: Variable[], body: Statement[], kernel: Procedure["kernel"]): Procedure {
    return { name: "kernel", location: this.nest.location, parameters, body, hot: true, twin: true, kernel };
  }

  /** `loops` in the kernel's terms. Their private scalars become its own, and are neither passed nor returned. */
  private separated(privates: Set<Variable>, loops: Statement[]): { passed: Passed[]; statements: Statement[] } {
    const { nest } = this;
    const assigned = assignedIn(nest.body);
    const declarations: Statement[] = [];
    const passed: Passed[] = [];
    for (const capture of this.captures.values()) {
      const { path, group } = capture;
      const argument = this.goesByValue(capture) ? deref(path) : path;
      const { type } = argument;
      const original = path.kind === "variable" ? path.variable : undefined;
      const variable: Variable = {
        name: nameOfPath(path),
        type,
        layout: original?.layout,
        aliasGroup: group,
        mutable: capture.written && isScalar(type),
        components: capture.components,
        isOpaque: holdsStrings(type) && !capture.isUsed && !capture.written,
      };
      this.replacements.set(keyOf(argument), variable);
      if (!original || !isNumeric(type) || !privates.has(original) || !assigned.has(original))
        passed.push({ argument, parameter: variable });
      else if (isOnlyIndex(original, nest.body)) this.indices.add(variable);
      else declarations.push({ kind: "let", variable, value: zeroOf(variable) });
    }
    passed.sort((a, b) => Number(isScalar(a.argument.type)) - Number(isScalar(b.argument.type)));
    return { passed, statements: [...declarations, ...this.rewritten([...nest.body.slice(0, -1), ...loops])] };
  }

  /** A reference gives only its value, unless that could change, or be seen, under another name. */
  private goesByValue(capture: Capture): boolean {
    const { path, group, written, handedOn } = capture;
    if (path.type.base !== "ref" || !isScalar(path.type.element) || handedOn) return false;
    const clashes = (other: Capture): boolean =>
      other !== capture &&
      !isScalar(other.path.type) &&
      (written || other.written || other.handedOn) &&
      groupsMayOverlap(group, other.group);
    return !(group === UNKNOWN_ALIASES && this.nest.sharesGlobals) && ![...this.captures.values()].some(clashes);
  }

  /** `written`: the nodes are the data that an assignment stores into. */
  private survey(nodes: Node[], reachedBy: Loop[] | undefined, written: boolean, parent?: Node): void {
    for (const node of nodes) {
      if (isExpr(node) && foldedValueOf(node) !== undefined) continue;
      if (isExpr(node) && isSource(node)) {
        this.note(node, reachedBy, written, parent);
        continue;
      }
      const targets = targetsOf(node);
      if (node.kind === "for") this.survey(targets, reachedBy, true);
      const branches =
        ["if", "switch", "conditional"].includes(node.kind) ||
        (node.kind === "binary" && ["and", "or"].includes(node.operator));
      const mayBeEmpty = (node.kind === "for" || node.kind === "while") && !isEntered(node);
      let reached = reachedBy;
      childrenOf(node).forEach((child, position) => {
        const isStored = isExpr(child) && (targets.includes(child) || (written && !isScalar(child.type)));
        const within = reached && mayBeEmpty && !isExpr(child) ? [...reached, node] : reached;
        this.survey([child], !branches || position === 0 ? within : undefined, isStored, node);
        if (!isExpr(child) && statementsIn([child]).some(({ kind }) => kind === "break" || kind === "continue"))
          reached = undefined;
      });
    }
  }

  private note(path: Expr, reachedBy: Loop[] | undefined, written: boolean, parent?: Node): void {
    if (this.own.has(rootOf(path)!) || this.nest.staysGlobal(path)) return;
    const key = keyOf(path);
    const capture: Capture = this.captures.get(key) ?? {
      path,
      group: this.origins.groupOf(path),
      written,
      handedOn: false,
      isUsed: false,
    };
    this.captures.set(key, capture);
    capture.written ||= written;
    if (reachedBy && reachedBy.length < (capture.reachedBy?.length ?? Infinity)) capture.reachedBy = reachedBy;
    capture.isUsed ||= parent?.kind !== "kernelCall";
    capture.handedOn ||= !isScalar(path.type) && !["deref", "element", "bound"].includes(parent?.kind ?? "");
  }

  private readonly rewritten = (body: Statement[]): Statement[] =>
    body.map((statement) => {
      if (statement.kind === "procedure") statement.procedure.body = this.rewritten(statement.procedure.body);
      const result = mapChildren(statement, this.rewrittenExpr, this.rewritten);
      const replacementOf = (original: Variable): Variable | undefined => this.replacements.get(keyOf(use(original)));
      if ("proved" in result && result.proved)
        result.proved = { ...result.proved, privates: result.proved.privates.map((own) => replacementOf(own) ?? own) };
      if (result.kind !== "for") return result;
      const variable = replacementOf(result.variable);
      return variable ? { ...result, variable, declares: this.indices.has(variable) } : result;
    });

  private readonly rewrittenExpr = (expr: Expr): Expr => {
    const variable = rootOf(expr) && this.replacements.get(keyOf(expr));
    if (variable) return expr.parenthesized ? { ...use(variable), parenthesized: true } : use(variable);
    const result = mapChildren(expr, this.rewrittenExpr, this.rewritten);
    return result.kind === "call"
      ? { ...result, callee: this.nest.copies.get(result.callee) ?? result.callee }
      : result;
  };
}
