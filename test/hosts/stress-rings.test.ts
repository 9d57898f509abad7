// The rings of the thread transport, driven from both ends by one thread.
import { Inbox, Outbox, ringBytes } from "../../runtime/parallel/ring";

const CAPACITY = 1024;

function ring() {
  const shared = new SharedArrayBuffer(ringBytes(CAPACITY));
  return [new Outbox(shared, 0, CAPACITY), new Inbox(shared, 0, CAPACITY)];
}

test("messages of any length arrive whole and in order, however writing, reading and draining interleave", () => {
  let seed = 1;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const messages = Array.from({ length: 400 }, () =>
    Uint8Array.from({ length: 1 + random(random(4) ? 70 : 3000) }, () => random(256)),
  );
  const received = messages.map(({ length }) => new Uint8Array(length));
  const [outbox, inbox] = ring();
  let [writing, done, reading, isReading] = [0, 0, 0, false];
  while (reading < messages.length) {
    const step = random(10);
    if (step < 5 && writing < messages.length) {
      done = outbox.write(messages[writing], done);
      if (done === messages[writing].length) [writing, done] = [writing + 1, 0];
    } else if (step === 5 && !isReading) inbox.drain(0);
    else if (!(isReading = !inbox.read(received[reading], 0))) reading++;
  }
  expect(received.map(String)).toEqual(messages.map(String));
});

test.each([false, true])("a message of another length is refused (drained first: %s)", (drains) => {
  const [outbox, inbox] = ring();
  outbox.write(new Uint8Array(8), 0);
  if (drains) inbox.drain(3);
  expect(() => inbox.read(new Uint8Array(4), 3)).toThrow(/processor 3 sent another length/);
});

test("the receiver can tell when the sender waits for it", () => {
  const [outbox, inbox] = ring();
  const message = new Uint8Array(8);
  while (outbox.write(message, 0) > 0) expect(inbox.isBlocking).toBe(false);
  expect([outbox.isFull, inbox.isBlocking]).toEqual([true, true]);
  inbox.drain(0);
  expect([outbox.isFull, inbox.isBlocking]).toEqual([false, false]);
});
