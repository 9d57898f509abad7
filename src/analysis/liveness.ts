// Is this variable live afterwards: may the value that a construct leaves in it be read? It errs towards yes.
import { firstWhere } from "../base/search";
import { declarationOf } from "../ir/build";
import { specificationsOf } from "../ir/call-graph";
import { subscriptsOf } from "../ir/designators";
import { keepsValueBetweenCalls } from "../ir/lifetimes";
import { outcomesIn } from "../ir/nests";
import type { Procedure, Variable } from "../ir/program";
import type { Statement, Target } from "../ir/statements";
import { bodiesOf, forEachStatement, mapBodies } from "../ir/walk";
import { NestFacts } from "./accesses";
import { hasPointerComponent, storageOf, VariableSet } from "./aliasing";
import type { Effects } from "./effects";
import { isWorkArray } from "./private-arrays";

/** What a statement, or a list of them, does to variables. */
interface Flow {
  /** Those that it may read before it assigns them. */
  exposed: VariableSet;
  /** The storage of those that it has assigned whole, if it runs to its end. */
  assigned: Set<object>;
  /** The constructs round it that it may leave or cycle, and so skip what follows it. */
  jumps: Set<Target>;
  returns: boolean;
}

const emptyFlow = (): Flow => ({ exposed: new VariableSet(), assigned: new Set(), jumps: new Set(), returns: false });

class Flows {
  private readonly known = new Map<Statement, Flow>();

  constructor(private readonly effects: Effects) {}

  ofList(list: Statement[]): Flow {
    const flow = emptyFlow();
    for (const statement of list) {
      const next = this.of(statement);
      append(flow, next);
      for (const storage of next.assigned) flow.assigned.add(storage);
    }
    return flow;
  }

  of(statement: Statement): Flow {
    if (!this.known.has(statement)) this.known.set(statement, this.compute(statement));
    return this.known.get(statement)!;
  }

  private compute(s: Statement): Flow {
    const flow = emptyFlow();
    const whole =
      s.kind === "assign" && s.target.kind === "variable" && !s.target.variable.pointer && s.target.variable;
    const own: Statement = whole ? { kind: "evaluate", location: s.location, value: s.value } : mapBodies(s, () => []);
    flow.exposed = this.effects.of([own]).uses;
    if (whole) flow.assigned.add(storageOf(whole));
    if (s.kind === "do" || s.kind === "let") flow.assigned.add(storageOf(s.variable));
    if (s.kind === "exit" || s.kind === "cycle") flow.jumps.add(s.target);
    flow.returns = s.kind === "return";
    const bodies = bodiesOf(s).map((body) => this.ofList(body));
    for (const body of bodies) append(flow, body);
    if (s.kind === "do" || s.kind === "while" || s.kind === "block") flow.jumps.delete(s.target);
    if (s.kind === "if" || s.kind === "select" || s.kind === "scope") {
      for (const storage of bodies[0].assigned)
        if (bodies.every(({ assigned }) => assigned.has(storage))) flow.assigned.add(storage);
    }
    return flow;
  }
}

/** Adds to `flow` what may happen in `next`, which follows it. */
function append(flow: Flow, next: Flow): void {
  for (const variable of next.exposed) if (!flow.assigned.has(storageOf(variable))) flow.exposed.add(variable);
  for (const target of next.jumps) flow.jumps.add(target);
  flow.returns ||= next.returns;
}

/** The variables that `body` may read before it assigns them. */
export function exposedReads(body: Statement[], effects: Effects): VariableSet {
  return new Flows(effects).ofList(body).exposed;
}

/** Where in one statement list things happen, each as rising positions, so that a question need not walk the list. */
class Events {
  readonly reads = new Map<object, number[]>();
  readonly assignments = new Map<object, number[]>();
  readonly jumps: number[] = [];
  readonly returns: number[] = [];

  constructor(flows: Flow[]) {
    const note = (events: Map<object, number[]>, key: object, at: number): unknown =>
      events.get(key)?.push(at) ?? events.set(key, [at]);
    flows.forEach(({ exposed, assigned, jumps, returns }, at) => {
      for (const variable of exposed) note(this.reads, variable, at);
      for (const storage of assigned) note(this.assignments, storage, at);
      if (jumps.size > 0) this.jumps.push(at);
      if (returns) this.returns.push(at);
    });
  }
}

function nextAfter(at: number, positions: number[] = []): number {
  return positions[firstWhere(positions, (position) => position > at)] ?? Infinity;
}

export class Liveness {
  private readonly flows: Flows;
  private readonly places = new Map<Statement, { list: Statement[]; at: number; parent?: Statement }>();
  private readonly events = new Map<Statement[], Events>();
  /** What the declarations of internal procedures name. */
  private readonly inDeclarations: Set<Variable>;
  /** What internal procedures read or define. */
  private readonly hostAssociated: Set<Variable>;
  private readonly readByNextCall = new Map<Variable, boolean>();

  constructor(
    private readonly procedure: Procedure,
    private readonly effects: Effects,
  ) {
    this.flows = new Flows(effects);
    const index = (list: Statement[], parent?: Statement): void =>
      list.forEach((statement, at) => {
        this.places.set(statement, { list, at, parent });
        for (const body of bodiesOf(statement)) index(body, statement);
      });
    index(procedure.body);
    this.inDeclarations = effects.of(procedure.contains.flatMap(specificationsOf)).uses;
    this.hostAssociated = effects.of(procedure.contains.flatMap(({ body }) => body)).uses;
  }

  /** Notes that `part`, and the loops in it, were made from `original`. */
  standsFor(part: Statement, original: Statement): void {
    const place = this.places.get(original);
    if (!place) return;
    forEachStatement([part], (inner) => {
      // What follows an inner loop may be any of the original.
      if (!this.places.has(inner)) this.places.set(inner, { ...place, at: inner === part ? place.at : place.at - 1 });
    });
  }

  isLiveAfter(variable: Variable, construct: Statement): boolean {
    const { storage, owner, target, pointer } = variable;
    const isOwn =
      storage.class === "temporary" ||
      ((storage.class === "local" || storage.class === "result") && owner === this.procedure);
    let place = this.places.get(construct);
    if (
      !place ||
      !isOwn ||
      target ||
      pointer ||
      hasPointerComponent(variable.type) ||
      this.inDeclarations.has(variable)
    )
      return true;
    const isLiveAtEnd = storage.class === "result" || this.isReadByNextCall(variable);
    const { jumps, returns } = this.flows.of(construct);
    if (isLiveAtEnd && returns) return true;
    // Once control may have jumped, no later assignment is sure to run.
    let mayHaveJumped = jumps.size > 0;
    for (; place; place = place.parent && this.places.get(place.parent)) {
      const { list, at, parent } = place;
      const events = this.eventsIn(list);
      const read = Math.min(
        nextAfter(at, events.reads.get(variable)),
        isLiveAtEnd ? nextAfter(at, events.returns) : Infinity,
      );
      const jump = nextAfter(at, events.jumps);
      if (!mayHaveJumped && nextAfter(at, events.assignments.get(variable)) < Math.min(read, jump)) return false;
      if (read < Infinity) return true;
      mayHaveJumped ||= jump < Infinity;
      if (parent?.kind === "nest" && outcomesIn(parent).includes(variable)) return true;
      if (parent?.kind !== "do" && parent?.kind !== "while") continue;
      const repeated = this.flows.of(parent);
      if (repeated.exposed.has(variable) || (isLiveAtEnd && repeated.returns)) return true;
    }
    return isLiveAtEnd;
  }

  /** The scalars that the loop assigns, whose values come neither from before it nor from an earlier iteration, and are dead after it. */
  privateTo(loop: Statement): Variable[] {
    const { exposed } = this.flows.of(loop);
    const isPlainScalar = ({ dimensions, type }: Variable): boolean =>
      dimensions.length === 0 && type.base !== "derived";
    return [...this.effects.of([loop]).defines].filter(
      (variable) =>
        isPlainScalar(variable) &&
        !exposed.has(variable) &&
        !this.hostAssociated.has(variable) &&
        !this.isLiveAfter(variable, loop),
    );
  }

  jumpsOutOf(construct: Statement): boolean {
    const { jumps, returns } = this.flows.of(construct);
    return jumps.size > 0 || returns;
  }

  private eventsIn(list: Statement[]): Events {
    if (!this.events.has(list)) this.events.set(list, new Events(list.map((statement) => this.flows.of(statement))));
    return this.events.get(list)!;
  }

  /** For a local array that keeps its values without SAVE. It is work space if each loop that uses it fills it first. */
  private isReadByNextCall(variable: Variable): boolean {
    if (!keepsValueBetweenCalls(variable)) return false;
    const readsOldValues = (s: Statement): boolean => {
      const uses = (part: Statement): boolean => this.flows.of(part).exposed.has(variable);
      if (!uses(s)) return false;
      if (s.kind === "assign" && s.target.kind === "index" && declarationOf(s.target.base) === variable)
        return [s.value, ...subscriptsOf(s.target)].some((value) =>
          uses({ kind: "evaluate", location: s.location, value }),
        );
      if (s.kind !== "do") return uses(mapBodies(s, () => [])) || bodiesOf(s).flat().some(readsOldValues);
      const facts = new NestFacts(s, this.effects);
      return facts.calleesUse(variable) || !(facts.fresh.has(variable) || isWorkArray(variable, s, facts));
    };
    if (!this.readByNextCall.has(variable)) this.readByNextCall.set(variable, this.procedure.body.some(readsOldValues));
    return this.readByNextCall.get(variable)!;
  }
}
