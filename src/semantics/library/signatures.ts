// The arguments of the HPF intrinsics and of HPF_LIBRARY, in the notation of ../intrinsics/parameters.ts.
import { type Parameter, parseParameter, rowsOf } from "../intrinsics/parameters";

export type Family = "system" | "ilen" | "transpose" | "reduction" | "scan" | "scatter" | "sort" | "grade";

export interface Signature {
  family: Family;
  parameters: Parameter[];
}

/** The operations of HPF 2.0 section 7.4, and the types that they take. */
const OPERATIONS = { sum: "irz", product: "irz", maxval: "ir", minval: "ir", iall: "i", iany: "i", iparity: "i" };
const LOGICAL_OPERATIONS = ["all", "any", "parity", "count"];
const DIM = "dim?:n/0";

const scans = (name: string, parameters: string): string =>
  `${name}_prefix scan ${parameters} | ${name}_suffix scan ${parameters}`;

const INTRINSIC_ROWS = `
ilen ilen i:i | transpose transpose array:*/+ order?:n/1
processors_shape system | active_procs_shape system | active_num_procs system ${DIM}`;

/** A scatter's INDX arguments, one for each axis of BASE, come after BASE. */
const LIBRARY_ROWS = [
  ...Object.entries(OPERATIONS).flatMap(([name, types]) => [
    scans(name, `array:${types}/+ ${DIM} mask?:l segment?:l/+ exclusive?:l/0`),
    `${name}_scatter scatter array:${types}/+ base:${types}/+ mask?:l`,
  ]),
  ...LOGICAL_OPERATIONS.flatMap((name) => [
    scans(name, `mask:l/+ ${DIM} segment?:l/+ exclusive?:l/0`),
    `${name}_scatter scatter mask:l/+ base:${name === "count" ? "i" : "l"}/+`,
  ]),
  scans("copy", `array:*/+ ${DIM} segment?:l/+`),
  "copy_scatter scatter array:*/+ base:*/+ mask?:l",
  ...["iall", "iany", "iparity"].map((name) => `${name} reduction array:i/+ ${DIM} mask?:l`),
  `parity reduction mask:l/+ ${DIM}`,
  ...["sort", "grade"].flatMap((family) =>
    ["up", "down"].map((way) => `${family}_${way} ${family} array:irc/+ ${DIM}`),
  ),
].join("\n");

function functionsOf(table: string): Map<string, Signature> {
  return new Map(
    rowsOf(table).map(([name, family, ...words]) => [
      name,
      { family: family as Family, parameters: words.map(parseParameter) },
    ]),
  );
}

export const HPF_INTRINSICS = functionsOf(INTRINSIC_ROWS);
export const LIBRARY_FUNCTIONS = functionsOf(LIBRARY_ROWS);

const vectors = (keywords: string): string => keywords.replace(/\w+/g, "$&?!:i/1");

/** HPF 2.0 sections 7.7 and 12.2. */
const INQUIRY_ROWS = `
hpf_alignment alignee:* ${vectors("lb ub stride axis_map")} identity_map?!:l/0 dynamic?!:l/0 ncopies?!:i/0
hpf_template alignee:* template_rank?!:i/0 ${vectors("lb ub")} axis_type?!:c/1 axis_info?!:i/1 number_aligned?!:i/0 dynamic?!:l/0
hpf_distribution distributee:* axis_type?!:c/1 axis_info?!:i/1 processors_rank?!:i/0 ${vectors("processors_shape plb pub pstride low_shadow high_shadow")}
hpf_map_array array:*/+ template_dim:n/0 map_array!:i/1
hpf_number_mapped array:*/+ processors_dim:n/0 number_mapped!:i/1`;

export const INQUIRIES = new Map(rowsOf(INQUIRY_ROWS).map(([name, ...words]) => [name, words.map(parseParameter)]));
