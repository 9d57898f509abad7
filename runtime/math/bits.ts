// The bit intrinsics on 32-bit integers. The compiler widens shorter ones first. Bits count from 0.

/** JavaScript takes shift counts modulo 32, so a whole word needs its own case. */
const ones = (count: number): number => (count >= 32 ? -1 : ~(-1 << count));

export function ishft(i: number, shift: number): number {
  if (shift >= 32 || shift <= -32) return 0;
  return shift >= 0 ? i << shift : i >>> -shift;
}

export function ishftc(i: number, shift: number, size = 32): number {
  const left = shift < 0 ? shift + size : shift;
  const field = i & ones(size);
  return (i ^ field) | ((ishft(field, left) | ishft(field, left - size)) & ones(size));
}

export const shifta = (i: number, shift: number): number => i >> Math.min(shift, 31);
export const btest = (i: number, at: number): boolean => (i & (1 << at)) !== 0;
export const ibset = (i: number, at: number): number => i | (1 << at);
export const ibclr = (i: number, at: number): number => i & ~(1 << at);
export const ibits = (i: number, at: number, count: number): number => (i >>> at) & ones(count);

/** The value that MVBITS leaves in `to`. */
export function mvbits(from: number, fromAt: number, count: number, to: number, toAt: number): number {
  return (to & ~(ones(count) << toAt)) | (ibits(from, fromAt, count) << toAt);
}

export const leadz = Math.clz32;
export const trailz = (i: number): number => 32 - Math.clz32(~i & (i - 1));

export function popcnt(i: number): number {
  let count = 0;
  for (let rest = i; rest !== 0; rest &= rest - 1) count++;
  return count;
}
