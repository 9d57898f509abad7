// The rings of the thread transport, driven from both ends by one thread.
import { Inbox, NOT_BEGUN, Outbox, RING_OVERHEAD } from "../../runtime/parallel/ring";

const CAPACITY = 256;

function ring() {
  const shared = new SharedArrayBuffer(RING_OVERHEAD + CAPACITY);
  // The counters wrap round during the test.
  new Int32Array(shared, 0, RING_OVERHEAD / 4).fill(2 ** 31 - 4096);
  return [new Outbox(shared, 0, CAPACITY), new Inbox(shared, 0, CAPACITY)];
}

test("messages of any length arrive whole and in order, however writing, reading and draining interleave", () => {
  let seed = 1;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const messages = Array.from({ length: 400 }, () =>
    Uint8Array.from({ length: 1 + random(random(4) ? 60 : 900) }, () => random(256)),
  );
  const received = messages.map(({ length }) => new Uint8Array(length));
  const [outbox, inbox] = ring();
  let [writing, done, reading, isReading] = [0, NOT_BEGUN, 0, false];
  while (reading < messages.length) {
    const step = random(10);
    if (step < 5 && writing < messages.length) {
      done = outbox.write(messages[writing], done);
      if (done === messages[writing].length) [writing, done] = [writing + 1, NOT_BEGUN];
    } else if (step === 5 && !isReading) inbox.drain(0);
    else if (!(isReading = !inbox.read(received[reading], 0))) reading++;
  }
  expect(received.map(String)).toEqual(messages.map(String));
});

test.each([false, true])("a message of another length is refused (drained first: %s)", (drains) => {
  const [outbox, inbox] = ring();
  outbox.write(new Uint8Array(8), NOT_BEGUN);
  if (drains) inbox.drain(3);
  expect(() => inbox.read(new Uint8Array(4), 3)).toThrow(/processor 3 sent another length/);
});
