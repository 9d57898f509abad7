// A FORALL statement whose left side cannot be copied whole. It lists each place and value, and then goes through the list:
//     FORALL (I = 1:N) R(I)%P => R(K(I))%P   =>   DO i: at(m) = i; held(m)%P => R(K(i))%P;   DO m: R(at(m))%P => held(m)%P
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { binary, index, int, isDesignator, refer, temporary } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import { stepsOf } from "../../ir/designators";
import { isElemental } from "../../ir/elemental";
import type { Component, Designator, Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { INTEGER, type Type } from "../../ir/types";
import { mapOperands } from "../../ir/walk";
import { Emitter } from "../emitter";
import { type Control, forEachIndex, sweep } from "./control";
import { ExpressionLowering, storedType } from "./expressions";

/** The left and right of an assignment, a pointer assignment, or the call that a defined assignment has become. */
export function sidesOf(s: Statement): [Designator, Expr] {
  if (s.kind === "assign") return [s.target, s.value];
  if (s.kind === "pointerAssign") return [s.pointer, s.target];
  if (s.kind === "call") return s.args as [Designator, Expr];
  throw new Error(`a '${s.kind}' statement stands in a FORALL`);
}

function withSides(s: Statement, left: Designator, right: Expr): Statement {
  if (s.kind === "pointerAssign") return { ...s, comments: undefined, pointer: left, target: right };
  if (s.kind === "call") return { ...s, comments: undefined, args: [left, right] };
  return { kind: "assign", location: s.location, target: left, value: right };
}

/** The arrays that make up the list, each with an element for every store. */
class Entries {
  /** Counts the stores as they are listed. */
  readonly count: Designator;
  /** Goes through the finished list. */
  readonly position: Designator & { kind: "variable" };

  constructor(private readonly out: Emitter) {
    this.count = out.bind("stores", int(0));
    this.position = refer(temporary("entry", INTEGER, out.location));
  }

  /** Notes a scalar, and returns what gives it back. */
  keep(name: string, value: Expr, into: Emitter, type: Type = value.type): Designator {
    const column = this.column(name, type);
    into.assign(index(column, [this.count]), value);
    return index(column, [this.position]);
  }

  /** Notes an association. Fortran has no array of pointers, so it is held in a record like that of `pointer`. */
  keepTarget(pointer: Component, target: Expr, into: Emitter): Designator {
    const column = this.column("held", pointer.base.type);
    const at = (entry: Expr): Component => ({ ...pointer, base: index(column, [entry]) });
    into.add({ kind: "pointerAssign", location: into.location, pointer: at(this.count), target });
    return at(this.position);
  }

  /** Notes the subscripts of a place, and where `pointer`, a step on the way to it, leads. */
  keepPlace(place: Expr, pointer: Expr | undefined, into: Emitter): Designator {
    if (place === pointer && place.kind === "component") return this.keepTarget(place, place, into);
    return mapOperands(place, (part) => {
      if (isDesignator(place) && "base" in place && part === place.base) return this.keepPlace(part, pointer, into);
      return part.kind === "literal" ? part : this.keep("at", part, into);
    }) as Designator;
  }

  private column(name: string, type: Type): Designator {
    return this.out.bind(name, { kind: "newArray", type, rank: 1, bounds: [{ lower: int(1), upper: this.count }] });
  }
}

/** The type of a value in the list, which must be the same for all indices. */
function listedType(statement: Statement): Type {
  const [target, value] = sidesOf(statement);
  if (statement.kind !== "call") return storedType(target.kind === "substring" ? target.base : target);
  const hasVectors = stepsOf(target).some(
    (step) => step.kind === "index" && step.subscripts.some((s) => "rank" in s && s.rank > 0),
  );
  const isScalar = isElemental(statement.callee) || (value.rank === 0 && !hasVectors);
  if (isScalar && (value.type.base !== "character" || presentValueOf(value.type.length) !== undefined))
    return value.type;
  const what =
    "in a FORALL, a defined assignment from an array or a string of varying length that overlaps the left side";
  throw new CompileError(statement.location, messages.unsupportedConstruct(what));
}

export function deferStores(statement: Statement, { headers, masks }: Control, out: Emitter): void {
  const { location } = out;
  const [target, value] = sidesOf(statement);
  const isByElement = statement.kind === "assign" || (statement.kind === "call" && isElemental(statement.callee));
  const entries = new Entries(out);
  const { count, position } = entries;
  type Sides = (into: Emitter) => [Designator, Expr];
  const forEachStore = (into: Emitter, act: (sides: Sides, into: Emitter) => void): void =>
    forEachIndex(headers, into, { inTurn: true }, (inner) => {
      const lowering = new ExpressionLowering(inner, true);
      const counted = (sides: Sides, body: Emitter): void => {
        body.assign(count, binary("+", count, int(1)));
        act(sides, body);
      };
      if (!isByElement || target.rank === 0)
        return counted(() => [lowering.value(target) as Designator, lowering.value(value)], inner);
      const [places, values, ...guards] = [target, value, ...masks].map((expr) => lowering.elements(expr));
      sweep({ axes: places.axes, guards, inTurn: true }, inner, (positions, body) =>
        counted((each) => [places.at(positions, each) as Designator, values.at(positions, each)], body),
      );
    });
  forEachStore(out, () => {});

  // The columns are added to `out` as they are needed, and so come before the loops that fill them.
  const filling = new Emitter(location);
  const body: Statement[] = [];
  filling.assign(count, int(0));
  forEachStore(filling, (sides, into) => {
    const [left, right] = sides(into);
    const repoints = statement.kind === "pointerAssign";
    // A store may change a pointer on the way to a later one's place.
    const way = repoints ? stepsOf(left).slice(0, -1) : left.type.base === "derived" ? stepsOf(left) : [];
    const pointer = way.findLast((step) => step.kind === "component" && step.component.pointer);
    const kept = repoints
      ? entries.keepTarget(left as Component, right, into)
      : entries.keep("saved", right, into, listedType(statement));
    body.push(withSides(statement, entries.keepPlace(left, pointer, into), kept));
  });
  out.add(...filling.finish());
  out.add({ kind: "do", location, target: {}, variable: position.variable, first: int(1), last: count, body });
}
