// Typed arrays over the whole heap, through which `get` and `set` reach every array that lies there.

function viewsOf(buffer: ArrayBufferLike) {
  return {
    float64: new Float64Array(buffer),
    float32: new Float32Array(buffer),
    bigInt64: new BigInt64Array(buffer),
    int32: new Int32Array(buffer),
    int16: new Int16Array(buffer),
    int8: new Int8Array(buffer),
  } as const;
}

export type HeapViews = ReturnType<typeof viewsOf>;

/** Where V8 knows a typed array as a constant, it builds the address and the length into the code, which halves its time. */
export const heapViews: HeapViews = Object.create(viewsOf(new ArrayBuffer(0))) as HeapViews;

/** V8 never again takes a property for a constant once it has been assigned, but it does so with a new prototype's. */
export function viewHeap(buffer: ArrayBufferLike): void {
  Object.setPrototypeOf(heapViews, viewsOf(buffer));
}
