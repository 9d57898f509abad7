// Finds which components of its records some code reads and writes, so that a twin can be given just those.
import { componentAt, isComponentPath, pathTo, wholeRecordsIn } from "../components";
import type { Component, Expr } from "../ir";
import { baseOf, elementOf, isField, isScalar, keyOf, rootOf, withoutOptional } from "../paths";
import { referredField } from "../twin-operations";
import { isExpr, type Node, targetsOf } from "../walk";

interface Access {
  /** It ends at a component, or else at a record that is used in a way that no twin can follow. */
  path: Expr;
  written: boolean;
}

const unwrapped = (expr: Expr): Expr => (expr.kind === "unwrap" ? expr.value : expr);

const isHoldable = ({ type }: Component): boolean =>
  isScalar(type) || (withoutOptional(type).base === "array" && elementOf(type) !== undefined);

export class Accesses {
  /** By the key of their root. */
  private readonly found = new Map<string, Access[]>();
  private readonly targets = new Set<Expr>();
  /** The arrays that are only read where they stand. */
  private readonly read = new Set<Expr>();
  /** The whole records whose components have been noted. */
  private readonly expanded = new Set<Expr>();

  /** For `walk`, over code that a twin runs. */
  readonly inTwin = (node: Node): boolean => {
    for (const [record, components] of wholeRecordsIn(node)) {
      this.expanded.add(record);
      for (const component of components) this.add(pathTo(record, component), component.written);
    }
    const field = isExpr(node) && referredField(node);
    if (field && rootOf(field)) return (this.add(field, true), false);
    return !this.expanded.delete(node as Expr) && this.inAside(node);
  };

  /** An aside can be given components, but not the record, which is no object while a twin holds it. */
  readonly inAside = (node: Node): boolean => {
    for (const target of targetsOf(node)) this.targets.add(target);
    if (!isExpr(node)) return true;
    const inquired = node.kind === "element" ? !this.targets.has(node) && node.array : baseOf(node);
    if (inquired && node.kind !== "unwrap") this.read.add(unwrapped(inquired));
    if (isComponentPath(node)) {
      const isAssigned = this.targets.has(node);
      // A pointer that is given another target changes the record itself.
      if (isAssigned && !isScalar(node.type)) this.add(node.receiver, true);
      else this.add(node, isScalar(node.type) ? isAssigned : !this.read.delete(node));
    } else if (node.type.base === "record" && rootOf(node)) this.add(node, true);
    else return true;
    return false;
  };

  /** Undefined if a twin cannot hold the record as its components. */
  componentsOf(record: Expr): Component[] | undefined {
    const wanted = keyOf(record);
    const components = new Map<string, Component>();
    for (const { path, written } of this.found.get(this.rootKey(record)) ?? []) {
      const steps: Expr[] = [];
      let step: Expr | undefined = path;
      for (; step && keyOf(step) !== wanted; step = baseOf(step)) steps.unshift(step);
      if (!step) continue;
      if (!isComponentPath(path) || !steps.every(isField)) return undefined;
      const keys = steps.map(({ name }) => name);
      const component = components.get(String(keys)) ?? componentAt(path, keys);
      if (!component || !isHoldable(component)) return undefined;
      components.set(String(keys), { ...component, written: component.written || written });
    }
    return [...components.values()];
  }

  private rootKey(path: Expr): string {
    const base = baseOf(path);
    return base ? this.rootKey(base) : keyOf(path);
  }

  private add(path: Expr, written: boolean): void {
    const key = this.rootKey(path);
    if (!this.found.has(key)) this.found.set(key, []);
    this.found.get(key)!.push({ path, written });
  }
}
