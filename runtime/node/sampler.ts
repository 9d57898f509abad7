// Time by source line, for --stats. A busy processor has no event loop, so the inspector interrupts it.
import { Session } from "node:inspector";

const INTERVAL_MILLISECONDS = 4;

/** Makes the workers of this thread call their `hpf2tsSample`, again and again. */
export function sampleWorkers(): void {
  const session = new Session();
  const message = JSON.stringify({
    id: 1,
    method: "Runtime.evaluate",
    params: { expression: "void globalThis.hpf2tsSample?.()", silent: true },
  });
  const interrupt = (sessionId: string): void =>
    session.post("NodeWorker.sendMessageToWorker", { sessionId, message }, () => {});
  session.connect();
  session.on("NodeWorker.attachedToWorker", ({ params }) => interrupt(params.sessionId));
  session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
    setTimeout(interrupt, INTERVAL_MILLISECONDS, params.sessionId).unref();
  });
  session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
}
