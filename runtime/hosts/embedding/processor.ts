// A processor's side of a library: it turns requests into calls, and their results into replies.
import { parentPort } from "node:worker_threads";
import { gathered } from "../../distribution/arguments";
import { assignArray } from "../../distribution/copy";
import type { AnyArray } from "../../distribution/distributed-array";
import { temporary } from "../../fortran/allocation";
import type { FortranArray, Ref } from "../../fortran/array";
import { Complex } from "../../fortran/complex";
import * as types from "../../fortran/elements";
import { enterScope, leaveScope } from "../../fortran/scope";
import { closeAll, flushAll } from "../../io/files/units";
import { ordersFor } from "../node/crew";
import { becomeProcessor, notify, threadTransport } from "../node/processor";
import { asProgramText } from "../../parallel/host";
import { machine } from "../../parallel/machine";
import type { Call, Passed, Reply, Request } from "./arguments";
import { allowCapture } from "./capture";
import type { FortranType } from "../../fortran/signatures";
import type { ComplexNumber } from "../../fortran/signatures";
import type { Shaped } from "../../fortran/signatures";
import type { TypedArray } from "../../fortran/signatures";

const NUMERIC = Object.values(types).filter((type) => typeof type === "object") as types.ElementType<unknown>[];

const elementType = ({ base, kind }: FortranType): types.ElementType<unknown> =>
  NUMERIC.find((type) => type.category === base && type.kind === kind)!;

function scalarIn({ base, kind = 0, value }: Passed): unknown {
  const round = kind === 4 ? Math.fround : Number;
  if (base === "character") return asProgramText((value as string | undefined) ?? "").padEnd(kind);
  if (value === undefined) return elementType({ base, kind }).create();
  if (base === "complex") return new Complex(round((value as ComplexNumber).re), round((value as ComplexNumber).im));
  return base === "real" ? round(value as number) : value;
}

function scalarOut(value: unknown): unknown {
  if (typeof value === "string") return Buffer.from(value.replace(/ +$/, ""), "latin1").toString();
  return value instanceof Complex ? { re: value.re, im: value.im } : value;
}

function argumentIn(passed: Passed): unknown {
  if (passed.value === undefined && passed.intent !== "out") return undefined;
  if (!passed.rank) return passed.byReference ? { value: scalarIn(passed) } : scalarIn(passed);
  const { data, shape } = passed.value as Shaped<Float64Array>;
  const array = temporary(elementType(passed), ...shape);
  array.numbers.set(data, array.start);
  return array;
}

function arrayOut(array: FortranArray<unknown>): Shaped<TypedArray> {
  let compact = array;
  if (!array.isContiguous) assignArray((compact = temporary(array.type, ...array.shape)), array);
  const data = compact.numbers.slice(compact.start, compact.start + compact.size * compact.type.slots);
  return { data: data as TypedArray, shape: array.shape };
}

/** Only processor 0 replies: all have the same values. */
function answer(procedure: (...args: unknown[]) => unknown, { args, result }: Request): Reply | undefined {
  const scope = enterScope();
  const actuals = args.map(argumentIn);
  const returned = procedure(...actuals);
  const value = result?.rank ? gathered(returned as AnyArray<unknown>, false) : returned;
  const reply = (): Reply => ({
    defined: args.map(({ intent, rank, byReference }, position) => {
      const actual = actuals[position];
      if (intent === "in" || actual === undefined) return undefined;
      return rank
        ? arrayOut(actual as FortranArray<unknown>)
        : scalarOut(byReference ? (actual as Ref<unknown>).value : actual);
    }),
    result: result?.rank ? arrayOut(value as FortranArray<unknown>) : scalarOut(value),
  });
  const answered = machine.rank === 0 ? reply() : undefined;
  leaveScope(scope);
  return answered;
}

export async function serve(url: string, load: () => Promise<Record<string, unknown>>): Promise<void> {
  const orders = ordersFor(url);
  if (!orders) throw new Error("this folder is a library: import its index.js");
  const transport = threadTransport(orders);
  const run = becomeProcessor(orders, orders.rank, orders.size, transport);
  const step = async (action: () => unknown, tidy: () => void): Promise<void> => {
    let value: unknown;
    notify({ kind: "started" });
    const report = await run(async () => (value = await action()), tidy);
    transport.end();
    notify({ kind: "report", report: { ...report, value } });
  };
  let procedures: Record<string, unknown> = {};
  let isCapturing = false;
  allowCapture(() => isCapturing);
  parentPort!.on("message", ({ request, capturesOutput }: Call) => {
    isCapturing = capturesOutput;
    if (request) void step(() => answer(procedures[request.procedure] as () => unknown, request), flushAll);
    else void step(() => {}, closeAll);
  });
  await step(async () => void (procedures = await load()), flushAll);
}
