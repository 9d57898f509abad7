// The WebAssembly module of a program's kernels, and what the runtime must know of it.
import {
  type Form,
  LINK_TABLE,
  type Manifest,
  type Signature,
  slotBytes,
  STACK_LIMIT,
} from "../../../../runtime/kernels/layout";
import type { Location } from "../../../base/diagnostics";
import { plainComponentsOf } from "../../../spmd/components";
import type { Expr, Module, Procedure, RecordType, Variable } from "../../../spmd/ir";
import { ElementaryRoutines } from "../elementary/routines";
import { type FlatFunction, type MemoryUse, memoryUseOf, set } from "../flat/steps";
import { functionText } from "../flat/text";
import { ANYWHERE, BOOKKEEPING, get, LINKS, type Local, newLocal, type Region } from "../flat/values";
import { WARM_UP_IMPORT } from "../flat/warm-up";
import { isAside, isFixed, supplyNumbers } from "../../../spmd/outline/supplies";
import { type Described, formOf, holdsStrings, isString, keyOf } from "../../../spmd/paths";
import { assignedIn, isLoop, isNumeric, nodesIn, proceduresIn, statementsIn } from "../../../spmd/walk";
import { type Binding, mapParts, NoTwin, read, valueType } from "./bindings";
import { frameOf, readSlot, returnedBy, writeSlot } from "./boundary";
import { Builder } from "./builder";
import { callWith, inline, resultsOf } from "./calls";
import { numeric } from "./expressions";
import { Literals } from "./literals";
import { flatParameters, holdInRegisters, regrouped } from "./records";
import { addFrame } from "./stack";
import { STRING_ROUTINES, type StringRoutine } from "./string-routines";
import { FLAT_STAGE } from "../optimize";
import type { Remark } from "../optimize/loops";
import { isOn, type PassRunner } from "../../../base/passes";
import { groupOfLasting, UNKNOWN_ALIASES } from "../../../spmd/aliasing";
import { calleesAmong, reachableFrom } from "../../../spmd/call-graph";
import { type BuiltOn, constantText, fingerprintOfDefaults } from "../../../../runtime/kernels/constants";

/** In nodes of the SPMD IR, with those of the procedures that it inlines in turn. */
const LARGEST_INLINED = 300;
/** A procedure is made for this many different sets of constants, and then for any. */
const MOST_SPECIAL_VERSIONS = 3;
/**
 * In nodes that twins run. Most of a larger program runs too seldom to repay the engine's time on copies of it. So little
 * is inlined, only small procedures that are called from loops are specialised, and arguments share all memory or none.
 */
const LARGE_PROGRAM = 150_000;
const LARGEST_INLINED_IF_LARGE = 60;

/** A procedure as a function of its own. */
interface Version extends MemoryUse {
  name: string;
  /** For each part of each argument. The others are constants. */
  isPassed: boolean[];
  /** For each argument. */
  regions: Region[];
  out: Builder;
  failed?: boolean;
}

export class ModuleBuilder {
  /** The variables that some statement assigns. */
  readonly assigned: Set<Variable>;
  readonly manifest: Manifest = {
    forms: [],
    kernels: {},
    supplies: [],
    fingerprints: [],
    places: [],
    stackStart: LINK_TABLE,
  };
  readonly remarks: Remark[] = [];
  readonly literals = new Literals((bytes) => this.reserve(bytes));
  private readonly stringRoutines = new Set<StringRoutine>();
  private readonly topLevel: Set<Procedure>;
  private readonly supplyNumbers: Map<Procedure | RecordType | string, number>;
  private readonly imports = new Set<string>();
  private readonly functions: string[] = [];
  private readonly elementary = new ElementaryRoutines((name, arity) => this.host(name, arity));
  private readonly versions = new Map<Procedure, Map<string, Version>>();
  /** The functions that each calls. */
  private readonly callees = new Map<Builder, Set<Version>>();
  private readonly weights = new Map<Procedure, number>();
  private readonly regions = new Map<object, Region>([[UNKNOWN_ALIASES, ANYWHERE]]);
  private readonly formNumbers = new Map<string, number>();
  private readonly placeNumbers = new Map<string, number>();
  private readonly isLarge: boolean;
  private versionCount = 0;

  constructor(
    modules: Module[],
    private readonly runner: PassRunner,
  ) {
    const statements = modules.flatMap(({ body }) => body);
    this.assigned = assignedIn(statements);
    this.topLevel = new Set(proceduresIn(statements));
    this.supplyNumbers = supplyNumbers(modules);
    const called = [...this.topLevel].filter((procedure) => this.supplyNumbers.has(procedure));
    this.isLarge = called.reduce((sum, { body }) => sum + nodesIn(body).length, 0) > LARGE_PROGRAM;
    this.manifest.supplies = Array.from(this.supplyNumbers, () => null);
  }

  /** Leaves out a kernel that holds something with no WebAssembly form. */
  export(kernel: Procedure): void {
    try {
      const parts = this.reachedFrom(this.entry(kernel, false));
      const strided = parts.some(({ assumesContiguous }) => assumesContiguous);
      if (strided) parts.push(...this.reachedFrom(this.entry(kernel, true)));
      const uses = [...new Set(parts.flatMap((part) => [...part.uses]))].sort((a, b) => a - b);
      const shareParts = kernel.kernel?.shareParts;
      const builtOn = kernel.builtOn?.map(({ number, value }): BuiltOn => [number, constantText(value)]);
      this.manifest.kernels[kernel.name] = {
        fingerprint: 0,
        ...this.signatureOf(kernel),
        uses,
        builtOn,
        ...(shareParts?.length ? { shareParts } : {}),
      };
    } catch (error) {
      if (!(error instanceof NoTwin)) throw error;
    }
  }

  text(): string {
    return [
      "(module",
      '(import "runtime" "heap" (memory 1 65535 shared))',
      '(import "runtime" "divisionByZero" (func $divisionByZero (param i32)))',
      '(import "runtime" "otherShape" (func $otherShape (param i32)))',
      '(import "runtime" "badDim" (func $badDim (param i32)))',
      '(import "runtime" "zeroStep" (func $zeroStep (param i32)))',
      '(import "runtime" "aside" (func $aside (param i32)))',
      '(import "runtime" "spill" (func $spill (param f64) (result i32)))',
      '(import "runtime" "unspill" (func $unspill (param i32)))',
      WARM_UP_IMPORT,
      ...this.imports,
      ...this.functions,
      ...this.elementary.text(),
      ...Array.from(this.stringRoutines, (name) => `(func $string.${name} ${STRING_ROUTINES[name]})`),
      ...this.literals.text(),
      ")",
    ].join("\n");
  }

  /** Declares a function of doubles that JavaScript provides, and gives its label. */
  host(name: string, arity: number): string {
    this.imports.add(`(import "host" "${name}" (func $host.${name} (param${" f64".repeat(arity)}) (result f64)))`);
    return `$host.${name}`;
  }

  complexHost(name: string, arity: number): string {
    this.imports.add(`(import "complex" "${name}" (func $complex.${name} (param${" f64".repeat(arity)})))`);
    return `complex.${name}`;
  }

  /** Gives its label. */
  stringRoutine(name: StringRoutine): string {
    this.stringRoutines.add(name);
    return `string.${name}`;
  }

  /** The number by which the runtime knows a line. */
  place({ file, line }: Location): number {
    return numbered(this.placeNumbers, this.manifest.places, `${file.path.replace(/^.*[\\/]/, "")}:${line}`);
  }

  regionOf(group: object): Region {
    if (!this.regions.has(group)) this.regions.set(group, this.regions.size);
    return this.regions.get(group)!;
  }

  /** Undefined unless a module supplies the data. */
  link(out: Builder, path: Expr): Binding | undefined {
    const use = this.supplyNumbers.get(keyOf(path));
    if (use === undefined) return undefined;
    const { manifest } = this;
    const described = { type: path.type, layout: path.kind === "variable" ? path.variable.layout : undefined };
    const supply = (manifest.supplies[use] ??= {
      is: "data",
      form: this.formNumber(described),
      address: this.reserve(slotBytes(formOf(described))),
      changes: !isFixed(path),
    });
    if (supply.is !== "data") throw new NoTwin();
    out.uses.add(use);
    return readSlot(out, described, supply.address, this.regionOf(groupOfLasting(path)));
  }

  /** The function makes records of the type, and so must not outlive an edit of their first values. */
  noteType(out: Builder, record: RecordType): void {
    const use = this.supplyNumbers.get(record);
    if (use === undefined) throw new NoTwin();
    this.manifest.supplies[use] ??= {
      is: "type",
      defaults: fingerprintOfDefaults(plainComponentsOf({ base: "record", record })!),
    };
    out.uses.add(use);
  }

  /** Returns the number of its supply, if it is not an internal procedure. */
  noteUse(out: Builder, procedure: Procedure): number | undefined {
    const use = this.supplyNumbers.get(procedure);
    if (use === undefined) return undefined;
    this.manifest.supplies[use] ??= isAside(procedure)
      ? { is: "aside", ...this.signatureOf(procedure) }
      : { is: "twinned" };
    out.uses.add(use);
    return use;
  }

  isInlined(procedure: Procedure, out: Builder): boolean {
    if (this.mustInline(procedure)) return true;
    const isFormula = (): boolean =>
      !procedure.parameters.some(({ type }) => holdsStrings(type)) && !statementsIn(procedure.body).some(isLoop);
    const isSparing = this.isLarge && !(out.loopDepth > 0 && isFormula());
    return (
      !out.strided &&
      this.isOn("inlining") &&
      this.weightOf(procedure) <= (isSparing ? LARGEST_INLINED_IF_LARGE : LARGEST_INLINED) &&
      !out.activations.some((active) => active.procedure === procedure)
    );
  }

  versionOf(procedure: Procedure, args: Binding[], caller: Builder): Version {
    const versions = this.versions.get(procedure) ?? new Map<string, Version>();
    this.versions.set(procedure, versions);
    const keyFor = (isSpecial: boolean): (number | undefined)[] => {
      const constants: (number | undefined)[] = [];
      for (const arg of args)
        mapParts(arg, (part, role) => {
          const isTaken = role === "presence" || (!caller.strided && (isSpecial || role === "firstStride"));
          constants.push(part.kind === "constant" && part.type === "i32" && isTaken ? Number(part.value) : undefined);
          return part;
        });
      return constants;
    };
    // Arguments that may share memory share a region in the callee too.
    const regionsGiven = args.map((arg) => (arg.kind === "view" && !arg.isSteady ? arg.region : undefined));
    const exact = regionsGiven.map((region) =>
      region === undefined ? -1 : region === ANYWHERE ? -2 : regionsGiven.indexOf(region),
    );
    const sharesAll = this.isLarge && exact.some((first, k) => first !== -1 && first !== k);
    const sharing = sharesAll ? exact.map((first) => (first === -1 ? -1 : -2)) : exact;
    const nameFor = (constants: (number | undefined)[]): string => `${caller.strided} ${constants} ${sharing}`;
    const isWorthCopies = !this.isLarge || (caller.loopDepth > 0 && this.weightOf(procedure) <= LARGEST_INLINED);
    const special = keyFor(this.isOn("specialization") && isWorthCopies);
    const constants = versions.has(nameFor(special)) || versions.size < MOST_SPECIAL_VERSIONS ? special : keyFor(false);
    let version = versions.get(nameFor(constants));
    if (!version) {
      const own = args.map(() => this.regionOf({}));
      const regions = sharing.map((first, k) => (first === -2 ? ANYWHERE : own[first < 0 ? k : first]));
      const everything = [ANYWHERE, LINKS, BOOKKEEPING];
      const out = new Builder(this, caller.strided, procedure.location);
      const isPassed = constants.map((known) => known === undefined);
      version = { name: this.nameFor(procedure), isPassed, regions, out, reads: everything, writes: everything };
      versions.set(nameFor(constants), version);
      this.define(version, procedure, args);
    }
    this.callees.set(caller, (this.callees.get(caller) ?? new Set<Version>()).add(version));
    return version;
  }

  /** The supplied procedures that twins run. Editing one retires those twins. */
  twinnedSupplies(): Procedure[] {
    return [...this.supplyNumbers].flatMap(([supply, number]) =>
      typeof supply !== "string" && this.manifest.supplies[number]?.is === "twinned" ? [supply as Procedure] : [],
    );
  }

  readonly isOn = (name: string): boolean => isOn(this.runner.options, name);

  /** The address of so many bytes below the stack. */
  private reserve(bytes: number): number {
    const address = this.manifest.stackStart;
    if (address + bytes > STACK_LIMIT / 2) throw new NoTwin();
    this.manifest.stackStart += Math.ceil(bytes / 16) * 16;
    return address;
  }

  /** Stack traces and profiles show it. */
  private nameFor({ name, location }: Procedure): string {
    return `${name.replace(/[^\w$]/g, "_")}@${this.place(location)}.${this.versionCount++}`;
  }

  private mustInline(procedure: Procedure): boolean {
    return (
      !this.topLevel.has(procedure) ||
      procedure.kernel !== undefined ||
      (procedure.result !== undefined && !isNumeric(procedure.result))
    );
  }

  private weightOf(procedure: Procedure): number {
    if (!this.weights.has(procedure)) {
      this.weights.set(procedure, Infinity);
      const nodes = nodesIn(procedure.body);
      const isNest = statementsIn(procedure.body).some(
        (loop) => isLoop(loop) && statementsIn([loop]).filter(isLoop).length > 2,
      );
      const inner = calleesAmong(nodes).filter((callee) => !isAside(callee));
      const added = inner.map((callee) =>
        this.mustInline(callee) || this.weightOf(callee) <= LARGEST_INLINED ? this.weightOf(callee) : 0,
      );
      this.weights.set(procedure, isNest ? Infinity : added.reduce((a, b) => a + b, nodes.length));
    }
    return this.weights.get(procedure)!;
  }

  private define(version: Version, procedure: Procedure, args: Binding[]): void {
    const { name, out, isPassed, regions } = version;
    const parameters: Local[] = [];
    const types = flatParameters(procedure).map(({ type }) => type);
    let position = 0;
    const received = args.map((arg, k) => {
      const binding = mapParts(arg, (part) =>
        isPassed[position++] ? get(parameters[parameters.push(newLocal(part.type, true)) - 1]) : part,
      );
      return binding.kind === "view"
        ? { ...binding, region: regions[k], safe: types[k].base === "ref" || isString(types[k]) }
        : binding;
    });
    const result = procedure.result && newLocal(valueType(numeric(procedure.result)));
    try {
      const returned = inline(out, procedure, regrouped(procedure, received));
      if (result) out.emit(set(result, read(returned!)));
      addFrame(out);
      Object.assign(version, memoryUseOf(out.steps));
    } catch (error) {
      if (!(error instanceof NoTwin)) throw error;
      // Functions that call it have been written already, if it is recursive.
      [version.failed, out.steps] = [true, []];
    }
    this.add({ name, parameters, result, body: out.steps }, out);
  }

  private add(flat: FlatFunction, { strided }: Builder): void {
    this.runner.run(FLAT_STAGE, { flat, strided, remarks: this.remarks, isOn: this.isOn });
    this.functions.push(functionText(flat, this.elementary.labelOf));
  }

  private reachedFrom(entry: Builder): Builder[] {
    const versions = reachableFrom(this.callees.get(entry) ?? [], ({ out }) => this.callees.get(out) ?? []);
    if ([...versions].some(({ failed }) => failed)) throw new NoTwin();
    return [entry, ...Array.from(versions, ({ out }) => out)];
  }

  /** What the runtime calls: it takes the arguments from the frame, and leaves the results there. */
  private entry(kernel: Procedure, strided: boolean): Builder {
    const out = new Builder(this, strided, kernel.location);
    const args = frameOf(kernel.parameters).map((address, k) => {
      const parameter = kernel.parameters[k];
      const group = kernel.kernel ? parameter.aliasGroup! : parameter;
      return out.held(readSlot(out, parameter, address, this.regionOf(group)));
    });
    const storeBack = holdInRegisters(out, args);
    const returned = callWith(out, kernel, args);
    out.emit(...storeBack);
    const values = kernel.kernel ? resultsOf(out, kernel) : returned ? [returned] : [];
    frameOf(returnedBy(kernel)).forEach((address, k) => writeSlot(out, values[k], address));
    // The runtime reads a string that is returned before anything else uses the stack.
    addFrame(out);
    const name = this.nameFor(kernel);
    this.add({ name, parameters: [], body: out.steps }, out);
    this.functions.push(`(export ${JSON.stringify(strided ? `${kernel.name}.strided` : kernel.name)} (func $${name}))`);
    return out;
  }

  private formNumber(described: Described): number {
    const form = formOf(described);
    return numbered<Form>(this.formNumbers, this.manifest.forms, form);
  }

  private signatureOf(procedure: Procedure): Signature {
    const [parameters, results] = [procedure.parameters, returnedBy(procedure)].map((list) =>
      list.map((item) => this.formNumber(item)),
    );
    return { parameters, results };
  }
}

/** The position of `item` in `table`, which gains it if it is new. */
function numbered<Item>(numbers: Map<string, number>, table: Item[], item: Item): number {
  const key = JSON.stringify(item);
  if (!numbers.has(key)) numbers.set(key, table.push(item) - 1);
  return numbers.get(key)!;
}
