// The functions that twins call for strings that are not known to be short. A string is its address and its length.
// Each does what its namesake in runtime/fortran/intrinsics/strings.ts does.

const STRING = (name: string): string => `(param $${name} i32) (param $${name}Length i32)`;
const get = (local: string): string => `(local.get $${local})`;
const step = (local: string, by: string): string => `(local.set $${local} (i32.add ${get(local)} ${by}))`;
const byteAt = (string: string, at: string): string => `(i32.load8_u (i32.add ${get(string)} ${at}))`;
const [ZERO, ONE, BLANK] = [0, 1, 32].map((value) => `(i32.const ${value})`);
const K = get("k");

/** Runs `body` for `k` from its present value to below `end`. */
const below = (end: string, body: string): string =>
  `(block (loop (br_if 1 (i32.ge_s ${K} ${end})) ${body} ${step("k", ONE)} (br 0)))`;

const paddedAt = (string: string): string =>
  `(if (result i32) (i32.lt_s ${K} ${get(`${string}Length`)}) (then ${byteAt(string, K)}) (else ${BLANK}))`;

/** The position that step `k` of `count` looks at. */
const position = (count: string): string =>
  `(local.set $at (select (i32.sub (i32.sub ${count} ${K}) ${ONE}) ${K} ${get("back")}))`;
const FOUND = `(then (return (i32.add ${get("at")} ${ONE})))`;

export const STRING_ROUTINES = {
  /** The two may overlap. */
  assign: `${STRING("to")} ${STRING("from")}
    (if (i32.gt_s ${get("fromLength")} ${get("toLength")}) (then (local.set $fromLength ${get("toLength")})))
    (memory.copy ${get("to")} ${get("from")} ${get("fromLength")})
    (memory.fill (i32.add ${get("to")} ${get("fromLength")}) ${BLANK} (i32.sub ${get("toLength")} ${get("fromLength")}))`,

  /** Only the sign of the result counts. */
  compare: `${STRING("a")} ${STRING("b")} (result i32) (local $k i32) (local $difference i32)
    ${below(
      `(select ${get("aLength")} ${get("bLength")} (i32.gt_s ${get("aLength")} ${get("bLength")}))`,
      `(if (local.tee $difference (i32.sub ${paddedAt("a")} ${paddedAt("b")})) (then (return ${get("difference")})))`,
    )} ${ZERO}`,

  lenTrim: `${STRING("text")} (result i32)
    (block (loop (br_if 1 (i32.eqz ${get("textLength")}))
      (br_if 1 (i32.ne ${byteAt("text", `(i32.sub ${get("textLength")} ${ONE})`)} ${BLANK}))
      ${step("textLength", "(i32.const -1)")} (br 0)))
    ${get("textLength")}`,

  leadingBlanks: `${STRING("text")} (result i32) (local $k i32)
    ${below(get("textLength"), `(br_if 1 (i32.ne ${byteAt("text", K)} ${BLANK}))`)} ${K}`,

  index: `${STRING("text")} ${STRING("part")} (param $back i32) (result i32)
    (local $k i32) (local $at i32) (local $count i32) (local $same i32)
    (local.set $count (i32.add (i32.sub ${get("textLength")} ${get("partLength")}) ${ONE}))
    ${below(
      get("count"),
      `${position(get("count"))} (local.set $same ${ZERO})
      (loop (if (i32.eq ${get("same")} ${get("partLength")}) ${FOUND})
        (if (i32.eq ${byteAt("text", `(i32.add ${get("at")} ${get("same")})`)} ${byteAt("part", get("same"))})
          (then ${step("same", ONE)} (br 1))))`,
    )} ${ZERO}`,

  /** SCAN if `inSet`, and else VERIFY. */
  search: `${STRING("text")} ${STRING("set")} (param $back i32) (param $inSet i32) (result i32)
    (local $k i32) (local $at i32) (local $left i32)
    ${below(
      get("textLength"),
      `${position(get("textLength"))} (local.set $left ${get("setLength")})
      (block (loop (br_if 1 (i32.eqz ${get("left")}))
        (br_if 1 (i32.eq ${byteAt("text", get("at"))} ${byteAt("set", `(i32.sub ${get("left")} ${ONE})`)}))
        ${step("left", "(i32.const -1)")} (br 0)))
      (if (i32.eq (i32.ne ${get("left")} ${ZERO}) ${get("inSet")}) ${FOUND})`,
    )} ${ZERO}`,
};

export type StringRoutine = keyof typeof STRING_ROUTINES;
