// Timers and the calendar.
import type { FortranArray, Ref } from "../../fortran/array";
import { Complex } from "../../fortran/complex";
import { host } from "../../parallel/host";
import { agreed, agreedPair } from "./agreement";
import { type IntegerArray, storeIntegers } from "./integer-arrays";
import { fit } from "../../fortran/intrinsics/strings";

export const elapsedSeconds = (): number => agreed(host.elapsedSeconds());

export function cpuTime(): number {
  const { user, system } = host.cpuSeconds();
  return agreed(user + system);
}

type Usage = ReturnType<typeof host.cpuSeconds>;

/** Stores the user and system seconds since `start`, and gives their sum. */
function usageSince(start: Usage, now: Usage, times: FortranArray<number>): number {
  const { re: user, im: system } = agreedPair(new Complex(now.user - start.user, now.system - start.system));
  if (times.size > 0) times.set([times.lower[0]], user);
  if (times.size > 1) times.set([times.lower[0] + 1], system);
  return user + system;
}

const NO_USAGE: Usage = { user: 0, system: 0 };
let usageAtDtime = NO_USAGE;
let secondsAtTimef: number | undefined;

export const etime = (times: FortranArray<number>): number => usageSince(NO_USAGE, host.cpuSeconds(), times);

export function dtime(times: FortranArray<number>): number {
  const start = usageAtDtime;
  usageAtDtime = host.cpuSeconds();
  return usageSince(start, usageAtDtime, times);
}

/** Milliseconds since the first call. */
export function timef(): number {
  const now = host.elapsedSeconds();
  return agreed(1000 * (now - (secondsAtTimef ??= now)));
}

export function sleep(seconds: number): void {
  if (seconds > 0) host.sleep(seconds);
}

/** Seconds since 1970. */
export const time = (): number => Math.floor(agreed(Date.now()) / 1000);

/** Minutes ahead of UTC. */
const zoneAt = (milliseconds: number): number => agreed(0 - new Date(milliseconds).getTimezoneOffset());

/** A Date whose UTC fields show the local time. */
const localDate = (milliseconds: number): Date => new Date(milliseconds + 60_000 * zoneAt(milliseconds));
const localNow = (): Date => localDate(agreed(Date.now()));
const twoDigits = (value: number): string => String(value).padStart(2, "0");

const DAY = 86_400;

/** Seconds since midnight, less `since`. */
export function secnds(since: number): number {
  // Rounded as `since` was, or a later reading could seem the earlier, and so a day later.
  const seconds = Math.fround((localNow().getTime() / 1000) % DAY) - Math.fround(since % DAY);
  return seconds < 0 ? seconds + DAY : seconds;
}

export function dateAndTime(date?: Ref<string>, time?: Ref<string>, zone?: Ref<string>, values?: IntegerArray): void {
  const now = agreed(Date.now());
  const minutes = zoneAt(now);
  const written = new Date(now + 60_000 * minutes).toISOString();
  const [year, month, day, ...clock] = written.match(/\d+/g)!;
  const store = (into: Ref<string> | undefined, text: string): void => {
    if (into) into.value = fit(text, into.value.length);
  };
  store(date, year + month + day);
  store(time, `${clock.slice(0, 3).join("")}.${clock[3]}`);
  const ahead = Math.abs(minutes);
  store(zone, `${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(ahead / 60))}${twoDigits(ahead % 60)}`);
  if (values) storeIntegers(values, [year, month, day, minutes, ...clock].map(Number));
}

/** Such as ["Sat", "05", "Aug", "1995", "18:13:14"]. */
const wordsOf = (date: Date): string[] => date.toUTCString().split(/,? /);

/** "Sat Aug  5 18:13:14 1995". */
export function ctime(seconds: number): string {
  const [weekday, day, month, year, clock] = wordsOf(localDate(1000 * seconds));
  return `${weekday} ${month} ${day.replace(/^0/, " ")} ${clock} ${year}`;
}

export const fdate = (): string => ctime(time());

/** "05-Aug-95". */
export function shortDate(): string {
  const [, day, month, year] = wordsOf(localNow());
  return `${day}-${month}-${year.slice(2)}`;
}

/** "18:13:14". */
export const timeOfDay = (): string => wordsOf(localNow())[4];

export function idate(values: IntegerArray): void {
  const now = localNow();
  storeIntegers(values, [now.getUTCDate(), now.getUTCMonth() + 1, now.getUTCFullYear()]);
}

/** VAX's form of IDATE, whose year has two digits. */
export function monthDayYear(month: Ref<number>, day: Ref<number>, year: Ref<number>): void {
  const now = localNow();
  [month.value, day.value, year.value] = [now.getUTCMonth() + 1, now.getUTCDate(), now.getUTCFullYear() % 100];
}

export function itime(values: IntegerArray): void {
  storeIntegers(values, timeOfDay().split(":").map(Number));
}

/** The fields of C's `struct tm`. */
function storeCalendar(values: IntegerArray, date: Date, isSummerTime: boolean): void {
  const year = date.getUTCFullYear();
  const dayOfYear = Math.floor((date.getTime() - Date.UTC(year, 0)) / (1000 * DAY));
  storeIntegers(values, [
    ...[date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours(), date.getUTCDate(), date.getUTCMonth()],
    ...[year - 1900, date.getUTCDay(), dayOfYear, Number(isSummerTime)],
  ]);
}

export function gmtime(seconds: number, values: IntegerArray): void {
  storeCalendar(values, new Date(1000 * seconds), false);
}

export function ltime(seconds: number, values: IntegerArray): void {
  const date = localDate(1000 * seconds);
  const [january, july] = [0, 6].map((month) => zoneAt(Date.UTC(date.getUTCFullYear(), month)));
  storeCalendar(values, date, zoneAt(1000 * seconds) > Math.min(january, july));
}
