interface Part<Data> {
  data: Data;
}

export function leberknoedel(r: Part<Float32Array>, processor: { number: number }): void {
  r.data[2] += 10 * processor.number;
}

export function latkes(x: Float32Array, y: Float32Array, z: Float32Array): void {
  z.set(x.map((value, k) => value + y[k] + x.length / 4));
}

export function cknish({ data }: Part<Float32Array>): { re: number; im: number } {
  const total = (part: number): number => data.reduce((sum, value, k) => (k % 2 === part ? sum + value : sum), 0);
  return { re: total(0), im: total(1) };
}
