// The module ISO_C (HPF 2.0 section 11.4.2).
import { temporary } from "../../ir/build";
import { INTEGER8, type TypeDefinition } from "../../ir/types";

const location = { file: { path: "iso_c", lines: [] }, line: 1, column: 1 };

/** No Fortran name starts with an underscore, so the component is private. */
export const C_VOID_POINTER: TypeDefinition = {
  name: "c_void_pointer",
  spelling: "C_VOID_POINTER",
  location,
  components: [{ ...temporary("_address", INTEGER8, location), storage: { class: "component" } }],
  sequence: false,
};
