// The opening of a function with loops, which waits for the engine's optimiser. runtime/kernels/tiering.ts has the method.
import { PROBE_ROUNDS, ROOTS_PER_ROUND } from "../../../../runtime/kernels/tiering";

export const WARM_UP_IMPORT = '(import "runtime" "warmUp" (func $warmUp (result i32)))';

/** The global that says whether the function has yet to be warmed up. */
export const coldFlag = (name: string): string => `(global $cold.${name} (mut i32) (i32.const 1))`;

/** `rounds` is the number of a spare local. */
export function warmUpText(name: string, parameterCount: number, rounds: number): string {
  const passed = Array.from({ length: parameterCount }, (_, k) => `(local.get ${k})`).join(" ");
  return `(if (global.get $cold.${name}) (then
  (if (local.tee ${rounds} (call $warmUp)) (then
    (loop
      (if (i32.le_u (local.get ${rounds}) (i32.const ${PROBE_ROUNDS}))
        (then f64.const 2 ${"f64.sqrt ".repeat(ROOTS_PER_ROUND)} drop))
      (br_if 0 (local.tee ${rounds} (i32.sub (local.get ${rounds}) (i32.const 1)))))
    (return (call $${name} ${passed}))))
  (global.set $cold.${name} (i32.const 0))))`;
}
