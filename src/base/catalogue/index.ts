// Every error and warning that the compiler gives. An entry's name, in kebab case, is its code, and users rely on codes.
import { CALLS } from "./calls";
import { C_INTERFACES } from "./c-interfaces";
import { COMMANDS } from "./commands";
import { DECLARATIONS } from "./declarations";
import { EXPRESSIONS } from "./expressions";
import { EXTRINSIC_CALLS } from "./extrinsic-calls";
import { EXTRINSIC_DECLARATIONS } from "./extrinsic-declarations";
import { FOREIGN_FILES } from "./foreign-files";
import { INPUT_OUTPUT } from "./input-output";
import { INTRINSICS } from "./intrinsics";
import { MAPPING } from "./mapping";
import { MPI } from "./mpi";
import { PARALLELISM } from "./parallelism";
import { PROGRAM_UNITS } from "./program-units";
import { SOURCE_FORM } from "./source-form";
import { STATEMENTS } from "./statements";
import { STORAGE } from "./storage";
import { SYNTAX } from "./syntax";
import { VENDOR } from "./vendor";

export interface Message {
  /** Such as `undeclared-name`. It stays the same when the wording changes. */
  code: string;
  text: string;
}

const TEXTS = {
  ...SOURCE_FORM,
  ...SYNTAX,
  ...PROGRAM_UNITS,
  ...DECLARATIONS,
  ...STORAGE,
  ...VENDOR,
  ...EXPRESSIONS,
  ...CALLS,
  ...STATEMENTS,
  ...INPUT_OUTPUT,
  ...INTRINSICS,
  ...MAPPING,
  ...PARALLELISM,
  ...EXTRINSIC_DECLARATIONS,
  ...EXTRINSIC_CALLS,
  ...C_INTERFACES,
  ...MPI,
  ...FOREIGN_FILES,
  ...COMMANDS,
};

type Entry = (...values: never[]) => string;
type Catalogue<Texts extends Record<string, Entry>> = {
  [Name in keyof Texts]: (...values: Parameters<Texts[Name]>) => Message;
};

export const codeOf = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

export const messages = Object.fromEntries(
  Object.entries<Entry>(TEXTS).map(([name, entry]) => [
    name,
    (...values: never[]): Message => ({ code: codeOf(name), text: entry(...values) }),
  ]),
) as Catalogue<typeof TEXTS>;
