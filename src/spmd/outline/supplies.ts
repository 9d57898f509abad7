// Makes each module tell the runtime which of its procedures and lasting data the twins need.
//
//   let total = box(0)   =>   let total = hpf.heapRef(hpf.REAL8, 0); ...; hpf.supply(0, [total, report])
//
// Needs the twins to have been chosen. Ensures that whatever a twin names outside itself has a number, and that a scalar
// which it addresses lies in the heap.
import { evaluate, integer, lambda, list, runtime, VOID } from "../build";
import type { Expr, Module, Procedure, RecordType, Statement, Variable } from "../ir";
import { constantValueOf, pathTo, wholeRecordsIn } from "../components";
import { elementOf, holdsStrings, isSource, keyOf, rootOf } from "../paths";
import { isExpr, kernelsIn, proceduresIn, type StatementOf, walk, wholeOf } from "../walk";
import { elementTypeName } from "../../ir/runtime";
import { calleeOf } from "../call-graph";

/** TypeScript reads all of a string in the heap to get at any of it, so a longer one is not put there. */
const LONGEST_IN_HEAP = 256;

export const isAside = ({ kernel, twin }: Procedure): boolean => kernel !== undefined && !twin;

/** Whether the path leads to the same thing throughout the run. */
export function isFixed(path: Expr): boolean {
  return path.kind === "variable" && !path.variable.mutable && ["array", "ref"].includes(path.type.base);
}

function symbolOf(statement: Statement): Variable | Procedure | RecordType | undefined {
  if (statement.kind === "record") return statement.record;
  return statement.kind === "let"
    ? statement.variable
    : statement.kind === "procedure"
      ? statement.procedure
      : undefined;
}

/** Whether it declares a lasting string that `moveToHeap` leaves where it is. */
export function staysOutOfHeap({ variable, value }: StatementOf<"let">): boolean {
  if (value?.kind !== "box" || !holdsStrings(variable.type)) return false;
  const text = constantValueOf(value.value);
  return typeof text !== "string" || text.length > LONGEST_IN_HEAP;
}

/** Twins address a scalar that outlives them, so it lives in the heap. */
function moveToHeap(declaration: Statement): void {
  if (declaration.kind !== "let" || declaration.value?.kind !== "box") return;
  const { type } = declaration.variable;
  const element = elementOf(type);
  if (element)
    declaration.value = runtime("heapRef", [runtime(elementTypeName(element)), declaration.value.value], type);
  else if (holdsStrings(type) && !staysOutOfHeap(declaration))
    declaration.value = runtime("heapString", [declaration.value.value], type);
}

export function addSupplies(modules: Module[]): void {
  const declared = new Set(modules.flatMap(({ body }) => body.map(symbolOf)));
  const needs = new Map<object | undefined, Map<string, Expr>>();
  const need = (symbol: object, key: string, item: Expr): unknown =>
    needs.set(symbol, (needs.get(symbol) ?? new Map()).set(key, item));
  const needData = (path: Expr): unknown =>
    declared.has(rootOf(path)) && need(rootOf(path)!, keyOf(path), isFixed(path) ? path : lambda([], path));
  const statements = modules.flatMap(({ body }) => body);
  const twinned = new Set([...proceduresIn(statements).filter(({ twin }) => twin), ...kernelsIn(wholeOf(statements))]);
  const expanded = new Set<Expr>();
  for (const { body } of twinned)
    walk(wholeOf(body), (node) => {
      const callee = calleeOf(node);
      if (callee && declared.has(callee)) {
        need(callee, "", { kind: "procedure", type: VOID, procedure: callee });
        if (!isAside(callee)) twinned.add(callee);
      }
      if (node.kind === "newRecord") need(node.record, "", { kind: "recordType", type: VOID, record: node.record });
      for (const [record, components] of wholeRecordsIn(node)) {
        expanded.add(record);
        for (const component of components) needData(pathTo(record, component));
      }
      if (!isExpr(node) || !isSource(node)) return true;
      if (!expanded.has(node)) needData(node);
      return false;
    });
  let count = 0;
  for (const module of modules) {
    const needed = module.body.filter((statement) => needs.has(symbolOf(statement)));
    const items = needed.flatMap((statement) => [...needs.get(symbolOf(statement))!.values()]);
    if (items.length === 0) continue;
    needed.forEach(moveToHeap);
    const comments = ["What the WebAssembly twins of kernels use from this module."];
    module.body.push({ ...evaluate(runtime("supply", [integer(count), list(items)])), comments });
    module.supplies = items;
    count += items.length;
  }
}

/** The number of each supply: by the procedure or the type, or by the key of the path to the data. */
export function supplyNumbers(modules: Module[]): Map<Procedure | RecordType | string, number> {
  const items = modules.flatMap(({ supplies }) => supplies ?? []);
  return new Map(
    items.map((item, k) => [
      item.kind === "procedure"
        ? item.procedure
        : item.kind === "recordType"
          ? item.record
          : keyOf(item.kind === "lambda" ? (item.body as Expr) : item),
      k,
    ]),
  );
}
