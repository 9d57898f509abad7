// Sends every call that crosses to another extrinsic kind through a gate: an ordinary procedure of the caller's kind,
// with the dummies and mappings of the interface, and one call for its body.
//     CALL smooth(a)   =>   CALL smoothOnEachProcessor(a)
// Later passes then remap and restore its arguments as they do any procedure's (HPF 2.0 section 6.3.2).
import { messages } from "../base/catalogue";
import type { Diagnostics, Location } from "../base/diagnostics";
import { type ForeignProcedure, foreignProcedure } from "../ir/foreign";
import { declarationOf, isMapped, refer } from "../ir/build";
import type { Callee, Expr } from "../ir/expressions";
import type { Mapping } from "../ir/mapping";
import type { Gate, Procedure, Program, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { mapBodies, mapExprs, mapOperands, someExpr, someStatement } from "../ir/walk";
import type { CompileOptions } from "../base/options";
import { ModelGraph } from "../semantics/extrinsic/model-graph";
import { GLOBAL_HPF } from "../semantics/declarations/extrinsic-kinds";
import { isHandle, kindName, seenOf } from "../semantics/extrinsic/kinds";
import { inquiriesOf } from "../semantics/extrinsic/library-use";
import { ASKS_DYNAMIC } from "../semantics/extrinsic/local-library";
import { camelCase } from "../base/names";
import { isDynamic } from "../semantics/library/inquiries";
import { copyInterface } from "./extrinsic-interface";
import { mayStartSequence } from "./extrinsic-sequences";
import { nameOf } from "../base/names";
import { callsOf, definitionOf, isForeign, runsIterations, type Site } from "../ir/call-graph";

type Place = Pick<Site, "caller" | "location" | "inIteration">;

/** C takes nothing back from a value, and a handle is only a name. */
function isInput(dummy: Variable, { extrinsic }: Procedure): boolean {
  return isHandle(dummy) || (extrinsic.language === "C" && (dummy.passing?.passBy ?? "VAL") === "VAL");
}

const isArrayPointer = (expr: Expr): boolean => expr.rank > 0 && Boolean(declarationOf(expr)?.pointer);

/** A pointer or dummy with no directive may yet be given the mapping of what it stands for. */
function mayBeMapped(expr: Expr): boolean {
  return isMapped(expr) || isArrayPointer(expr) || (expr.rank > 0 && declarationOf(expr)?.storage.class === "dummy");
}

function touchesFile(s: Statement): boolean {
  return s.kind === "stop" || (s.kind === "io" && s.unit?.type.base !== "character");
}

const callsUnderOn = (s: Statement): boolean =>
  s.kind === "region" && s.directive === "on" && someStatement(s.body, (inner) => callsOf(inner).length > 0);

/** Empty unless the callee can ask whether an actual is DYNAMIC, and one is. */
function dynamicActuals(callee: Callee, args: Site["args"]): Gate["dynamic"] {
  const definition = definitionOf(callee);
  const canAsk =
    seenOf(callee)!.dummies.some(isHandle) ||
    (definition && inquiriesOf(definition).some(({ name }) => name === ASKS_DYNAMIC));
  const flags = args.map((arg) => ({
    itself: Boolean(arg && isDynamic(arg, false)),
    target: Boolean(arg && isDynamic(arg, true)),
  }));
  return canAsk && flags.some(({ itself, target }) => itself || target) ? flags : [];
}

class GateMaker {
  readonly gates: Procedure[] = [];
  readonly foreign = new Set<Procedure>();
  private readonly made = new Map<Procedure, Map<unknown, Procedure>>();
  private readonly hasCallUnderOn: boolean;
  private isGlobalData?: (variable: Variable) => boolean;

  constructor(
    private readonly graph: ModelGraph,
    private readonly checked: boolean,
    private readonly diagnostics: Diagnostics,
  ) {
    this.hasCallUnderOn = graph.procedures.some(({ body }) => someStatement(body, callsUnderOn));
  }

  rewrite(caller: Procedure): void {
    for (const variable of caller.variables) {
      const size = (expr: Expr | undefined): Expr | undefined =>
        expr && this.expr(expr, { caller, inIteration: false, location: variable.location });
      variable.dimensions = variable.dimensions.map(({ lower, upper }) => ({ lower: size(lower), upper: size(upper) }));
      if (variable.type.base === "character") variable.type.length = size(variable.type.length);
    }
    caller.body = this.body(caller, caller.body, false);
  }

  private expr(original: Expr, place: Place): Expr {
    const inner = mapOperands(original, (operand) => this.expr(operand, place));
    return inner.kind === "call" ? this.call(inner, place) : inner;
  }

  private body(caller: Procedure, body: Statement[], inIteration: boolean): Statement[] {
    return body.map((source) => {
      const place = { caller, inIteration: inIteration || source.kind === "forall", location: source.location };
      const statement = mapBodies(
        mapExprs(source, (expr) => this.expr(expr, place)),
        (inner) => this.body(caller, inner, inIteration || runsIterations(source)),
      );
      return statement.kind === "call" ? this.call(statement, place) : statement;
    });
  }

  private call<Call extends Pick<Site, "callee" | "args">>(call: Call, place: Place): Call {
    const isGlobal = this.graph.runsGlobally(place.caller);
    const takerIsGlobal = isGlobal && this.graph.modelAt(call, "global") === "global";
    const args = call.args.map((arg) =>
      arg?.kind === "procedure" && !arg.callee.dummy
        ? { ...arg, callee: this.route({ callee: arg.callee, args: [] }, takerIsGlobal, place) }
        : arg,
    );
    return { ...call, args, callee: this.route(call, isGlobal && !this.staysAlone(call, place), place) };
  }

  /** A PURE LOCAL procedure is called by the processor that runs the iteration; with nothing mapped, by each alike. */
  private staysAlone({ callee, args }: Pick<Site, "callee" | "args">, place: Place): boolean {
    const seen = seenOf(callee);
    if (!seen?.pure || seen.extrinsic.model !== "local" || callee.dummy) return false;
    if (seen.elemental || this.graph.isIterated(place)) return true;
    const definition = definitionOf(callee);
    const isSplit = (dummy: Variable, position: number): boolean =>
      this.mappingOf(callee, dummy, () =>
        Boolean(args[position] && someExpr(args[position], (part) => isMapped(part) || isArrayPointer(part))),
      ) !== undefined;
    return (
      definition !== undefined &&
      !seen.dummies.some(isSplit) &&
      !seen.result?.passing?.mapping &&
      inquiriesOf(definition).length === 0
    );
  }

  private route({ callee, args }: Pick<Site, "callee" | "args">, fromGlobal: boolean, place: Place): Callee {
    const seen = seenOf(callee);
    if (!seen || seen.extrinsic.model === "global") return callee;
    // A dummy procedure of global code holds the gate of its actual.
    if (callee.dummy)
      return fromGlobal ? { dummy: callee.dummy, view: this.header(callee, true, seen.location) } : callee;
    const needsGate = fromGlobal || isForeign(seen.extrinsic) || (callee.view && seen.extrinsic.language === "F77");
    if (!needsGate) return callee;
    const gates = this.made.get(seen) ?? new Map<unknown, Procedure>();
    const dynamic = dynamicActuals(callee, args);
    // A broken promise is reported at the line of the call, so each call then has a gate of its own.
    const key = this.checked ? {} : JSON.stringify([fromGlobal, dynamic]);
    if (!gates.has(key)) this.made.set(seen, gates.set(key, this.gate(callee, fromGlobal, place, dynamic)));
    return { procedure: gates.get(key) };
  }

  /** The mapping under which a gate of global code takes an argument; none if it takes it whole. */
  private mappingOf(callee: Callee, argument: Variable, getsMapped: () => boolean): Mapping | undefined {
    const seen = seenOf(callee)!;
    if (argument.dimensions.length === 0 || argument.shape === "assumedSize" || argument.passing?.sequential)
      return undefined;
    const inherited: Mapping = { placement: { kind: "inherit" }, location: argument.location, dynamic: false };
    const isResult = argument === seen.result;
    if (seen.extrinsic.model === "serial") return !isResult && getsMapped() ? inherited : undefined;
    const defined = definitionOf(callee)?.dummies[seen.dummies.indexOf(argument)];
    if (defined && defined.shape !== "assumedShape" && seen.extrinsic.language === "HPF") return undefined;
    const written = argument.passing?.mapping;
    if (written && (written.placement.kind !== "unspecified" || argument.shape !== "assumedShape")) return written;
    return argument.shape === "assumedShape" && (written || getsMapped()) ? { ...written, ...inherited } : undefined;
  }

  private header(callee: Callee, fromGlobal: boolean, location: Location): Procedure {
    const seen = seenOf(callee)!;
    const suffix = seen.extrinsic.model === "local" ? "OnEachProcessor" : "OnOneProcessor";
    const spelling = fromGlobal ? camelCase(nameOf(seen)) + suffix : nameOf(seen);
    const steps = fromGlobal ? " from global code: remap, call, restore" : "";
    const gate: Procedure = {
      kind: seen.kind,
      name: spelling.toLowerCase(),
      spelling,
      location,
      comments: [`Calls the ${kindName(seen.extrinsic)} procedure ${seen.spelling}${steps}.`],
      extrinsic: fromGlobal ? GLOBAL_HPF : { ...seen.extrinsic, language: "HPF" },
      pure: !fromGlobal && seen.pure,
      elemental: seen.elemental,
      isInterface: callee.dummy !== undefined,
      variables: [],
      types: [],
      contains: [],
      dummies: [],
      body: [],
      entries: [],
    };
    const sites = this.graph.sites.filter((site) => seenOf(site.callee) === seen);
    const getsMapped = (position: number): boolean =>
      gate.isInterface! ||
      sites.some(({ args, receiver }) => receiver || (args[position] && someExpr(args[position], mayBeMapped)));
    copyInterface(seen, gate, (argument) =>
      fromGlobal ? this.mappingOf(callee, argument, () => getsMapped(seen.dummies.indexOf(argument))) : undefined,
    );

    return gate;
  }

  private gate(callee: Callee, fromGlobal: boolean, place: Place, dynamic: Gate["dynamic"]): Procedure {
    const seen = seenOf(callee)!;
    const gate = this.header(callee, fromGlobal, seen.location);
    const definition = definitionOf(callee);
    if (isForeign(seen.extrinsic)) this.foreign.add(seen);
    else if (!definition) {
      this.diagnostics.error(
        place.location,
        messages.interfaceWithoutDefinition(seen.extrinsic.externalName ?? seen.spelling),
      );
      return gate;
    }
    const dummies = seen.dummies.map((dummy): Variable => (isInput(dummy, seen) ? { ...dummy, intent: "in" } : dummy));
    // The call in a gate is made by all processors together, even that of a PURE procedure.
    const view = { ...seen, dummies, pure: gate.pure };
    const args = gate.dummies.map((dummy): Expr | undefined => {
      if (isHandle(dummy)) return undefined;
      return dummy.procedure
        ? { kind: "procedure", callee: { dummy, view: dummy.procedure.view }, type: dummy.type, rank: 0 }
        : refer(dummy);
    });
    const isShared = !this.checked && this.graph.sites.filter((site) => seenOf(site.callee) === seen).length > 1;
    gate.body = [
      {
        kind: "call",
        callee: { procedure: definition ?? view, view },
        args,
        location: isShared ? seen.location : place.location,
      },
    ];
    gate.gate = { ...this.describe(callee, fromGlobal), dynamic };
    this.gates.push(gate);
    return gate;
  }

  private describe(callee: Callee, fromGlobal: boolean): Omit<Gate, "dynamic"> {
    const { graph } = this;
    const seen = seenOf(callee)!;
    const passed = graph.sites
      .filter(({ receiver }) => receiver && seenOf(receiver) === seen)
      .flatMap((site) => graph.actualsOf(site.callee));
    const reached = [...graph.reach([callee, ...passed])];
    const callsForeign = [
      callee,
      ...passed,
      ...reached.flatMap((procedure) => graph.callsBy(procedure).map((site) => site.callee)),
    ].some((other) => other.view && isForeign(other.view.extrinsic));
    const doesIo =
      (callsForeign && seen.extrinsic.model === "local") ||
      reached.some(({ body }) => someStatement(body, touchesFile));
    const definition = definitionOf(callee);
    const asked = definition ? inquiriesOf(definition).map(({ dummy }) => dummy) : [];
    const inquired = definition?.dummies.map(({ name }) => (asked.includes(name) ? name : undefined)) ?? [];
    const lasting =
      fromGlobal && seen.extrinsic.model === "serial"
        ? reached
            .flatMap(graph.namedBy)
            .filter(({ storage }) => storage.class === "block" || storage.class === "static")
        : [];
    const shared = [...new Set(lasting)].filter((variable) => (this.isGlobalData ??= graph.globalDataTest())(variable));
    const callbacks = [
      ...passed,
      ...reached.flatMap((procedure) => graph.callsBy(procedure).flatMap((site) => (site.receiver ? site.callee : []))),
    ];
    // Fortran 77 may declare the first element alone, and pass it on for the whole.
    const packs = (definition?.dummies ?? []).map(
      (dummy) => (!dummy.shape || dummy.shape === "assumedShape") && mayStartSequence(definition!, dummy),
    );
    const mayBeUnderOn = fromGlobal && seen.extrinsic.model === "local" && this.hasCallUnderOn;
    return { doesIo, inquired, shared, callbacks, packs, mayBeUnderOn };
  }
}

/** Returns the C and JavaScript procedures that the program calls. */
export function addGates(program: Program, options: CompileOptions, diagnostics: Diagnostics): ForeignProcedure[] {
  const graph = new ModelGraph(program);
  const maker = new GateMaker(graph, Boolean(options.runtimeChecks), diagnostics);
  const isExtrinsic = ({ callee }: Site): boolean => (seenOf(callee)?.extrinsic.model ?? "global") !== "global";
  for (const caller of graph.procedures) {
    if (graph.callsBy(caller).some(isExtrinsic)) maker.rewrite(caller);
  }
  program.procedures.push(...maker.gates);
  return [...maker.foreign].map(foreignProcedure);
}
