// Runs a nest's iterations where those of another run. That is right wherever its arrays lie, since each operand says
// what it reaches; only what was sure to lie with the old home must now be stored back.
import { int, refer, rootOf } from "../../ir/build";
import type { Variable } from "../../ir/program";
import { splitLoopsOf } from "../../ir/nests";
import type { Nest } from "../../ir/statements";
import {
  areEqual,
  areSameAxes,
  type Axes,
  homeAxes,
  liesAtHome,
  type Section,
  spelledOut,
} from "../../analysis/nest-reaches";
import { isReplicated } from "../../analysis/static-mapping";
import { member } from "../emitter";
import { haveLikeRoots } from "../partition/likeness";
import { arrayOf, isOwnPart, type Operand, shortened } from "./operands";

export function haveSameLoops(a: Nest, b: Nest): boolean {
  const [mine, theirs] = [a, b].map(splitLoopsOf);
  return (
    a.runs === b.runs &&
    mine.length === theirs.length &&
    mine.every((loop, k) => {
      const other = theirs[k];
      return (
        areEqual(loop.first, other.first) &&
        areEqual(loop.last, other.last) &&
        areEqual(loop.step ?? int(1), other.step ?? int(1)) &&
        loop.byPosition === other.byPosition &&
        loop.depth === other.depth
      );
    })
  );
}

const splitDims = (section: Section): number[] =>
  section.flatMap((own, axis) => (own && "loop" in own ? axis + 1 : []));

/** The same indices, for a nest whose loops drive other dimensions of its home. */
function renumbered(axes: Axes, from: Section, to: Section): Axes {
  const [before, after] = [from, to].map(splitDims);
  return axes.map((own) =>
    own?.along ? { ...own, along: { ...own.along, dim: after[before.indexOf(own.along.dim)] } } : own,
  );
}

/** Whether each iteration of `nest` runs where that of `other` does: for certain, or as the constants stand. */
export function runsWith(nest: Nest, other: Nest): "surely" | "likely" | undefined {
  if (!nest.home) return "surely";
  const [home, axes] = [rootOf(nest.home)!, homeAxes(nest.section)];
  if (home === rootOf(other.home!) && areSameAxes(axes, homeAxes(other.section))) return "surely";
  const reach = renumbered(axes, nest.section, other.section);
  if (liesAtHome(home, reach, other)) return "surely";
  return liesAtHome(home, reach, other, (a, b) => haveLikeRoots(a, b) === true) ? "likely" : undefined;
}

/** `nest` with the home of `other`. Undefined if one of its operands is tied to its own. */
export function rehomed(nest: Nest, other: Nest, stored: Set<Variable>): Nest | undefined {
  const isSure = runsWith(nest, other) === "surely";
  const isAlike = areSameAxes(homeAxes(nest.section), homeAxes(other.section));
  const moved = (operand: Operand): Operand | undefined => {
    if (operand.touched || operand.renumbering) return undefined;
    if (isOwnPart(operand)) return isSure || isReplicated(arrayOf(operand)) ? operand : undefined;
    if (!("reach" in operand)) return operand;
    const array = arrayOf(operand);
    const anew = (reach: typeof operand.reach): Axes =>
      shortened(renumbered(spelledOut(reach, array, nest.section), nest.section, other.section), other.section);
    const reach = isAlike ? operand.reach : { axes: anew(operand.reach) };
    if (operand.use === "update" && operand.stores && !isAlike)
      return { ...operand, reach, stores: anew({ axes: operand.stores }) };
    if (operand.use !== "read" || !stored.has(operand.variable) || (isSure && isAlike)) return { ...operand, reach };
    const ownPart = member(refer(array), "local", undefined, array.type, array.dimensions.length);
    const { variable, guard } = operand;
    return isSure ? { use: "plain", value: ownPart, variable, guard } : { ...operand, use: "update", reach };
  };
  const operands = nest.operands.map(moved);
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  const loops = splitLoopsOf(nest);
  const section = other.section.map((own) =>
    own && "loop" in own ? { loop: { ...own.loop, share: loops.shift()!.share } } : own,
  );
  return { ...nest, home: other.home, section, operands };
}
