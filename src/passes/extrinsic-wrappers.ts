// A dummy with no directive may be replicated (see inferred-mappings.ts). That changes no result of global code, but a
// LOCAL procedure beneath it then gets the whole array on every processor, where its author expected parts.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import { isMapped, rootOf } from "../ir/build";
import { CallGraph, callsOf } from "../ir/call-graph";
import type { Procedure, Variable } from "../ir/program";

export function warnOfReplicatingWrappers(procedures: Procedure[], diagnostics: Diagnostics): void {
  /** The dummies whose mapping a LOCAL procedure sees, with that procedure. */
  const exposed = new Map<Variable, Procedure>();
  for (const { gate, body, dummies } of procedures) {
    const view = gate && body.flatMap(callsOf).find(({ callee }) => callee.view)?.callee.view;
    if (view?.extrinsic.model !== "local") continue;
    for (const dummy of dummies) if (dummy.mapping?.placement.kind === "inherit") exposed.set(dummy, view);
  }
  if (exposed.size === 0) return;
  const graph = new CallGraph(procedures);
  for (const [dummy, local] of exposed) {
    const owner = dummy.owner as Procedure;
    const uses = graph.callsTo(owner).flatMap(({ args, location }) => {
      const actual = args[owner.dummies.indexOf(dummy)];
      return actual ? { actual, location, root: rootOf(actual) } : [];
    });
    for (const { root } of uses) {
      const passesMappingOn = !root?.mapping || root.mapping.placement.kind === "inherit";
      if (root?.storage.class === "dummy" && passesMappingOn && !exposed.has(root)) exposed.set(root, local);
    }
    if (dummy.mapping || !uses.some(({ actual }) => isMapped(actual))) continue;
    const plain = uses.find(({ actual }) => !isMapped(actual));
    const passed = plain?.root ? `the unmapped '${plain.root.spelling}'` : "an unmapped array";
    const cause = plain ? ` and ${plain.location.file.path}:${plain.location.line} passes ${passed}` : "";
    diagnostics.warning(
      dummy.location,
      messages.wrapperReplicatesArray(dummy.spelling, owner.spelling, cause, local.spelling),
    );
  }
}
