import fs from "node:fs";
import os from "node:os";
import { usableCores } from "../../parallel/cores";

export const coreCount = (): number => usableCores(os.availableParallelism(), (file) => fs.readFileSync(file, "utf8"));
