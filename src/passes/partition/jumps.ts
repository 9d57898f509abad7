// No jump can leave the body of a nest, which is a function. It notes where it was going, and is made after the nest:
//     DO i: IF (c) RETURN   =>   DO i: IF (c) { exitTaken = 1; EXIT };  IF (exitTaken == 1) RETURN
import { binary, int } from "../../ir/build";
import type { VariableRef } from "../../ir/expressions";
import type { Do, Statement } from "../../ir/statements";
import { someStatement } from "../../ir/walk";
import { Emitter } from "../emitter";

export class Jumps {
  readonly after: Emitter;
  private taken?: VariableRef;

  constructor(
    private readonly nest: Do,
    private readonly before: Emitter,
  ) {
    this.after = new Emitter(nest.location);
  }

  leaves(jump: Statement): boolean {
    if (jump.kind !== "exit" && jump.kind !== "cycle") return jump.kind === "return";
    const isTarget = (s: Statement): boolean =>
      (s.kind === "do" || s.kind === "while" || s.kind === "block") && s.target === jump.target;
    return !someStatement([this.nest], isTarget);
  }

  /** What takes the place of a jump that `leaves`. */
  deferred(jump: Statement): Statement[] {
    const { location, comments } = jump;
    const [taken, number] = [
      (this.taken ??= this.before.bind("exitTaken", int(0))),
      int(this.after.statements.length + 1),
    ];
    this.after.when(binary("==", taken, number), [{ ...jump, comments: undefined }]);
    return [
      { kind: "assign", location, comments, target: taken, value: number },
      { kind: "exit", location, target: this.nest.target },
    ];
  }
}
