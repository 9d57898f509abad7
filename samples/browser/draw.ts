// Runs in the Web Worker of processor 0.
const FRAME_MILLISECONDS = 16;
let due = 0;

export function draw(u: { data: Float32Array }, n: number, frame: number): void {
  // The processors are far quicker than the eye, and a worker may keep its own time.
  while (performance.now() < due);
  due = performance.now() + FRAME_MILLISECONDS;
  postMessage({ values: u.data.slice(), width: n, frame });
}
