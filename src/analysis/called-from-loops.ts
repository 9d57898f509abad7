// The procedures that may run many times.
import type { Procedure } from "../ir/program";
import type { Statement } from "../ir/statements";
import { bodiesOf } from "../ir/walk";
import { callsOf } from "./effects";

export function calledFromLoops(procedures: Procedure[]): Set<Procedure> {
  const called = new Set<Procedure>();
  const visit = (body: Statement[], inLoop: boolean): void => {
    for (const s of body) {
      const repeats = inLoop || ["do", "while", "forall", "where"].includes(s.kind);
      for (const { callee } of callsOf(s))
        if (callee.procedure && (repeats || callee.procedure.elemental)) called.add(callee.procedure);
      for (const inner of bodiesOf(s)) visit(inner, repeats);
    }
  };
  for (const { body } of procedures) visit(body, false);
  for (const { body } of called) visit(body, true);
  return called;
}
