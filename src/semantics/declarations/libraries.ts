// The modules that come with HPF.
import type { Entity } from "../scope";

const SCANNED = "all any copy count iall iany iparity maxval minval parity product sum".split(" ");

const PROCEDURES = new Map<string, string[]>([
  [
    "hpf_library",
    [
      ...SCANNED.flatMap((name) => [`${name}_prefix`, `${name}_suffix`, `${name}_scatter`]),
      ..."iall iany iparity parity leadz popcnt poppar grade_up grade_down sort_up sort_down".split(" "),
      ..."alignment template distribution map_array number_mapped subgrid_info".split(" ").map((name) => `hpf_${name}`),
    ],
  ],
  [
    "hpf_local_library",
    [
      ..."alignment distribution template shape size lbound ubound to_local".split(" ").map((name) => `global_${name}`),
      ..."blkcnt lindex uindex to_global".split(" ").map((name) => `local_${name}`),
      ..."abstract_to_physical physical_to_abstract my_processor".split(" "),
    ],
  ],
]);

export function builtInModule(module: string): Map<string, Entity> | undefined {
  const names = PROCEDURES.get(module);
  return names && new Map(names.map((name) => [name, { kind: "intrinsic", name, module }]));
}
