// HPF_LIBRARY and the HPF intrinsics.
import type { BuiltIns } from "../expressions/built-ins";

const SCANNED = "all any copy count iall iany iparity maxval minval parity product sum".split(" ");

const procedures = [
  ...SCANNED.flatMap((name) => [`${name}_prefix`, `${name}_suffix`, `${name}_scatter`]),
  ..."iall iany iparity parity leadz popcnt poppar grade_up grade_down sort_up sort_down".split(" "),
  ..."alignment template distribution map_array number_mapped".split(" ").map((name) => `hpf_${name}`),
];

export const hpfLibrary: BuiltIns = { modules: { hpf_library: { procedures } } };
