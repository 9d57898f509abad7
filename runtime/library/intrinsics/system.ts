// The command line, the environment and the processor inquiries.
import { Fault } from "../../fortran/fault";
import { host } from "../../parallel/host";
import { machine } from "../../parallel/machine";
import { agreed, agreedText } from "./agreement";
import { trim } from "../../fortran/intrinsics/strings";

export const numberOfProcessors = (_dim?: number): number => machine.size;
export const myProcessor = (): number => machine.rank;

export const commandArgumentCount = (): number => host.arguments.length;
export const commandLine = (): string => [host.programName, ...host.arguments].join(" ");
export const commandArgument = (number: number): string =>
  number === 0 ? host.programName : (host.arguments[number - 1] ?? "");

/** The STATUS of GET_COMMAND_ARGUMENT and its like: 1 if there is no such value, -1 if it was cut short. */
const statusOf = (exists: boolean, value: string, room = Infinity): number =>
  !exists ? 1 : value.length > room ? -1 : 0;

export const commandLineStatus = (room?: number): number => statusOf(true, commandLine(), room);
export const commandArgumentStatus = (number: number, room?: number): number =>
  statusOf(number >= 0 && number <= commandArgumentCount(), commandArgument(number), room);

const lookUp = (name: string, trimName: boolean): string | undefined => host.environment(trimName ? trim(name) : name);

export const environmentVariable = (name: string, trimName = true): string => agreedText(lookUp(name, trimName) ?? "");

export function environmentVariableStatus(name: string, trimName = true, room?: number): number {
  const value = lookUp(name, trimName);
  return agreed(statusOf(value !== undefined, value ?? "", room));
}

export const hostName = (): string => agreedText(host.hostName());
export const getpid = (): number => agreed(host.processId);

export function abort(): void {
  throw new Fault("the program called ABORT");
}
