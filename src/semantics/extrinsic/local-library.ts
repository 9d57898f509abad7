// HPF_LOCAL_LIBRARY (HPF 2.0 section 11.7.1).
import type { BuiltIns } from "../expressions/built-ins";

import { C_VOID_POINTER } from "./iso-c";

const procedures = [
  ..."alignment distribution template shape size lbound ubound to_local".split(" ").map((name) => `global_${name}`),
  ..."blkcnt lindex uindex to_global".split(" ").map((name) => `local_${name}`),
  ..."abstract_to_physical physical_to_abstract my_processor".split(" "),
];

export const localLibrary: BuiltIns = {
  modules: {
    hpf_local_library: { procedures },
    hpf_library: { procedures: ["hpf_subgrid_info"] },
    iso_c: { types: [C_VOID_POINTER] },
  },
};
