// The passes over the global IR, in order. Each one's file shows what it does; this list holds their contracts.
import { allocatedPointers } from "../analysis/allocated-pointers";
import { Effects } from "../analysis/effects";
import { ElementLiveness } from "../analysis/element-liveness";
import { type Diagnostics, workingAt } from "../base/diagnostics";
import type { CompileOptions } from "../base/options";
import { isOn, type Pass, type Stage } from "../base/passes";
import type { ForeignProcedure } from "../ir/foreign";
import { printProgram } from "../ir/print";
import type { Procedure, Program } from "../ir/program";
import { type Property, verifyProgram } from "../ir/verify";
import { allProcedures } from "../ir/walk";
import { findAllocatedBounds } from "./allocated-bounds";
import { annotateLoops } from "./annotate-loops";
import { useCharacterCodes } from "./character-codes";
import { addChecks } from "./checks";
import { bindDummyProcedures } from "./dummy-procedures";
import { addGates } from "./extrinsic-gates";
import { guardGates } from "./extrinsic-guards";
import { warnOfReplicatingWrappers } from "./extrinsic-wrappers";
import { keepRawBits } from "./exact-copies";
import { structureGotos } from "./gotos";
import { watchIndependence } from "./independence";
import { inferMappings } from "./inferred-mappings";
import { lightenLoops } from "./inner-loops";
import { lowerIoLists } from "./io-lists";
import { lightenLocalArrays } from "./local-arrays";
import { shortenIndices } from "./long-indices";
import { mergeNests } from "./merge-nests";
import { partitionLoops } from "./partition";
import { shareShadows } from "./partition/shadows";
import { refuseLastingPointers } from "./partition/target-dummies";
import { placeLoops } from "./placement";
import { aimPointees } from "./pointees";
import { splitRecords } from "./records";
import { lightenRemappings } from "./remapping";
import type { Remark } from "./remarks";
import { scalarize } from "./scalarize";
import { sectionsForSequences } from "./sequences";
import { outlineSpecifications } from "./specifications";
import { automateWorkArrays } from "./work-arrays";
import { findWorkSpace } from "./work-space";

/** The analyses of the whole program that are kept from pass to pass. */
interface Analyses {
  effects?: Effects;
}

/** A program on its way through the passes, with what they find out. */
export class Lowering {
  readonly remarks: Remark[] = [];
  foreign: ForeignProcedure[] = [];
  private readonly analyses: Analyses = {};

  constructor(
    readonly program: Program,
    readonly options: CompileOptions,
    readonly diagnostics: Diagnostics,
    readonly progress?: (step: string) => void,
  ) {}

  get procedures(): Procedure[] {
    return allProcedures(this.program);
  }

  get effects(): Effects {
    return (this.analyses.effects ??= new Effects(this.program));
  }

  readonly isOn = (name: string): boolean => isOn(this.options, name);

  forgetAnalyses(preserved: (keyof Analyses)[]): void {
    for (const name of Object.keys(this.analyses) as (keyof Analyses)[])
      if (!preserved.includes(name)) delete this.analyses[name];
  }
}

interface GlobalPass extends Pass<Lowering> {
  needs?: Property[];
  ensures?: Property[];
  /** The analyses that are still true after it. Any other is worked out again when it is next asked for. */
  preserves?: (keyof Analyses)[];
}

function inEachProcedure(action: (procedure: Procedure, lowering: Lowering) => void): GlobalPass["run"] {
  return (lowering) => {
    for (const procedure of lowering.procedures) workingAt(procedure.location, () => action(procedure, lowering));
  };
}

function partition(lowering: Lowering, splitsLoops: boolean): void {
  const { procedures, effects, diagnostics, remarks, isOn, progress } = lowering;
  for (const [k, procedure] of procedures.entries()) {
    progress?.(`partitioning procedure ${k + 1} of ${procedures.length}`);
    refuseLastingPointers(procedure, effects, diagnostics);
    workingAt(procedure.location, () =>
      partitionLoops(procedure, { effects, diagnostics, remarks, isOn, splitsLoops }),
    );
  }
}

const elementLiveness = ({ program, effects, options }: Lowering): ElementLiveness =>
  new ElementLiveness(program, effects, Boolean(program.main) && !options.library);

const withChecks = ({ runtimeChecks }: CompileOptions): boolean => Boolean(runtimeChecks);
/** The checks speak of variables, subscripts and dimensions as the source has them. */
const withoutChecks = ({ runtimeChecks }: CompileOptions): boolean => !runtimeChecks;

const PASSES: GlobalPass[] = [
  // It changes nothing, so that the IR can be printed and verified as semantics left it.
  { name: "semantics", run: () => {} },
  {
    name: "dummy-procedures",
    optional: true,
    run({ program, options }) {
      // Without a main program or a list of exports, the callers are not all in sight.
      if (program.main || options.library) bindDummyProcedures(program);
    },
  },
  {
    name: "extrinsic-gates",
    ensures: ["gated"],
    run(lowering) {
      lowering.foreign = addGates(lowering.program, lowering.options, lowering.diagnostics);
    },
  },
  { name: "gotos", ensures: ["structured"], run: inEachProcedure(structureGotos) },
  { name: "pointees", needs: ["structured"], run: ({ program }) => aimPointees(program) },
  {
    name: "records",
    optional: true,
    applies: withoutChecks,
    needs: ["gated", "structured"],
    run: ({ program }) => splitRecords(program),
  },
  {
    name: "io-lists",
    switches: ["point-records"],
    needs: ["structured"],
    ensures: ["plain-io-lists"],
    run: inEachProcedure(lowerIoLists),
  },
  {
    name: "work-arrays",
    optional: true,
    applies: withoutChecks,
    needs: ["structured"],
    run: ({ procedures }) => automateWorkArrays(procedures),
  },
  { name: "allocated-bounds", optional: true, run: ({ procedures }) => findAllocatedBounds(procedures) },
  {
    name: "allocated-pointers",
    optional: true,
    run({ program, procedures, options }) {
      if (program.main && !options.library) for (const one of allocatedPointers(procedures)) one.isOnlyAllocated = true;
    },
  },
  {
    name: "inferred-mappings",
    needs: ["gated"],
    ensures: ["mapped"],
    run({ procedures, diagnostics }) {
      inferMappings(procedures);
      warnOfReplicatingWrappers(procedures, diagnostics);
    },
  },
  { name: "specifications", needs: ["mapped"], run: inEachProcedure(outlineSpecifications) },
  { name: "sequences", optional: "essential", needs: ["mapped"], run: inEachProcedure(sectionsForSequences) },
  {
    name: "long-indices",
    optional: true,
    applies: withoutChecks,
    needs: ["structured"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects }) => shortenIndices(procedure, effects)),
  },
  {
    name: "placement",
    needs: ["structured", "mapped"],
    ensures: ["placed"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects, diagnostics }) => placeLoops(procedure, effects, diagnostics)),
  },
  {
    name: "checks",
    applies: withChecks,
    needs: ["plain-io-lists"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects }) => addChecks(procedure, effects)),
  },
  {
    name: "scalarize",
    switches: ["fusion", "small-temporaries", "overlap-tests", "fewer-results"],
    needs: ["structured", "plain-io-lists", "mapped"],
    ensures: ["scalarized"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects, diagnostics, options, isOn }) => {
      // A subscript is to be checked against the array, and not against a copy of part of it.
      const isAllowed = (name: string): boolean =>
        isOn(name) && (name !== "small-temporaries" || withoutChecks(options));
      scalarize(procedure, effects, diagnostics, isAllowed);
    }),
  },
  { name: "exact-copies", needs: ["scalarized"], preserves: ["effects"], run: ({ program }) => keepRawBits(program) },
  {
    name: "independence-checks",
    applies: withChecks,
    needs: ["scalarized"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects }) => watchIndependence(procedure, effects)),
  },
  {
    name: "remappings",
    optional: true,
    switches: ["dead-values", "kept-copies"],
    applies: withoutChecks,
    needs: ["scalarized"],
    preserves: ["effects"],
    run: (lowering) =>
      lightenRemappings(lowering.procedures, lowering.effects, elementLiveness(lowering), lowering.isOn),
  },
  {
    name: "work-space",
    optional: true,
    applies: withoutChecks,
    needs: ["scalarized"],
    preserves: ["effects"],
    run: (lowering) => findWorkSpace(lowering.procedures, lowering.effects, elementLiveness(lowering)),
  },
  {
    name: "extrinsic-guards",
    optional: true,
    applies: withoutChecks,
    needs: ["gated", "scalarized"],
    preserves: ["effects"],
    run: ({ procedures, effects }) => guardGates(procedures, effects),
  },
  {
    name: "local-arrays",
    optional: true,
    switches: ["unset-arrays", "late-declarations"],
    applies: withoutChecks,
    needs: ["scalarized"],
    preserves: ["effects"],
    run: (lowering) =>
      lightenLocalArrays(lowering.procedures, lowering.effects, elementLiveness(lowering), lowering.isOn),
  },
  {
    name: "partition",
    optional: "essential",
    switches: [
      "inspectors",
      "kept-operands",
      "pipelines",
      "run-time-shifts",
      "separate-sections",
      "whole-arrays",
      "batched-reductions",
      "owner-computes",
      "on-demand",
    ],
    needs: ["placed", "scalarized"],
    ensures: ["partitioned"],
    preserves: ["effects"],
    run: (lowering) => partition(lowering, true),
    otherwise: (lowering) => partition(lowering, false),
  },
  {
    name: "merge-nests",
    optional: true,
    switches: ["fetched-elements"],
    needs: ["partitioned"],
    preserves: ["effects"],
    run: ({ procedures, effects, remarks, isOn }) => mergeNests(procedures, effects, remarks, isOn),
  },
  {
    name: "inner-loops",
    optional: true,
    needs: ["partitioned"],
    preserves: ["effects"],
    run: inEachProcedure((procedure, { effects }) => {
      procedure.body = lightenLoops(procedure.body, effects);
    }),
  },
  {
    name: "shadows",
    needs: ["partitioned"],
    preserves: ["effects"],
    run: ({ procedures }) => shareShadows(procedures),
  },
  {
    name: "character-codes",
    optional: true,
    applies: withoutChecks,
    needs: ["partitioned"],
    preserves: ["effects"],
    run: ({ procedures, effects }) => useCharacterCodes(procedures, effects),
  },
  {
    name: "annotate-loops",
    optional: true,
    needs: ["partitioned"],
    preserves: ["effects"],
    run: ({ program, effects }) => annotateLoops(program, effects),
  },
];

export const GLOBAL_STAGE: Stage<Lowering, GlobalPass> = {
  passes: PASSES,
  print: ({ program }) => printProgram(program),
  verify({ program, diagnostics }, properties) {
    // A statement that was refused has been left out, with whatever it declared.
    if (!diagnostics.hasErrors) verifyProgram(program, properties);
  },
  after: ({ preserves = [] }, lowering) => lowering.forgetAnalyses(preserves),
};
