// ENCODE and DECODE, which edit to and from a buffer of any type, as records of a given length.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { binary, int, isDesignator, refer } from "../../ir/build";
import type { Designator, Expr, Index } from "../../ir/expressions";
import type { Io, Statement } from "../../ir/statements";
import { INTEGER, isNumeric } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeScalar, analyzeVariable, convertTo, plainValue } from "../expressions";
import { builtInReference } from "../expressions/built-ins";
import { characters } from "../expressions/conversion";
import { fold } from "../expressions/folding";
import type { Scope } from "../scope";

const wordOf = ({ operation }: Pick<Io, "operation">): string => (operation === "write" ? "ENCODE" : "DECODE");

/** The control list of the READ or WRITE that does the editing. Its unit is `*`, since the buffer takes that place. */
export function controlWithoutBuffer(source: ast.StatementOf<"io">): ast.Argument[] {
  const { control, location } = source;
  const [, format, , ...others] = control;
  if (control.length < 3 || control.some(({ keyword }, k) => Boolean(keyword) !== k >= 3))
    throw new CompileError(location, messages.encodeControl(wordOf(source)));
  const other = others.find(({ keyword }) => !["iostat", "iomsg", "err", "end"].includes(keyword!));
  if (other) throw new CompileError(location, messages.unknownSpecifier(wordOf(source), other.keyword!, ""));
  return [{ value: { kind: "star", location } }, format, ...others];
}

/** Adds the specifiers `buffer`, `length` and `skipped` to the statement, and returns all that stands for it. */
export function withBuffer(scope: Scope, io: Io, [count, , written]: ast.Argument[]): Statement[] {
  const { location } = io;
  const encodes = io.operation === "write";
  const apply = (name: string, ...args: Expr[]): Expr =>
    builtInReference(
      scope,
      name,
      args.map((value) => ({ value })),
      location,
    );
  const assign = (target: Designator, value: Expr): Statement => ({ kind: "assign", location, target, value });
  const use = (buffer: Designator): void => void ((encodes ? io.outputs : io.inputs).buffer = buffer);
  const elementsBefore = ({ base, subscripts }: Index): Expr =>
    (subscripts as Expr[])
      .map((subscript, axis) =>
        binary("-", convertTo(subscript, INTEGER, location), apply("lbound", base, int(axis + 1))),
      )
      .reduceRight((later, offset, axis) =>
        binary("+", offset, binary("*", apply("size", base, int(axis + 1)), later)),
      );

  const buffer = (encodes ? analyzeVariable : analyzeExpression)(scope, plainValue(written));
  if (!isDesignator(buffer) || buffer.type.base === "derived")
    throw new CompileError(written.value.location, messages.encodeBuffer(wordOf(io)));
  io.inputs.length = analyzeScalar(scope, plainValue(count), INTEGER);
  if (buffer.kind === "index" && buffer.rank === 0) {
    // The characters run on from the element that is named.
    use(buffer.base);
    io.inputs.skipped = fold(elementsBefore(buffer), location);
  } else if (buffer.rank === 0 && isNumeric(buffer.type)) {
    const bytes = buffer.type.kind * (buffer.type.base === "complex" ? 2 : 1);
    const text = refer(scope.addLocal("bufferText", characters(bytes), location));
    use(text);
    const back = encodes ? [assign(buffer, apply("transfer", text, buffer))] : [];
    return [assign(text, apply("transfer", buffer, text)), io, ...back];
  } else use(buffer);
  return [io];
}
