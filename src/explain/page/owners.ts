// Places an array on a given number of processors, with the code that the program itself will use.
import {
  alignWith,
  colon,
  COLLAPSED,
  dimension,
  distribute,
  EVERY,
  fixedAt,
  type Format,
  type Placement,
  processors,
  REPLICATE,
  type Target,
  template,
} from "../../../runtime/distribution/mapping";
import type { Bounds } from "../../../runtime/fortran/array";
import { machine } from "../../../runtime/parallel/machine";
import type { Formula, FormulaBounds, MappedObject, PictureFormat, PicturePlacement, PictureSubscript } from "../model";

const OPERATIONS = {
  "+": (a: number, b: number) => a + b,
  "-": (a: number, b: number) => a - b,
  "*": (a: number, b: number) => a * b,
  "/": (a: number, b: number) => (a / b) | 0,
  min: Math.min,
  max: Math.max,
};

function valueOf(formula: Formula): number {
  if (typeof formula === "number") return formula;
  return formula === "np" ? machine.size : OPERATIONS[formula[0]](valueOf(formula[1]), valueOf(formula[2]));
}

const boundsOf = (bounds: FormulaBounds[]): Bounds[] =>
  bounds.map(([lower, upper]) => [valueOf(lower), valueOf(upper)]);

function formatOf({ kind, size, table }: PictureFormat): Format {
  if (kind === "collapsed") return COLLAPSED;
  return { kind, table, size: size !== undefined ? Math.max(1, valueOf(size)) : kind === "cyclic" ? 1 : undefined };
}

function subscriptOf(subscript: PictureSubscript): typeof EVERY {
  switch (subscript.kind) {
    case "replicated":
      return EVERY;
    case "fixed":
      return fixedAt(valueOf(subscript.index));
    case "triplet":
      return colon(
        subscript.axis + 1,
        subscript.first === undefined ? undefined : valueOf(subscript.first),
        valueOf(subscript.stride),
      );
    case "linear":
      // An extent that had to be assumed need not fit its target.
      return Object.assign(dimension(subscript.axis + 1, valueOf(subscript.stride), valueOf(subscript.offset)), {
        mayOverhang: true,
      });
  }
}

function placementOf(placement: PicturePlacement): Placement {
  if (placement.kind === "replicated") return REPLICATE;
  if (placement.kind === "align")
    return alignWith(targetOf(placement.target), ...placement.subscripts.map(subscriptOf));
  const { formats, onto } = placement;
  const whole = onto && processors(...boundsOf(onto.bounds));
  const section = onto?.section?.map((subscript) =>
    typeof subscript === "object" && "triplet" in subscript
      ? (subscript.triplet.map(valueOf) as [number, number, number])
      : valueOf(subscript),
  );
  return distribute(formats.map(formatOf), section ? whole!.section(...section) : whole);
}

function targetOf({ bounds, placement }: MappedObject): Target {
  return template(placementOf(placement), ...boundsOf(bounds));
}

export type Placed = Pick<Target, "lower" | "shape" | "layout">;

/** Throws the Fault that the program would meet, if the mapping is impossible on that count. */
export function placed(object: MappedObject, count: number): Placed {
  Object.assign(machine, { size: count, active: Array.from({ length: count }, (_, rank) => rank) });
  const { lower, shape, root, ties } = targetOf(object);
  return { lower, shape, layout: root.layout.through(ties) };
}
