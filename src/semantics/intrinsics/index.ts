// Fortran's intrinsic procedures.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { BuiltIns } from "../expressions/built-ins";
import type { Scope } from "../scope";
import { intrinsicReference, signatureOf } from "./references";
import { CONVERTED, SPECIFICS } from "./specifics";
import { intrinsicSubroutine, SUBROUTINES } from "./subroutines";

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Those of Fortran 2003 and later that are not supplied. */
const LATER_FUNCTIONS = words(`
bge bgt ble blt dshiftl dshiftr erfc_scaled extends_type_of
findloc image_index is_contiguous lcobound maskl maskr merge_bits norm2 num_images same_type_as selected_char_kind
storage_size this_image ucobound`);
const LATER_SUBROUTINES = words("move_alloc random_init");

const isSupplied = (name: string): boolean => CONVERTED.has(name) || signatureOf(name) !== undefined;

/** Whether the function is not Fortran 95's, so that one of this name in the program comes first. */
export function isExtension(name: string): boolean {
  // ILEN is HPF's, but older programs often have their own.
  return (
    name === "ilen" || LATER_FUNCTIONS.has(name) || (SPECIFICS.get(name) ?? signatureOf(name))?.isExtension === true
  );
}

function refuseLater(name: string, location: Location): never {
  throw new CompileError(location, messages.laterFortranIntrinsic(name));
}

function noteExtension(scope: Scope, name: string, location: Location): void {
  scope.diagnostics.nonstandard(location, messages.nonstandardIntrinsic(name));
}

/** HPF_LIBRARY has these too. */
const IN_LIBRARY = ["leadz", "popcnt", "poppar"];

export const fortranIntrinsics: BuiltIns = {
  isFunction: (name) => isSupplied(name) || LATER_FUNCTIONS.has(name),
  isSubroutine: (name) => SUBROUTINES.has(name) || LATER_SUBROUTINES.has(name),
  reference(scope, name, actuals, location) {
    if (LATER_FUNCTIONS.has(name)) refuseLater(name, location);
    if (!isSupplied(name)) return undefined;
    if (isExtension(name) && !IN_LIBRARY.includes(name)) noteExtension(scope, name, location);
    return intrinsicReference(scope, name, actuals, location);
  },
  call(scope, name, actuals, location) {
    if (LATER_SUBROUTINES.has(name)) refuseLater(name, location);
    if (!SUBROUTINES.has(name)) return undefined;
    if (SUBROUTINES.get(name)!.isExtension) noteExtension(scope, name, location);
    return intrinsicSubroutine(name, actuals, location);
  },
};
