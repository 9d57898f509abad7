// Calls of local and serial procedures. gfortran gets the same procedure without its prefix, which means the same here.
import { either } from "../scene.mjs";

/** An external subroutine and its interface, which alone has the directives. */
function extrinsic(scene, kind, dummies, declarations, directives, body) {
  const stem = `${scene.fresh("outside")}_`;
  const heading = `subroutine ${stem}#(${dummies})`;
  const start = [...either([`extrinsic(${kind}) ${heading}`], [heading]), ...declarations];
  scene.define(stem, ["interface", ...start, ...directives, "end subroutine", "end interface"], "specification");
  scene.define(stem, [...start, ...body, "end subroutine"], "external");
  return `${stem}#`;
}

const isIntrinsic = ({ name }) => !name.startsWith("type");

/** Two arrays of one shape, or sections of them, and dummies for those. */
function operands(scene) {
  const { random } = scene;
  const shape = random.chance() ? [scene.n] : [scene.n, scene.columns];
  const arrays = random.list(2, () => scene.array(shape, isIntrinsic));
  const part = shape.map((extent) => random.pick([":", ":", [2, extent], [1, extent, 2]]));
  const [x, y] = arrays.map((array, k) =>
    scene.dummy("xy"[k], array, { attributes: `, intent(${["inout", "in"][k]})`, isAssumed: true, isMapped: false }),
  );
  const actuals = arrays.map((array) => (part.every((each) => each === ":") ? array.name : array.at(...part)));
  return { x, y, all: shape.map(() => ":"), actuals: actuals.join(", "), declarations: [...x.lines, ...y.lines] };
}

/** Each element is computed from its like, so the way that they are dealt out cannot show. */
export function local(scene) {
  const { random } = scene;
  const { x, y, all, actuals, declarations } = operands(scene);
  const axis = random.int(0, all.length - 1);
  const formats = all.map((_, k) =>
    k === axis || random.chance(30) ? random.pick(["block", "cyclic", "cyclic(2)"]) : "*",
  );
  const directives = [`!hpf$ distribute x(${formats})`, `!hpf$ align y(${all}) with x(${all})`];
  const body = [x.store(all, `${x.read(...all)} + p*${y.read(...all)}`)];
  const name = extrinsic(
    scene,
    "hpf_local",
    "x, y, p",
    [...declarations, "integer, intent(in) :: p"],
    directives,
    body,
  );
  return [`call ${name}(${actuals}, ${scene.term(2)})`];
}

export function serial(scene) {
  const { x, y, all, actuals, declarations } = operands(scene);
  const body = [`p = sum(${y.read(...all)})`, x.store(all, `cshift(${x.read(...all)}, 1) + p`)];
  const kind = scene.random.pick(["hpf_serial", "'FORTRAN'"]);
  const name = extrinsic(scene, kind, "x, y, p", [...declarations, "integer, intent(out) :: p"], [], body);
  return [`call ${name}(${actuals}, ${scene.scalar().name})`];
}

/** The callee touches its arrays only for some values of its scalars. */
export function guarded(scene) {
  const { random } = scene;
  const { x, y, all, actuals, declarations } = operands(scene);
  const test = () => random.pick(["p > 1", "mod(p, 2) == 0", "p == 1 .or. p == 3", "q > p"]);
  const body = [
    ...random.pick([[], [], [`if (${test()}) return`], ["q = q + 1"]]),
    ...scene.guard(test(), [x.store(all, `${x.read(...all)} + p`)]),
    ...scene.guard(test(), [x.store(all, `${x.read(...all)} + ${y.read(...all)}`)]),
  ];
  const kind = random.pick(["hpf_serial", "hpf_serial", "hpf_local"]);
  const formats = all.map((_, k) => (k === 0 ? "cyclic" : "*"));
  const directives = kind === "hpf_local" ? [`!hpf$ distribute (${formats}) :: x, y`] : [];
  const name = extrinsic(scene, kind, "x, y, p, q", [...declarations, "integer :: p, q"], directives, body);
  const count = scene.scalar({ value: 2 }).name;
  return random.list(2, () => `call ${name}(${actuals}, ${random.int(1, 4)}, ${count})`);
}
