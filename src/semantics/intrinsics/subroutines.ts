// The intrinsic subroutines. Most become assignments, which every later stage understands.
import { SEED_SIZE } from "../../../runtime/math/model";
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, int, not } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { IntrinsicCall, Statement } from "../../ir/statements";
import { DOUBLE, INTEGER, type NumericType, type Type } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { conformingRank, convertTo } from "../expressions/conversion";
import { literal } from "../expressions/folding";
import { reading } from "./expansions";
import { lengthOf } from "./inquiries";
import { ifPresent, presenceOf, whenPresent } from "./optionals";
import { type Args, matchArguments } from "./arguments";
import { type Parameter, parseParameter, rowsOf, UNIX_ROUTINES } from "./parameters";

const STANDARD = `
cpu_time time!:r/0 | system_clock count?!:i/0 count_rate?!:ir/0 count_max?!:i/0
date_and_time date?!:c/0 time?!:c/0 zone?!:c/0 values?!:i/1
mvbits from:i frompos:n len:n to!:i topos:n
random_number harvest!:r | random_seed size?!:i/0 put?:i/1 get?!:i/1`;

const REPORT = "length?!:i/0 status?!:i/0";

const EXTENSIONS = `
etime tarray!:r/1 result?!:r/0 | dtime tarray!:r/1 result?!:r/0 | second time!:r/0 | sleep seconds:n/0
fdate date!:c/0 | date date!:c/0 | time time!:c/0 | ctime time:n/0 result!:c/0 | itime values!:i/1 | idate values!:i/1
srand seed:n/0 | flush unit?:n/0 status?!:i/0 | exit status?:n/0 | abort | free ptr:i/0
getarg pos:n/0 value!:c/0 | getenv name:c/0 value!:c/0
get_command command?!:c/0 ${REPORT} | get_command_argument number:n/0 value?!:c/0 ${REPORT}
get_environment_variable name:c/0 value?!:c/0 ${REPORT} trim_name?:l/0
ranset seed:i/0 | ranget seed!:i/0 | ltime time:n/0 values!:i/1 | gmtime time:n/0 values!:i/1 | getlog c!:c/0
ftell unit:n/0 offset!:i/0 | gerror result!:c/0 | perror string:c/0
execute_command_line command:c/0 wait?:l/0 exitstat?!:i/0 cmdstat?!:i/0 cmdmsg?!:c/0
${rowsOf(UNIX_ROUTINES)
  .map((row) => [...row, "status?!:i/0"].join(" "))
  .join("|")}`;

const UNIX_NAMES = new Set(rowsOf(UNIX_ROUTINES).map(([name]) => name));
const OTHER_NAMES: Record<string, string> = { getc: "fget", putc: "fput" };

export const isUnixRoutine = (name: string): boolean => UNIX_NAMES.has(name);

const VAX_IDATE = ["month!:i/0", "day!:i/0", "year!:i/0"].map(parseParameter);

const parse = (table: string, isExtension: boolean): [string, { parameters: Parameter[]; isExtension: boolean }][] =>
  rowsOf(table).map(([name, ...words]) => [name, { parameters: words.map(parseParameter), isExtension }]);

export const SUBROUTINES = new Map([...parse(STANDARD, false), ...parse(EXTENSIONS, true)]);

const STRING: Type = { base: "character" };
/** The subroutines that only store a text, with the runtime's function for it. */
const TEXTS: Record<string, string> = {
  fdate: "fdate",
  date: "short_date",
  time: "time_of_day",
  getlog: "getlog",
  gerror: "gerror",
};

class Expansion {
  constructor(
    private readonly name: string,
    private readonly args: Args,
    private readonly location: Location,
  ) {}

  statements(): Statement[] {
    const { name, args, location } = this;
    const [first, second] = args as Expr[];
    if (name in TEXTS) return this.set(first, reading(TEXTS[name], STRING));
    switch (name) {
      case "cpu_time":
      case "second":
        return this.set(first, reading("cpu_time", DOUBLE));
      case "system_clock":
        return this.systemClock();
      case "date_and_time":
        return this.call(name, args, [true, true, true, true], { readsClock: true });
      case "etime":
      case "dtime":
        return second
          ? this.set(second, reading(name, DOUBLE, first))
          : this.call(name, [first], [true], { readsClock: true });
      case "idate":
      case "itime":
        return this.call(second ? "month_day_year" : name, args, args.map(Boolean), { readsClock: true });
      case "ctime":
        return this.set(second, reading(name, STRING, first));
      case "mvbits":
        return this.mvbits();
      case "random_number":
        if (first.rank > 0) return this.call(name, args, [true], { keepsMapping: true });
        return this.set(first, reading("random", first.type, int((first.type as NumericType).kind)));
      case "random_seed":
        return this.randomSeed();
      case "getarg":
      case "get_command_argument":
        return this.report("command_argument", [first], args.slice(1));
      case "get_command":
        return this.report("command_line", [], args);
      case "getenv":
      case "get_environment_variable":
        return this.report("environment_variable", [first, args[4]], args.slice(1));
      case "hostnm":
        return [...this.set(first, reading("host_name", STRING)), ...this.set(second, int(0))];
      case "ltime":
      case "gmtime":
        return this.call(name, args, [false, true], { readsClock: true });
      case "ranset":
        return this.call("srand", [convertTo(first, INTEGER, location)], [false]);
      case "ranget":
        return this.set(first, reading("unix_seed", INTEGER));
      case "ftell":
        return this.set(second, reading(name, DOUBLE, first));
      case "execute_command_line":
        return [
          ...this.call("system", [first], [false]),
          ...this.set(args[2], binary("/", reading("unix_status", INTEGER), int(256))),
          ...this.set(args[3], int(0)),
        ];
      case "flush": {
        const catches = { error: false, end: false, eor: false };
        const flush: Statement = {
          kind: "io",
          location,
          operation: name,
          unit: first,
          items: [],
          inputs: {},
          outputs: {},
          catches,
        };
        return [flush, ...this.set(second, int(0))];
      }
      default:
        if (isUnixRoutine(name)) return this.unixRoutine();
        return this.call(
          name,
          args,
          args.map(() => false),
        );
    }
  }

  /** Defines an argument, if it is there. */
  private set(target: Expr | undefined, value: Expr): Statement[] {
    const { location } = this;
    if (!target) return [];
    const converted = convertTo(value, target.type, location);
    return whenPresent(
      target,
      [{ kind: "assign", location, target: target as Designator, value: converted }],
      location,
    );
  }

  private call(name: string, args: Args, defines: boolean[], more: Partial<IntrinsicCall> = {}): Statement[] {
    return [{ kind: "intrinsicCall", location: this.location, name, args, defines, ...more }];
  }

  /** As in gfortran, the smallest kind sets the rate: nanoseconds for 8, milliseconds for 4, and no clock for less. */
  private systemClock(): Statement[] {
    const [count, countRate, countMax] = this.args;
    const kind = Math.min(...this.args.map((arg) => (arg ? (arg.type as NumericType).kind : 8)));
    const type: Type = { base: "integer", kind };
    const huge = (1n << BigInt(8 * kind - 1)) - 1n;
    const rate = literal(DOUBLE, kind === 8 ? 1e9 : kind === 4 ? 1000 : 0);
    const ticks = kind < 4 ? literal(type, -huge) : binary("*", reading("elapsed_seconds", DOUBLE), rate);
    return [
      ...this.set(count, ticks),
      ...this.set(countRate, rate),
      ...this.set(countMax, literal(type, kind < 4 ? 0 : huge)),
    ];
  }

  private unixRoutine(): Statement[] {
    const { name, location } = this;
    const { parameters } = SUBROUTINES.get(name)!;
    // The runtime takes numbers, which hold positions far beyond 32 bits.
    const args = this.args
      .slice(0, -1)
      .map((arg, k) => (parameters[k].keyword === "offset" ? convertTo(arg!, DOUBLE, location) : arg));
    return [
      ...this.call(
        OTHER_NAMES[name] ?? name,
        args,
        args.map((_, k) => parameters[k].defined),
      ),
      ...this.set(this.args.at(-1), reading("unix_status", INTEGER)),
    ];
  }

  private mvbits(): Statement[] {
    const { location } = this;
    const [from, fromAt, count, to, toAt] = this.args as Expr[];
    const rank = conformingRank(this.args, location);
    if (rank !== to.rank) throw new CompileError(location, messages.mvbitsNeedsArray());
    const args = [convertTo(from, to.type, location), fromAt, count, to, toAt];
    return this.set(to, { kind: "intrinsic", name: "mvbits", category: "elemental", type: to.type, rank, args });
  }

  private randomSeed(): Statement[] {
    const { args, location } = this;
    const [size, put, get] = args;
    const given = args.filter((arg) => arg !== undefined);
    const restart = this.call("put_seed", [], []);
    const absences = given.flatMap((arg) => presenceOf(arg) ?? []).map(not);
    if (given.length === 0) return restart;
    if (given.length - absences.length > 1) throw new CompileError(location, messages.randomSeedArguments());
    const branches =
      absences.length < given.length
        ? []
        : [{ condition: absences.reduce((a, b) => binary("and", a, b)), body: restart }];
    return [
      ...this.set(size, int(SEED_SIZE)),
      ...(put ? whenPresent(put, this.call("put_seed", [put], [false]), location) : []),
      ...(get ? whenPresent(get, this.call("get_seed", [get], [true]), location) : []),
      ...branches.map((branch): Statement => ({ kind: "if", location, branches: [branch], otherwise: [] })),
    ];
  }

  /** The VALUE, LENGTH and STATUS of the string that the runtime's `source` gives for `key`. */
  private report(source: string, key: Args, [value, length, status]: Args): Statement[] {
    const text = reading(source, STRING, ...key);
    const room = value && ifPresent(value, lengthOf(value), int(2 ** 31 - 1));
    return [
      ...this.set(status, reading(`${source}_status`, INTEGER, ...key, room)),
      ...this.set(length, lengthOf(text)),
      ...this.set(value, text),
    ];
  }
}

export function intrinsicSubroutine(name: string, actuals: Actual[], location: Location): Statement[] {
  const isVaxDate = name === "idate" && actuals.length === 3;
  const args = matchArguments(name, name, isVaxDate ? VAX_IDATE : SUBROUTINES.get(name)!.parameters, actuals, location);
  if (isVaxDate && args.some((arg) => (arg!.type as NumericType).kind === 8)) {
    throw new CompileError(location, messages.idateKind());
  }
  return new Expansion(name, args, location).statements();
}
