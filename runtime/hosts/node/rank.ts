// Runs one rank of an MPI job, and agrees with the others on how the job ends.
import { announce } from "./announce";
import type { Orders } from "./crew";
import type { Flags } from "./flags";
import { loadKoffi } from "./koffi";
import { conclude, endsAll, GRACE_MILLISECONDS, type Outcome, type Report } from "../../parallel/ending";
import { host } from "../../parallel/host";
import type { Transport } from "../../parallel/transport";
import { type Mpi, startMpi } from "../mpi/library";
import { MpiTransport } from "../mpi/transport";

/** Time for the launcher to pass on what was printed, before it is told to kill the job. */
const LAST_OUTPUT_SECONDS = 0.25;

/**
 * Rank 0 gathers the reports, speaks, and tells all the exit status. If some rank is still busy when the grace after
 * a fault runs out, the lowest rank at fault speaks instead, and aborts the job.
 */
function agree(mpi: Mpi, transport: MpiTransport, size: number, own: Report, flags: Flags): number {
  const { control } = transport;
  const others = Array.from({ length: size }, (_, rank) => rank).filter((rank) => rank !== own.rank);
  const tell = (ranks: number[], news: Report | number): void => {
    const bytes = Buffer.from(JSON.stringify(news));
    for (const to of ranks) control.sendInPlace(to, bytes);
  };
  const isUrgent = endsAll(own.outcome);
  const deadline = isUrgent ? performance.now() + GRACE_MILLISECONDS : Infinity;
  const reports = [own];
  let status: number | undefined;
  if (isUrgent || own.outcome.kind === "stranded") transport.sayFarewell();
  tell(isUrgent ? others : others.filter((rank) => rank === 0), own);
  transport.until(() => {
    control.drain();
    for (let from; (from = control.earlySender()) !== undefined;) {
      const news = JSON.parse(Buffer.from(control.takeEarly(from)!).toString()) as Report | number;
      if (typeof news === "number") status = news;
      else reports.push(news);
    }
    if (own.rank === 0 && status === undefined && reports.length === size) {
      reports.sort((a, b) => a.rank - b.rank);
      tell(others, (status = announce(conclude(reports), reports, flags.stats)));
    }
    if (status === undefined && performance.now() > deadline) {
      const ending = conclude(reports);
      if (ending.rank === own.rank) announce(ending, reports, undefined);
      host.sleep(ending.rank === own.rank ? LAST_OUTPUT_SECONDS : GRACE_MILLISECONDS / 1000);
      mpi.Abort(mpi.world, ending.status);
    }
    return status !== undefined;
  }, true);
  transport.finish();
  return status!;
}

/** The outcome holds the job's exit status. `settle` gives it to a run that cannot return its report. */
export async function runRank(
  { url, flags }: Orders,
  run: (rank: number, size: number, transport: Transport, settle: (report: Report) => Outcome) => Promise<Report>,
): Promise<Outcome> {
  try {
    const { mpi, rank, size } = startMpi(loadKoffi(url));
    if (flags.processors !== undefined && flags.processors !== size)
      throw new Error(
        `--np says ${flags.processors}, but the MPI job has ${size} ranks; give the count to mpirun alone`,
      );
    const transport = new MpiTransport(mpi, rank, size);
    const settle = (report: Report): Outcome => ({
      kind: "stopped",
      status: agree(mpi, transport, size, report, flags),
      message: "",
      endsAll: false,
    });
    return settle(await run(rank, size, transport, settle));
  } catch (error) {
    return { kind: "fault", message: (error as Error).message };
  }
}
