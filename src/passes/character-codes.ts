// Makes a loop over single characters work on their codes, so that it can be a kernel:
//     IF (S(I) == 'A') N = N + 1   =>   IF (IAND(SCODES(I), 255) == 65) N = N + 1
// Codes are harder to read, so this is for loops that go through long data and hold nothing else that a kernel cannot.
// It copies a scalar or string only if the loop changes it under no other name (`mayOverlap`), and is left only at its end.
import { binary, constantOf, elemental, index, int, isMapped, refer, temporary } from "../ir/build";
import { fix, isEditable, presentValueOf } from "../ir/constants";
import { converted } from "../ir/conversion";
import type { Expr, Index, Substring } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { INTEGER, isNumeric, type NumericType, type Type } from "../ir/types";
import { exprsOf, forEachStatement, jumpsOut, mapBodies, mapExprs, mapOperands, someExprIn } from "../ir/walk";
import { mayOverlap } from "../analysis/aliasing";
import type { Effects } from "../analysis/effects";
import { runtime } from "./emitter";
import { keyOf } from "../analysis/linear";
import { nameOf } from "../base/names";
import { CallGraph } from "../ir/call-graph";

/** Shorter data is not worth a kernel, and is cheap to copy. */
const LONG = 256;
const BYTE: NumericType = { base: "integer", kind: 1 };
const CHARACTER: Type = { base: "character", length: int(1) };
const PLAIN = new Set(["assign", "let", "if", "select", "do", "while", "block", "exit", "cycle", "return", "nothing"]);

class NotCodes extends Error {}

const isText = ({ type }: Expr | Variable): boolean => type.base === "character";
const lengthOf = ({ type }: Expr | Variable): number | undefined =>
  type.base === "character" ? constantOf(type.length) : undefined;
const unsigned = (code: Expr): Expr => elemental("iand", converted(code, INTEGER), int(255));

/** Legacy code may pass the same characters for two dummies. */
const isLooseDummy = ({ storage, intent }: Variable): boolean => storage.class === "dummy" && !intent;

function sizeOf({ dimensions }: Variable): number {
  const extents = dimensions.map(
    ({ lower, upper }) => (presentValueOf(upper) ?? Infinity) - (presentValueOf(lower) ?? 1) + 1,
  );
  return extents.reduce((size, extent) => size * extent, 1);
}

class Coder {
  private readonly before: Statement[] = [];
  private readonly after: Statement[] = [];
  /** What holds the codes of each array, string or character. */
  private readonly holders = new Map<Variable, Variable>();
  private readonly declared = new Set<Variable>();
  private readonly defined: Set<Variable>;
  private isWorthIt = false;

  /** `runsOnce`: the loop is in no other, so it may copy a long string. */
  constructor(
    private readonly loop: Statement,
    private readonly runsOnce: boolean,
    private readonly letters: Map<string, Variable>,
    effects: Effects,
  ) {
    this.defined = effects.of([loop]).defines;
    forEachStatement([loop], (s) => s.kind === "let" && this.declared.add(s.variable));
  }

  result(): Statement | undefined {
    try {
      const loop = this.statement(this.loop);
      const body = [...this.before, loop, ...this.after];
      return this.isWorthIt ? { kind: "scope", location: loop.location, body } : undefined;
    } catch (error) {
      if (error instanceof NotCodes) return undefined;
      throw error;
    }
  }

  private statement(s: Statement): Statement {
    if (!PLAIN.has(s.kind) || exprsOf(s).some(({ rank }) => rank > 0)) throw new NotCodes();
    if (s.kind === "assign" && isText(s.target)) {
      const { target, value } = s;
      // A constant is cut or padded.
      const code =
        value.kind === "literal" && !isEditable(value)
          ? this.constant(`${value.value as string} `[0])
          : this.code(value);
      if (target.kind === "variable") return { ...s, target: refer(this.character(target.variable)), value: code };
      return { ...s, target: this.byte(target), value: converted(code, BYTE) };
    }
    if (s.kind === "let" && isText(s.variable))
      return { ...s, variable: this.character(s.variable), value: s.value && this.code(s.value) };
    const own =
      s.kind === "select" && isText(s.selector) ? this.selection(s) : mapExprs(s, (expr) => this.number(expr));
    return mapBodies(own, (body) => body.map((inner) => this.statement(inner)));
  }

  private selection(s: Statement & { kind: "select" }): Statement {
    const cases = s.cases.map(({ ranges, body }) => ({
      body,
      ranges: ranges.map(({ lower, upper }) => {
        const [from, to] = [lower, upper].map((end) => end && this.code(end));
        return { lower: from, upper: lower === upper ? from : to };
      }),
    }));
    return { ...s, selector: this.code(s.selector), cases };
  }

  /** An expression that is not itself text, without the text in it. */
  private number(expr: Expr): Expr {
    if (expr.kind === "binary" && isText(expr.left) && !isText(expr))
      return binary(expr.operator, this.code(expr.left), this.code(expr.right));
    if (expr.kind === "intrinsic" && expr.name === "ichar") return converted(this.code(expr.args[0]!), expr.type);
    if (!isNumeric(expr.type) || expr.kind === "call" || expr.kind === "runtime" || isMapped(expr))
      throw new NotCodes();
    return mapOperands(expr, (operand) => this.number(operand));
  }

  /** The code, from 0 to 255, of a single character. */
  private code(expr: Expr): Expr {
    if (isEditable(expr)) fix(expr, "its use as a character code");
    if (expr.kind === "literal" && (expr.value as string).length === 1) return this.constant(expr.value as string);
    if (expr.kind === "variable") return refer(this.character(expr.variable));
    if (expr.kind === "unary") return this.code(expr.operand);
    if (expr.kind === "intrinsic" && expr.name === "char") return unsigned(this.number(expr.args[0]!));
    if (expr.kind === "intrinsic" && expr.name === "merge")
      return elemental("merge", this.code(expr.args[0]!), this.code(expr.args[1]!), this.number(expr.args[2]!));
    return unsigned(this.byte(expr));
  }

  private constant(character: string): Expr {
    const value = character.charCodeAt(0);
    if (!/[A-Za-z0-9]/.test(character)) return int(value);
    if (!this.letters.has(character))
      this.letters.set(
        character,
        temporary(`codeOf${/[a-z]/.test(character) ? "_" : ""}${character}`, INTEGER, this.loop.location),
      );
    return { kind: "literal", type: INTEGER, rank: 0, value, named: this.letters.get(character) };
  }

  private holder(variable: Variable, value: Expr): Variable {
    const { type, rank } = value;
    if (!this.holders.has(variable)) {
      const { location } = this.loop;
      const holder = temporary(`${nameOf(variable)}Code${rank > 0 ? "s" : ""}`, type, location, rank);
      this.holders.set(variable, holder);
      if (!this.declared.has(variable)) this.before.push({ kind: "let", location, variable: holder, value });
    }
    return this.holders.get(variable)!;
  }

  /** Whether it can be read ahead of the loop, and the loop changes it under no other name. */
  private standsAlone(variable: Variable): boolean {
    const { optional, pointer, allocatable, dimensions } = variable;
    const isAliased = [...this.defined].some(
      (other) => other !== variable && (mayOverlap(other, variable) || (isLooseDummy(variable) && isText(other))),
    );
    return !optional && !pointer && !allocatable && dimensions.length === 0 && !isAliased;
  }

  /** The holder of a copy. If the loop changes that, `restore` makes the variable's new value of it. */
  private copy(variable: Variable, value: Expr, restore: (holder: Expr) => Expr): Variable {
    if (this.holders.has(variable)) return this.holders.get(variable)!;
    const { storage, target } = variable;
    const isStoredBack = this.defined.has(variable) && !this.declared.has(variable);
    const mayBeSeen = target || storage.class === "block" || isLooseDummy(variable);
    if (!this.standsAlone(variable) || (isStoredBack && (mayBeSeen || jumpsOut([this.loop])))) throw new NotCodes();
    const holder = this.holder(variable, value);
    const { location } = this.loop;
    if (isStoredBack)
      this.after.push({ kind: "assign", location, target: refer(variable), value: restore(refer(holder)) });
    return holder;
  }

  private character(variable: Variable): Variable {
    if (lengthOf(variable) !== 1) throw new NotCodes();
    const code = { ...elemental("ichar", refer(variable)), type: INTEGER };
    return this.copy(variable, code, (holder) => ({ ...elemental("char", holder), type: CHARACTER }));
  }

  private byte(character: Expr): Index {
    return character.kind === "substring" ? this.inString(character) : this.inArray(character);
  }

  /** An element of a CHARACTER*1 array, in a view of the same memory. */
  private inArray(element: Expr): Index {
    if (element.kind !== "index" || element.base.kind !== "variable") throw new NotCodes();
    const { base } = element;
    const { variable } = base;
    if (lengthOf(variable) !== 1 || isMapped(base) || variable.optional || this.declared.has(variable))
      throw new NotCodes();
    this.isWorthIt ||= sizeOf(variable) > LONG;
    const view = this.holder(variable, runtime("codesOf", [base, int(base.rank)], BYTE, base.rank));
    return index(
      refer(view),
      element.subscripts.map((subscript) => this.number(subscript as Expr)),
    );
  }

  /** `TEXT(K:K)`, in a copy of the string. */
  private inString({ base, lower, upper }: Substring): Index {
    if (base.kind !== "variable" || !lower || !upper || keyOf(lower) !== keyOf(upper)) throw new NotCodes();
    const { variable } = base;
    const length = lengthOf(variable) ?? Infinity;
    if (length <= 1 || (length > LONG && !this.runsOnce) || this.declared.has(variable)) throw new NotCodes();
    this.isWorthIt ||= length > LONG && length < Infinity;
    const codes = runtime("codesOfString", [base], BYTE, 1);
    const copy = this.copy(variable, codes, (holder) => runtime("stringOfCodes", [holder], { base: "character" }));
    return index(refer(copy), [this.number(lower)]);
  }
}

export function useCharacterCodes(procedures: Procedure[], effects: Effects): void {
  let repeated: Set<Procedure> | undefined;
  const letters = new Map<string, Variable>();
  const rewrite = (body: Statement[], runsOnce: boolean): Statement[] =>
    body.map((s) => {
      if (s.kind !== "do" && s.kind !== "while") return mapBodies(s, (inner) => rewrite(inner, runsOnce));
      if (!someExprIn([s], isText)) return s;
      return new Coder(s, runsOnce, letters, effects).result() ?? mapBodies(s, (inner) => rewrite(inner, false));
    });
  for (const procedure of procedures.filter(({ body }) => someExprIn(body, isText))) {
    repeated ??= new CallGraph(procedures).calledFromLoops();
    procedure.body = rewrite(procedure.body, !repeated.has(procedure) && !procedure.recursive);
  }
}
