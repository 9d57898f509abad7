// COMMON is separate for each extrinsic kind (HPF 2.0 section 6.3.1.3).
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Model, Module, Procedure, Program, Variable } from "../../ir/program";
import type { UnitStorage } from "../declarations/storage";

const isPureLocal = (unit: Procedure | Module | undefined): boolean =>
  unit !== undefined && unit.kind !== "module" && Boolean(unit.pure) && unit.extrinsic.model === "local";

/**
 * Under a LOCAL or SERIAL main program no global code runs, so a unit with no prefix has the main program's blocks.
 * A PURE LOCAL procedure sees its processor's copy of a global block, unless other LOCAL code has one of that name.
 */
export function commonModel(unit: Procedure | Module, block: string, all: UnitStorage[]): Model {
  const mainModel = all.find((other) => other.unit.kind === "program")?.unit.extrinsic.model ?? "global";
  if (mainModel !== "global" && (!unit.extrinsic.explicit || unit.extrinsic.model === mainModel)) return mainModel;
  if (!isPureLocal(unit)) return unit.extrinsic.model;
  const isLocalBlock = all.some(
    (other) =>
      other.unit.extrinsic.model === "local" &&
      !isPureLocal(other.unit) &&
      other.commons.some(({ name }) => name === block),
  );
  return isLocalBlock ? "local" : "global";
}

export function checkCommonBlocks(program: Program, units: UnitStorage[], diagnostics: Diagnostics): void {
  const statementOf = (member: Variable): Location =>
    units.flatMap(({ commons }) => commons).find(({ members }) => members.includes(member))?.location ??
    member.location;
  const blocks = program.blocks.filter(({ common, members }) => common && members.length > 0);
  const title = (name: string, member: Variable): string =>
    name ? `COMMON '${name}'` : `blank COMMON, which holds '${member.name}',`;
  const message = (name: string, member: Variable): Message => messages.commonAcrossExtrinsicKinds(title(name, member));
  for (const { name, members, model } of blocks) {
    const [first] = blocks.find((other) => other.name === name)!.members;
    if (first !== members[0])
      diagnostics.error(statementOf(members[0]), message(name, members[0]), [
        { location: statementOf(first), message: "also here" },
      ]);
    const plain = members.find(({ owner }) => owner?.extrinsic.model === "global");
    const guest = members.find(({ owner }) => owner && owner.extrinsic.model !== "global");
    if (!plain || !guest) continue;
    if (model === "global")
      diagnostics.extension(statementOf(guest), message(name, guest), "pure local with global data");
    else
      diagnostics.extension(
        statementOf(plain),
        messages.unitTakesMainModel(`'${plain.owner!.name}'`, model),
        "plain procedure in extrinsic code",
      );
  }
}
