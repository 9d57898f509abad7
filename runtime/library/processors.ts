// The system inquiries (HPF 2.0 sections 7.2 and 12.1). The machine is a vector of processors.
import { activeProcessors } from "../distribution/on";
import type { FortranArray } from "../fortran/array";
import { arrayOf } from "../fortran/constructors";
import { INTEGER4 } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { axisOf } from "./operands";

export const activeNumProcs = (dim = 1): number => [activeProcessors().length][axisOf(dim, 1)];
export const processorsShape = (): FortranArray<number> => arrayOf(INTEGER4, [machine.size]);
export const activeProcsShape = (): FortranArray<number> => arrayOf(INTEGER4, [activeNumProcs()]);
