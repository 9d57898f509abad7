// A processor's standard output and standard error, which go to the library's caller during a call that asks for them.
import { fileSystem, type OpenFile } from "../../io/files/file-system";
import { MemoryFileSystem } from "../../io/files/memory-file-system";
import { notify } from "../node/processor";

/** Units keep their files, so the choice is made at each use. */
function either(choose: () => OpenFile): OpenFile {
  return {
    seekable: false,
    read: (into, position) => choose().read(into, position),
    write: (data, position) => choose().write(data, position),
    flush: () => choose().flush(),
    hold: () => choose().hold!(),
    recall: () => choose().recall!(),
    size: () => choose().size(),
    truncate: (size) => choose().truncate(size),
    close: () => choose().close(),
  };
}

/** Call it before any unit is connected. `isCapturing` may change only while no output waits. */
export function allowCapture(isCapturing: () => boolean): void {
  const captured = new MemoryFileSystem({ onOutput: (bytes, stream) => notify({ kind: "printed", bytes, stream }) });
  const { output, error } = fileSystem();
  Object.assign(fileSystem(), {
    output: either(() => (isCapturing() ? captured.output : output)),
    error: either(() => (isCapturing() ? captured.error : error)),
  });
}
