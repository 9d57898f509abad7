// Prints a scope, which frees its temporaries and copies arguments back as it ends.
import type { Statement } from "../../spmd/ir";
import { isNumeric, jumpsOut, type StatementOf } from "../../spmd/walk";
import { commentLines } from "./module-text";
import { marked } from "./source-marks";
import type { StatementPrinter } from "./statements";

/** A scope as statements before and after its body. */
export interface OpenScope {
  opening: string;
  body: Statement[];
  /** For when the body has been printed. */
  closing(): string;
  /** The body stands in `try`, since control may leave it early. */
  isBraced: boolean;
}

/** The end of a scope cannot change what such a statement returns. */
const returnsScalar = (s: Statement | undefined): boolean =>
  s?.kind === "return" &&
  s.value !== undefined &&
  isNumeric(s.value.type) &&
  ["variable", "literal"].includes(s.value.kind);

export function openScope(printer: StatementPrinter, scope: StatementOf<"scope">, opensBlock: boolean): OpenScope {
  const body = [...scope.body];
  const isStraight = !jumpsOut(returnsScalar(body.at(-1)) ? body.slice(0, -1) : body);
  const after = isStraight && returnsScalar(body.at(-1)) ? body.splice(-1) : [];
  // A comment that ends the body speaks of the scope's end.
  const farewell = body.at(-1)?.kind === "nothing" ? commentLines(body.pop()!.comments) : [];
  const mark = printer.names.fresh("scope");
  // The comment on a function's first statement goes above the opening.
  const heading = opensBlock && !scope.comments?.length ? body[0]?.comments : undefined;
  if (heading) body[0] = { ...body[0], comments: undefined };
  const comments = commentLines(heading ?? scope.comments);
  const enter = marked(scope.location, `const ${mark} = hpf.enterScope();`);
  const leave = [...farewell, marked(scope.location, `hpf.leaveScope(${mark});`)];
  const opening = [...(comments.length > 0 && !opensBlock ? [""] : []), ...comments, enter];
  if (!isStraight)
    return {
      opening: [...opening, "try {"].join("\n"),
      body,
      closing: () => ["} finally {", ...leave, "}"].join("\n"),
      isBraced: true,
    };
  const closing = (): string =>
    [...(farewell.length > 0 ? [""] : []), ...leave, ...(after.length > 0 ? [printer.lines(after, false)] : [])].join(
      "\n",
    );
  return { opening: opening.join("\n"), body, closing, isBraced: false };
}

/** A scope among other statements. A closure would slow the variables of a hot procedure. */
export function printScope(printer: StatementPrinter, scope: StatementOf<"scope">): string {
  if (!printer.isHot && !jumpsOut(scope.body)) return `hpf.scoped(${printer.lambda([], scope.body)});`;
  const { opening, body, closing, isBraced } = openScope(printer, { ...scope, comments: undefined }, false);
  const text = isBraced ? printer.names.within(() => printer.lines(body)) : printer.lines(body, false);
  return [opening, text, closing()].join("\n");
}
