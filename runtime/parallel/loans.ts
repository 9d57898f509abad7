// Lets a thread copy a long message straight from the sender's heap, which is shared memory, to its own.
import { isHeapBuffer } from "../fortran/memory";

/** A queue to one other thread, and one from it, that can carry a heap and be read without an event loop. */
export interface HeapPost {
  send(heap: ArrayBufferLike): void;
  /** The next one that has been sent. */
  receive(): ArrayBufferLike;
}

/** The heaps of this thread and one other. A heap that has grown is a new buffer, and is sent again. */
export class Loans {
  private shownBytes = 0;
  private theirs: ArrayBufferLike = new ArrayBuffer(0);

  constructor(private readonly post: HeapPost) {}

  /** Makes sure that the other thread can see these bytes. False if they are not in the heap. */
  show({ buffer, byteOffset, length }: Uint8Array): boolean {
    if (!isHeapBuffer(buffer)) return false;
    if (byteOffset + length > this.shownBytes) {
      this.post.send(buffer);
      this.shownBytes = buffer.byteLength;
    }
    return true;
  }

  /** Bytes that the other thread has shown. */
  borrow(address: number, length: number): Uint8Array {
    while (address + length > this.theirs.byteLength) this.theirs = this.post.receive();
    return new Uint8Array(this.theirs, address, length);
  }
}
