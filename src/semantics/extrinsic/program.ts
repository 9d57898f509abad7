// The rules between extrinsic kinds that take the whole program to check (HPF 2.0 sections 6.3, 11.3 and 11.7).
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import type { Model, Procedure, Program, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { mapBodies } from "../../ir/walk";
import { checkTypeIsUnmapped, checkUnit } from "../declarations/extrinsic-checks";
import type { UnitStorage } from "../declarations/storage";
import { ModelGraph } from "./model-graph";
import { checkCommonBlocks } from "./common-blocks";
import { checkEntrance } from "./entrance";
import { isHandle, seenOf, titleOf } from "./kinds";
import { checkLibraryUse } from "./library-use";
import { definitionOf, type Site } from "../../ir/call-graph";

const isPureLocal = ({ pure, extrinsic }: Procedure): boolean => Boolean(pure) && extrinsic.model === "local";

function checkGlobalCall(site: Site, graph: ModelGraph, diagnostics: Diagnostics): void {
  const { callee, location, receiver } = site;
  const seen = seenOf(callee)!;
  const title = titleOf(seen);
  if (!callee.view && !seen.host) {
    const message = messages.extrinsicNeedsInterface(title);
    if (!isPureLocal(seen))
      return diagnostics.error(location, message, [{ location: seen.location, message: "it is defined here" }]);
    diagnostics.extension(location, message, "pure local without interface");
  }
  if (receiver)
    return graph.modelAt({ callee: receiver }, "global") === "global" ? checkEntrance(site, diagnostics) : undefined;
  if (seen.extrinsic.model !== "local" || !graph.isIterated(site)) return checkEntrance(site, diagnostics);
  if (seen.pure)
    diagnostics.extension(
      location,
      messages.pureLocalCallInIteration(title, site.inIteration),
      "pure local in iteration",
    );
  else diagnostics.error(location, messages.localCallInIteration(title, site.inIteration));
}

/** A call by code that runs on one processor, in the given model. */
function checkLoneCall(site: Site, model: Model, graph: ModelGraph, diagnostics: Diagnostics): void {
  const { caller, callee, location } = site;
  const seen = seenOf(callee)!;
  const definition = definitionOf(callee);
  const code = `${model.toUpperCase()} code`;
  const refusal = messages.callAcrossModels(code, titleOf(seen), seen.name);
  if (graph.modelAt(site, model) !== model) return diagnostics.error(location, refusal);
  if (graph.runsGlobally(caller) && seen.extrinsic.explicit && !seen.pure) {
    return diagnostics.error(location, messages.sharedCallerOfExtrinsic(caller.name, code, titleOf(seen)));
  }
  const handle = seen.dummies.find(isHandle);
  if (handle) {
    return diagnostics.error(location, messages.handleFromExtrinsicCode(handle.name, seen.name));
  }
  // What plain Fortran calls is plain Fortran of the same model, and so is what a FORTRAN interface names.
  const isHpf = caller.extrinsic.explicit && caller.extrinsic.language === "HPF" && seen.extrinsic.language === "HPF";
  if (!definition || definition.extrinsic.explicit || !isHpf) return;
  const mapsData = [...graph.reach([callee])].some((procedure) =>
    graph.namedBy(procedure).some(({ mapping }) => mapping),
  );
  const fault = messages.plainCallFromExtrinsicCode(code, seen.name);
  // A module's data is global code's, unless the main program is such that no global code runs.
  const hasGlobalCode = !graph.procedures.some(
    ({ kind, extrinsic }) => kind === "program" && extrinsic.model !== "global",
  );
  if (mapsData || (definition.host && !definition.pure && hasGlobalCode)) diagnostics.error(location, fault);
  else diagnostics.extension(location, fault, "plain procedure in extrinsic code");
}

/** A procedure that is passed must run in the model of the one that gets it. */
function checkPassedProcedure(site: Site, model: Model, graph: ModelGraph, diagnostics: Diagnostics): void {
  const { callee, receiver, location } = site;
  const [passed, taker] = [seenOf(callee)!, seenOf(receiver!)];
  const wanted = graph.modelAt({ callee: receiver! }, model);
  if (!taker || wanted === "global") return;
  if (graph.modelAt(site, model) !== wanted) {
    diagnostics.error(
      location,
      messages.procedurePassedAcrossModels(titleOf(passed), titleOf(taker), wanted === "serial"),
    );
  } else if (callee.dummy && model === "global" && passed.extrinsic.explicit) {
    diagnostics.error(location, messages.extrinsicDummyPassedOn(callee.dummy.name, titleOf(taker)));
  }
}

/** Between global procedures, the kind is one of the characteristics in which an actual procedure must match its dummy. */
function checkProcedureActuals({ callee, args, location }: Site, graph: ModelGraph, diagnostics: Diagnostics): void {
  args.forEach((arg, position) => {
    const passed = arg?.kind === "procedure" ? seenOf(arg.callee) : undefined;
    const dummy = (definitionOf(callee) ?? seenOf(callee))?.dummies[position];
    if (!passed || !dummy?.procedure) return;
    const { view } = dummy.procedure;
    const model = view?.extrinsic.model ?? "global";
    if (model === passed.extrinsic.model) return;
    // A dummy with no interface says nothing of its kind until it is called, and a PURE LOCAL procedure needs none.
    if (!view && (isPureLocal(passed) || !graph.sites.some((site) => site.callee.dummy === dummy && !site.receiver)))
      return;
    diagnostics.error(location, messages.actualProcedureOfOtherKind(titleOf(passed), dummy.name, model), [
      { location: dummy.location, message: `'${dummy.spelling}' is declared here` },
    ]);
  });
}

function withoutRemaps(body: Statement[]): Statement[] {
  return body.filter(({ kind }) => kind !== "remap").map((statement) => mapBodies(statement, withoutRemaps));
}

/** Plain Fortran that runs on one processor has no mapped data (section 11.5). */
function ignoreDirectives(
  procedure: Procedure,
  named: Variable[],
  isGlobalData: (variable: Variable) => boolean,
  diagnostics: Diagnostics,
): void {
  const mapped = named.filter(({ mapping }) => mapping);
  for (const variable of mapped) {
    const { name, mapping } = variable;
    if (isGlobalData(variable)) {
      diagnostics.error(procedure.location, messages.mappedDataOutOfReach(procedure.name, name), [
        { location: mapping!.location, message: "it is mapped here" },
      ]);
      continue;
    }
    diagnostics.warning(mapping!.location, messages.mappingIgnoredOnOneProcessor(name), "directive in extrinsic code");
    variable.mapping = undefined;
  }
  if (mapped.length > 0) procedure.body = withoutRemaps(procedure.body);
}

export function checkExtrinsicProgram(program: Program, storage: UnitStorage[], diagnostics: Diagnostics): void {
  const graph = new ModelGraph(program);
  for (const unit of [...program.modules, ...graph.procedures]) checkUnit(unit, diagnostics);
  checkCommonBlocks(program, storage, diagnostics);
  checkLibraryUse(graph, diagnostics);
  for (const site of graph.sites) {
    const seen = seenOf(site.callee);
    if (!seen) continue;

    for (const model of graph.modelsOf(site.caller)) {
      if (site.receiver) checkPassedProcedure(site, model, graph, diagnostics);
      if (model !== "global") checkLoneCall(site, model, graph, diagnostics);
      else if (seen.extrinsic.model !== "global") checkGlobalCall(site, graph, diagnostics);
      else checkProcedureActuals(site, graph, diagnostics);
    }
  }
  const plain = graph.procedures.filter((procedure) => !procedure.extrinsic.explicit && graph.runsAlone(procedure));
  for (const variable of plain.flatMap(graph.namedBy)) checkTypeIsUnmapped(variable, diagnostics);
  if (plain.length === 0 || diagnostics.hasErrors) return;
  const isGlobalData = graph.globalDataTest();
  for (const procedure of plain) ignoreDirectives(procedure, graph.namedBy(procedure), isGlobalData, diagnostics);
}
