// Which model may use which library procedure (HPF 2.0 section 11.7).
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import { exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import type { ModelGraph } from "./model-graph";

import { seenOf } from "./kinds";
import { inquiredName, isLocalLibrary, MAPPING_INQUIRIES } from "./local-library";
import { definitionOf, withSpecifications } from "../../ir/call-graph";

interface LibraryUse {
  /** As the program would write it. */
  name: string;
  location: Location;
  /** The dummy whose global actual it asks about. */
  dummy?: string;
}

function libraryUses(procedure: Procedure): LibraryUse[] {
  const uses: LibraryUse[] = [];
  forEachStatement(withSpecifications(procedure), (statement) => {
    const add = ({ name, args }: { name: string; args: (Expr | undefined)[] }): void => {
      const dummy = inquiredName(args[0]);
      uses.push({ name: dummy ? name.replace(/^hpf_/, "global_") : name, location: statement.location, dummy });
    };
    if (statement.kind === "intrinsicCall") add(statement);
    for (const expr of exprsOf(statement)) forEachExpr(expr, (inner) => inner.kind === "intrinsic" && add(inner));
  });
  return uses;
}

/** The inquiries of a procedure, and of those that it contains, about its global actuals. */
export function inquiriesOf(procedure: Procedure): LibraryUse[] {
  return [procedure, ...procedure.contains].flatMap(libraryUses).filter(({ dummy }) => dummy);
}

function useFault(name: string, procedure: Procedure, graph: ModelGraph): Message | undefined {
  const models = graph.modelsOf(procedure);
  if (models.includes("serial") && MAPPING_INQUIRIES.includes(name)) {
    return messages.mappingInquiryInSerialCode(name);
  }
  if (name === "hpf_subgrid_info") {
    if (!graph.runsAlone(procedure)) return undefined;
    return messages.globalInquiryInLocalCode(name);
  }
  const other = models.find((model) => model !== "local");
  if (!other || !isLocalLibrary(name)) return undefined;
  return messages.localLibraryOutsideLocalCode(name, procedure.name, other, other === "serial");
}

export function checkLibraryUse(graph: ModelGraph, diagnostics: Diagnostics): void {
  for (const procedure of graph.procedures.filter((candidate) => !graph.unused.has(candidate))) {
    for (const { name, location } of libraryUses(procedure)) {
      const fault = useFault(name, procedure, graph);
      if (fault) diagnostics.error(location, fault);
    }
  }
  for (const site of graph.sites) {
    const target = definitionOf(site.callee);
    const isLocal = target && graph.modelsOf(target).includes("local");
    const isPassedOn = site.receiver
      ? graph.modelAt({ callee: site.receiver }, "global") !== "global"
      : graph.isIterated(site);
    if (!isLocal || (target.host && target.host.kind !== "module") || !(graph.runsAlone(site.caller) || isPassedOn))
      continue;
    const [inquiry] = inquiriesOf(target);
    if (!inquiry) continue;
    diagnostics.error(
      inquiry.location,
      messages.globalActualUnknown(inquiry.name, inquiry.dummy, seenOf(site.callee)!.name),
      [{ location: site.location, message: "it is called here" }],
    );
  }
}
