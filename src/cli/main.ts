// The commands.
import yargs, { type Argv, type Options } from "yargs";
import { version } from "../../package.json";
import { Diagnostics } from "../base/diagnostics";
import { DEFAULT_COMMAND, normalized, type Vocabulary } from "./command-line";
import { NODE } from "../platforms/node";
import { disk } from "../platforms/node/disk";
import {
  BUILD_FLAGS,
  CHECK_FLAGS,
  EXPLAIN_FLAGS,
  type Flags,
  PLAYGROUND_FLAGS,
  PRINT_FLAGS,
  RUN_FLAGS,
  SOURCE_FLAGS,
} from "./flags";
import { writeFolder } from "./folder";
import { report } from "../driver/report";
import { pageAssets, writePage } from "./page-file";
import type { PlaygroundFlags } from "./playground";
import { run } from "./run";
import { sourcePaths } from "./source-paths";
import { supportFiles } from "../driver/support-files";
import { requestOf, styleOf, translate } from "./translate";
import { type Session, watch } from "./watch";

interface Command {
  name: string;
  summary: string;
  flags: Record<string, Options>;
  examples: [string, string][];
  /** Gives the exit status. */
  perform(flags: Flags, session: Session): Promise<number>;
}

const COMMANDS: Command[] = [
  {
    name: DEFAULT_COMMAND,
    summary: "print the TypeScript",
    flags: PRINT_FLAGS,
    examples: [
      ["$0 heat.hpf", "see what a program becomes"],
      ["$0 run heat.hpf --np 4", "run it on four processors"],
      ["$0 build --help", "the flags of a command"],
    ],
    async perform(flags, { reader }) {
      const { files } = await translate(requestOf("typescript", flags), reader);
      for (const [name, text] of files ?? []) process.stdout.write(`// ---- ${name} ----\n${text}\n`);
      return files ? 0 : 1;
    },
  },
  {
    name: "run",
    summary: "translate and run",
    flags: RUN_FLAGS,
    examples: [
      ["$0 run heat.hpf --np 4", "run on four processors"],
      ["$0 run main.f lib.f -- in.dat", "give the program an argument"],
      ["$0 run heat.hpf --runtime-checks", "look for a bad subscript"],
    ],
    perform: run,
  },
  {
    name: "build",
    summary: "write the TypeScript, and JavaScript that runs it",
    flags: BUILD_FLAGS,
    examples: [
      ["$0 build *.f -I inc -o out", "then: node out/main.js --np 4"],
      ["$0 build solver.hpf --library -o lib", "call a module from Node"],
      ["$0 build heat.hpf --target browser -o web", "run on Web Workers"],
    ],
    async perform(flags, { reader }) {
      const request = requestOf("program", flags);
      const { files } = await translate(request, reader);
      if (!files) return 1;
      const support = await supportFiles(files, request.options, NODE);
      await writeFolder(flags.o!, new Map([...files, ...support]), flags.force ?? false);
      return 0;
    },
  },
  {
    name: "check",
    summary: "diagnostics only",
    flags: CHECK_FLAGS,
    examples: [
      ["$0 check *.f --strict", "refuse extensions"],
      ["$0 check *.f --watch", "check again at every change"],
      ["$0 check a.F -DN=64 --diagnostics json", "for an editor"],
    ],
    perform: async (flags, { reader }) => ((await translate(requestOf("diagnostics", flags), reader)).files ? 0 : 1),
  },
  {
    name: "explain",
    summary: "what runs in parallel and what communicates, by source line",
    flags: EXPLAIN_FLAGS,
    examples: [
      ["$0 explain heat.hpf", "print the remarks"],
      ["$0 explain heat.hpf --html heat.html", "write them as a page, with the TypeScript"],
      ["$0 explain heat.hpf --stats run.json", "add the cost of each line, after run --stats"],
    ],
    async perform(flags, { reader }) {
      const { html, stats } = flags;
      const { files } = await translate(
        {
          ...requestOf("explanation", flags),
          explanation: { page: html === undefined ? undefined : pageAssets(), stats },
        },
        reader,
      );
      if (!files) return 1;
      if (html === undefined) process.stdout.write(files.get("text")!);
      else writePage(html, files.get("html")!);
      return 0;
    },
  },
];

/** `--dump-after`, which takes the place of any command. */
async function dump(flags: Flags, { reader }: Session): Promise<number> {
  const { files } = await translate(requestOf("modules", flags), reader);
  for (const text of files?.values() ?? []) process.stdout.write(text);
  return files ? 0 : 1;
}

function fail(error: unknown, flags: Flags): number {
  const diagnostics = new Diagnostics();
  diagnostics.failure(error);
  process.stderr.write(report(diagnostics.all, styleOf(flags)));
  return 1;
}

function register(parser: Argv, { name, summary, flags, examples, perform }: Command): Argv {
  const describe = (command: Argv): Argv =>
    command
      .positional("files", { type: "string", describe: "source files, in any order" })
      .options({ ...flags, ...SOURCE_FLAGS })
      .example(examples);
  return parser.command(`${name} <files..>`, summary, describe, async (argv) => {
    const given = argv as unknown as Flags;
    const go = (session: Session): Promise<number> =>
      sourcePaths(given.files)
        .then((files) => (given.dumpAfter === undefined ? perform : dump)({ ...given, files }, session))
        .catch((error) => fail(error, given));
    const say = (news: string): unknown => given.diagnostics === "json" || process.stderr.write(`hpf2ts: ${news}\n`);
    process.exitCode = await (given.watch ? watch(given.files, go, say) : go({ reader: disk }));
  });
}

/** The one command that takes no source files. */
function registerPlayground(parser: Argv): Argv {
  const describe = (command: Argv): Argv =>
    command
      .options(PLAYGROUND_FLAGS)
      .strict()
      .example([
        ["$0 playground", "serve it to this machine"],
        ["$0 playground -o site", "write it for any web server"],
      ]);
  return parser.command("playground", "edit and run programs in a browser", describe, async (argv) => {
    const { playground } = await import("./playground");
    await playground(argv as PlaygroundFlags).catch((error) => (process.exitCode = fail(error, { files: [] })));
  });
}

/** Sets `process.exitCode`. A wrong command line ends the process. */
export async function obey(args: string[]): Promise<void> {
  try {
    const vocabulary: Vocabulary = new Map(COMMANDS.map(({ name, flags }) => [name, { ...flags, ...SOURCE_FLAGS }]));
    args = normalized(args, vocabulary.set("playground", PLAYGROUND_FLAGS));
  } catch (error) {
    process.exit(fail(error, { files: [] }));
  }
  await registerPlayground(COMMANDS.reduce(register, yargs(args)))
    .scriptName("hpf2ts")
    .version(version)
    .alias({ h: "help", v: "version" })
    .locale("en")
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .parserConfiguration({ "populate--": true, "parse-positional-numbers": false })
    .strictOptions()
    .fail((message) => {
      const cause = message.startsWith("Not enough non-option") ? "no source file was named" : message;
      process.stderr.write(`hpf2ts: error: ${cause.replace(/\s+/g, " ")}; --help lists the commands and flags\n`);
      process.exit(1);
    })
    .parse();
}

export function main(): void {
  // A reader that has seen enough, such as `head`, is no error.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    process.exit(error.code === "EPIPE" ? 0 : fail(error, { files: [] }));
  });
  void obey(process.argv.slice(2));
}
