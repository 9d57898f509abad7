// Literals as the names and formulas that they were written as, and what the declaration of each named constant will say.
import { keyWith } from "../../analysis/linear";
import { nameOf } from "../../base/names";
import { isEditable, isUsersConstant, readsTable } from "../../ir/constants";
import type { Expr, Literal } from "../../ir/expressions";
import type * as ir from "../../ir/program";
import { allProcedures } from "../../ir/walk";
import { use } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression } from "./expressions";

/** What an edit of any of these constants must heed. */
export function editingNotes(constants: ir.Variable[]): string[] {
  const reason = constants.find(({ fixedBy }) => fixedBy)?.fixedBy;
  if (reason) return [`Fixed by ${reason}: change it in the source, not here.`];
  const strictest = new Map<string, number>();
  for (const { constant, side, bound } of constants.flatMap(({ limits = [] }) => limits)) {
    const rule = `Keep ${nameOf(constant)} ${side}`;
    strictest.set(rule, Math[side === "at least" ? "max" : "min"](bound, strictest.get(rule) ?? bound));
  }
  return [...strictest].map(([rule, bound]) => `${rule} ${bound}, or change it in the source.`);
}

const boundsOf = ({ dimensions }: ir.Variable): (Expr | undefined)[] =>
  dimensions.flatMap(({ lower, upper }) => [lower, upper]);

/** The scalar named constants. Those that no valid edit of the source could make differ are one in the output. */
export class NamedConstants {
  private readonly representatives = new Map<ir.Variable, ir.Variable>();
  private readonly declarations = new Map<ir.Variable, spmd.NamedConstant>();
  private readonly builtIn = new Map<string, ir.Variable>();
  private readonly all: ir.Variable[];

  constructor(
    private readonly context: Context,
    program: ir.Program,
  ) {
    const units = [...program.modules, ...allProcedures(program)];
    this.all = units.flatMap(({ variables }) => variables.filter(isUsersConstant));
    // Each unit that includes a file has its own copy of the constants in it.
    const byPlace = new Map<string, ir.Variable>();
    for (const constant of this.all) {
      const { file, line, column } = constant.location;
      const place = `${file.path}:${line}:${column}`;
      if (byPlace.has(place)) this.join(byPlace.get(place)!, constant);
      else byPlace.set(place, constant);
    }
    // A mapped array in COMMON has one shape in all units.
    for (const member of program.blocks.flatMap(({ members }) => members)) {
      const primary = member.storage.class === "block" ? member.storage.primary : undefined;
      const theirs = primary ? boundsOf(primary) : [];
      for (const [k, bound] of boundsOf(member).entries()) this.joinNamesIn(theirs[k], bound);
    }
  }

  literal({ named, formula, type: written, value }: Literal): spmd.Expr {
    const type = this.context.scalarType(written);
    if (named) return use(this.declaration(named, type, value).variable);
    if (!formula) return { kind: "literal", type, value };
    const computed = expression(this.context, formula);
    return readsTable(formula) ? computed : { ...computed, folded: value };
  }

  /** Those that were used, each after those that define it. Call it last, when all is known that fixes them. */
  finish(moduleOf: (unit: ir.Module) => spmd.Module): spmd.NamedConstant[] {
    const groups = new Map<ir.Variable, Set<ir.Variable>>();
    for (const constant of [...this.all, ...this.declarations.keys()]) {
      const first = this.representative(constant);
      groups.set(first, (groups.get(first) ?? new Set()).add(constant));
    }
    const places = new Map(this.all.map((constant, k) => [constant, k]));
    const inSourceOrder = [...this.declarations].sort(([a], [b]) => (places.get(a) ?? -1) - (places.get(b) ?? -1));
    return inSourceOrder.map(([constant, declaration]) => {
      const { owner, comments = [] } = constant;
      const isOwn = isUsersConstant(constant);
      return {
        ...declaration,
        owner: owner?.kind === "module" ? moduleOf(owner) : owner && this.context.procedures.get(owner),
        comments: isOwn ? [...comments, ...editingNotes([...groups.get(constant)!])] : [],
      };
    });
  }

  private representative(constant: ir.Variable): ir.Variable {
    const other = this.representatives.get(constant);
    return other ? this.representative(other) : constant;
  }

  private joinNamesIn(a: Expr | undefined, b: Expr | undefined): void {
    if (a?.kind !== "literal" || b?.kind !== "literal") return;
    if (a.named && b.named) return this.join(a.named, b.named);
    const [x, y] = [a.formula, b.formula];
    const isAlike = x?.kind === "binary" && y?.kind === "binary" && x.operator === y.operator;
    if (isAlike && "+-".includes(x.operator) && !isEditable(x.right)) this.joinNamesIn(x.left, y.left);
  }

  /** Only if they have one name and one definition. */
  private join(...pair: [ir.Variable, ir.Variable]): void {
    const [a, b] = pair.map((constant) => this.representative(constant));
    const definition = ({ initial }: ir.Variable): string | undefined =>
      initial?.kind === "literal" ? keyWith(initial, (named) => this.representative(named)) : undefined;
    if (a !== b && a.name === b.name && definition(a) !== undefined && definition(a) === definition(b))
      this.representatives.set(b, a);
  }

  private declaration(named: ir.Variable, type: spmd.Type, value: Literal["value"]): spmd.NamedConstant {
    const key = `${named.name}=${String(value as number)}`;
    if (!isUsersConstant(named) && !this.builtIn.has(key)) this.builtIn.set(key, named);
    const constant = isUsersConstant(named) ? this.representative(named) : this.builtIn.get(key)!;
    if (!this.declarations.has(constant)) {
      const isOwn = isUsersConstant(constant);
      this.declarations.set(constant, {
        variable: { name: nameOf(constant), type, constant: value },
        value: isOwn ? this.definition(constant.initial as Literal) : { kind: "literal", type, value },
        location: constant.location,
        isEditable: isOwn,
      });
    }
    return this.declarations.get(constant)!;
  }

  /** A REAL is rounded even where its present value is exact, as the next may not be. */
  private definition(initial: Literal): spmd.Expr {
    const value = this.literal(initial);
    const isSingle = value.kind === "literal" && initial.type.base === "real" && initial.type.kind === 4;
    if (!isSingle || !Number.isFinite(initial.value)) return value;
    const digits = [6, 7, 8, 9].map((count) => Number(Number(initial.value).toPrecision(count)));
    const shortest = digits.find((near) => Object.is(Math.fround(near), initial.value)) ?? initial.value;
    const operand: spmd.Expr = { kind: "literal", type: { base: "real", kind: 8 }, value: shortest };
    return { kind: "convert", type: value.type, operand, folded: initial.value };
  }
}
