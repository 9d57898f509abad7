// Runs a built program with the runtime's own launcher, and measures it.
import type { LineFigures } from "../../../runtime/parallel/ending";
import type { RunOptions, RunResult } from "../../../runtime/parallel/page-run";
import type { Place } from "../../../runtime/parallel/places";
import { parseRun, type Run } from "../../explain/figures";
import { isSource, type Project } from "../project";
import type { Runnable } from "../protocol";
import { ASSETS } from "../site";
import { withFolder } from "./hosting";
import type { Output } from "./output";

const SAMPLE_MILLISECONDS = 4;

interface Launcher {
  runInWorkers(url: string, defaultProcessors: number, options: RunOptions): Promise<RunResult>;
}

/** Looks again and again at the place that each processor has noted. */
class Sampler {
  private readonly processors: { place: Int32Array; seconds: number[] }[] = [];
  private sampled = performance.now();
  private readonly timer = setInterval(() => this.sample(), SAMPLE_MILLISECONDS);

  follow(place: Int32Array): void {
    this.processors.push({ place, seconds: [] });
  }

  stop(): void {
    clearInterval(this.timer);
  }

  lines(places: Place[]): LineFigures[] {
    return this.processors.flatMap(({ seconds }) =>
      places.flatMap((place, k) =>
        seconds[k + 1] ? { ...place, seconds: seconds[k + 1], messages: 0, bytesSent: 0 } : [],
      ),
    );
  }

  private sample(): void {
    const now = performance.now();
    for (const { place, seconds } of this.processors) {
      const [number] = place;
      seconds[number] = (seconds[number] ?? 0) + (now - this.sampled) / 1000;
    }
    this.sampled = now;
  }
}

export interface Ending {
  status: number;
  processors: number;
  run?: Run;
}

/** Rejects if `signal` stops it. */
export async function run(
  { files, places }: Runnable,
  project: Project,
  output: Output,
  signal: AbortSignal,
): Promise<Ending> {
  const { runInWorkers }: Launcher = await import(new URL(`${ASSETS}runtime/browser/index.js`, location.href).href);
  const sampler = new Sampler();
  const options: RunOptions = {
    signal,
    input: project.input,
    files: Object.fromEntries(project.files.flatMap(({ name, text }) => (isSource(name) ? [] : [[name, text]]))),
    stats: true,
    trustTwins: true,
    onOutput: (text, stream) => output.write(text, stream),
    // The preamble's, or anything at all from the program's own JavaScript.
    onMessage(message) {
      const { place, logged, isError, values, width } = Object(message);
      if (place instanceof Int32Array) sampler.follow(place);
      else if (typeof logged === "string") output.write(logged, isError ? "stderr" : "stdout");
      else output.draw(values, width);
    },
  };
  try {
    const { status, processors, stats } = await withFolder(files, (folder) =>
      runInWorkers(`${folder}main.js`, project.processors, options),
    );
    if (!stats?.processors.length) return { status, processors };
    // The figures of a line are merged, whichever processor they are listed under.
    stats.processors[0].lines.push(...sampler.lines(places));
    return { status, processors, run: parseRun("the run", JSON.stringify(stats)) };
  } finally {
    sampler.stop();
  }
}
