// Time by source line, for --stats. A busy processor has no event loop, so the inspector interrupts it.

const INTERVAL_MILLISECONDS = 4;

/** Makes the workers of this thread call their `hpf2tsSample`, again and again. */
export async function sampleWorkers(): Promise<void> {
  const session = new (await import("node:inspector")).Session();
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
