// What lowering decided about each loop and statement, for `hpf2ts explain`.
import type { Location } from "../base/diagnostics";

export interface Remark {
  location: Location;
  kind: "parallel" | "serial" | "communication";
  message: string;
}
