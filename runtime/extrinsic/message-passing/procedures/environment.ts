// Starting and ending, clocks, and error handlers (MPI 1.3 chapter 7).
import type { Ref } from "../../../fortran/array";
import type { Procedure } from "../../../fortran/association";
import { REAL8 } from "../../../fortran/elements";
import { broadcastValue } from "../../../parallel/collectives";
import { host } from "../../../parallel/host";
import { inStep, leader, machine } from "../../../parallel/machine";
import { Stop } from "../../../parallel/stop";
import { communicatorOf, type ErrorHandler } from "../communicators";
import { ERROR_CLASSES, ERRORS_ARE_FATAL, ERRORS_RETURN, NULL_HANDLE, THREAD_LEVELS, VERSION } from "../constants";
import { MpiError } from "../errors";
import { subroutine } from "../subroutine";

const TICK_SECONDS = 1e-6;

/** They are never forgotten: communicators go on using a handler that has been freed, and give its handle out again. */
const handlers: ErrorHandler[] = [{ handle: ERRORS_ARE_FATAL }, { handle: ERRORS_RETURN }];

function handlerOf(handle: number): ErrorHandler {
  const handler = handlers[handle - ERRORS_ARE_FATAL];
  if (!handler) throw new MpiError("arg", `${handle} is not an MPI error handler`);
  return handler;
}

function checkCode(code: number): number {
  if (code < 0 || code > ERROR_CLASSES.length) throw new MpiError("arg", `${code} is not an MPI error code`);
  return code;
}

function writeText(text: string, string: Ref<string>, length: Ref<number>): void {
  const room = string.value.length;
  string.value = text.slice(0, room).padEnd(room);
  length.value = Math.min(text.length, room);
}

/** The processors run already, as they do under any HPF system, so there is nothing to start. */
export const mpiInit = subroutine(() => void (machine.hasFinalized = false));

export const mpiInitThread = subroutine((required: number, provided: Ref<number>) => {
  mpiInit();
  provided.value = Math.min(required, THREAD_LEVELS.thread_funneled);
});

export const mpiInitialized = subroutine((flag: Ref<boolean>) => void (flag.value = true));
export const mpiFinalize = subroutine(() => void (machine.hasFinalized = true));
export const mpiFinalized = subroutine((flag: Ref<boolean>) => void (flag.value = machine.hasFinalized));

export const mpiAbort = subroutine((_comm: number, code: number) => {
  const message = `MPI_ABORT on processor ${machine.rank}, with the code ${code}`;
  throw new Stop(code % 256 === 0 ? 1 : code & 255, message, true);
});

export const mpiGetVersion = subroutine((version: Ref<number>, subversion: Ref<number>) => {
  version.value = VERSION.version;
  subversion.value = VERSION.subversion;
});

export const mpiGetProcessorName = subroutine((name: Ref<string>, length: Ref<number>) =>
  writeText(host.hostName(), name, length),
);

export function mpiWtime(): number {
  const seconds = host.elapsedSeconds();
  return inStep() ? broadcastValue(REAL8, leader(), seconds) : seconds;
}

export const mpiWtick = (): number => TICK_SECONDS;

export const mpiErrhandlerCreate = subroutine((procedure: Procedure, handle: Ref<number>) => {
  handle.value = ERRORS_ARE_FATAL + handlers.length;
  handlers.push({ handle: handle.value, procedure });
});

export const mpiErrhandlerSet = subroutine((comm: number, handle: number) => {
  communicatorOf(comm).errorHandler = handlerOf(handle);
});

export const mpiErrhandlerGet = subroutine((comm: number, handle: Ref<number>) => {
  handle.value = communicatorOf(comm).errorHandler.handle;
});

export const mpiErrhandlerFree = subroutine((handle: Ref<number>) => {
  handlerOf(handle.value);
  handle.value = NULL_HANDLE;
});

export const mpiErrorClass = subroutine((code: number, errorClass: Ref<number>) => {
  errorClass.value = checkCode(code);
});

export const mpiErrorString = subroutine((code: number, string: Ref<string>, length: Ref<number>) =>
  writeText(checkCode(code) === 0 ? "MPI_SUCCESS" : `MPI_ERR_${ERROR_CLASSES[code - 1].toUpperCase()}`, string, length),
);
