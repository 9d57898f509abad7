// Sequential formatted files. Only the processor that does the I/O comes here.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { machine } from "../parallel/machine";
import { IoError } from "./transfer";

export const STDIN = 5;
export const STDOUT = 6;
const STDERR = 0;
const BUFFER_BYTES = 65536;

function system<T>(action: () => T): T {
  for (;;) {
    try {
      return action();
    } catch (error) {
      const { code, message, errno = 1 } = error as { code: string; message: string; errno?: number };
      if (code !== "EAGAIN") throw new IoError(message, Math.abs(errno));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

class Unit {
  private input = "";
  private partial = "";

  /** A standard stream has no `position`. */
  constructor(
    private readonly descriptor: number,
    private position?: number,
    private readonly file?: string,
  ) {}

  /** A record goes out whole, so that those of different processors never mix. */
  write(text: string, endsRecord: boolean): void {
    this.partial += endsRecord ? `${text}\n` : text;
    if (endsRecord) this.flush();
  }

  flush(): void {
    if (this.partial === "") return;
    const bytes = Buffer.from(this.partial, "latin1");
    this.partial = "";
    if (this.position !== undefined)
      system(() => fs.ftruncateSync(this.descriptor, (this.position! -= this.input.length)));
    this.input = "";
    for (let done = 0; done < bytes.length;) {
      done += this.moved(system(() => fs.writeSync(this.descriptor, bytes, done, bytes.length - done, this.position)));
    }
  }

  readRecord(): string {
    while (!this.input.includes("\n")) {
      const bytes = Buffer.allocUnsafe(BUFFER_BYTES);
      const count = this.moved(
        system(() => fs.readSync(this.descriptor, bytes, 0, bytes.length, this.position ?? null)),
      );
      if (count === 0 && this.input === "") throw new IoError("end of file", -1);
      if (count === 0) break;
      this.input += bytes.toString("latin1", 0, count);
    }
    const [record] = this.input.split("\n", 1);
    this.input = this.input.slice(record.length + 1);
    return record.replace(/\r$/, "");
  }

  rewind(): void {
    this.flush();
    if (this.position !== undefined) [this.position, this.input] = [0, ""];
  }

  close(removes: boolean): void {
    if (this.partial) this.write("", true);
    if (this.position !== undefined) fs.closeSync(this.descriptor);
    if (removes && this.file) system(() => fs.unlinkSync(this.file!));
  }

  private moved(count: number): number {
    if (this.position !== undefined) this.position += count;
    return count;
  }
}

const units = new Map([
  [STDIN, new Unit(0)],
  [STDOUT, new Unit(1)],
  [STDERR, new Unit(2)],
]);

export interface Connection {
  file?: string;
  status?: string;
  form?: string;
  action?: string;
  position?: string;
}

export function connect(number: number, { file = `fort.${number}`, ...rest }: Connection): Unit {
  const [status, form, action, position] = [rest.status, rest.form, rest.action, rest.position].map((word) =>
    word?.trim().toLowerCase(),
  );
  if (form === "unformatted") throw new IoError("unformatted files are not supported", 1);
  disconnect(number, false);
  const scratch = status === "scratch";
  const name = scratch
    ? path.join(os.tmpdir(), `hpf2ts-${process.pid}-${machine.rank}-${number}`)
    : Buffer.from(file.trim(), "latin1").toString();
  const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC } = fs.constants;
  const creation =
    status === "old" ? 0 : O_CREAT | (status === "new" || scratch ? O_EXCL : status === "replace" ? O_TRUNC : 0);
  const descriptor = system(() => fs.openSync(name, (action === "read" ? O_RDONLY : O_RDWR) | creation));
  if (scratch) fs.unlinkSync(name);
  units.set(
    number,
    new Unit(descriptor, position === "append" ? fs.fstatSync(descriptor).size : 0, scratch ? undefined : name),
  );
  return units.get(number)!;
}

export function unitOf(number: number): Unit {
  return units.get(number) ?? connect(number, {});
}

export function disconnect(number: number, removes: boolean): void {
  units.get(number)?.close(removes);
  units.delete(number);
}

export function closeAll(): void {
  for (const number of units.keys()) disconnect(number, false);
}
