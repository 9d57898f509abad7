// Writes programs of random loop nests, each followed by a checksum of all the data.

const DECLARATIONS = `
  implicit none
  integer, parameter :: n = 19
  real(8) :: a(-3:45), b(-3:45), p(-3:23, -3:23), q(-3:23, -3:23), s, t, u
  real :: f(-3:45), g(-3:45), r
  integer :: m(-3:45), at(-3:45), k, c
  common /data/ a, b, p, q, u, f, g, m, at, c`;

const SUPPORT = `
subroutine report(s, t, r, k, i, j)${DECLARATIONS}
  integer :: i, j, x, y
  real(8) :: total
  total = 0
  do x = -3, 45
    total = total * 0.99d0 + a(x) + 2 * b(x) + 3 * f(x) + 5 * g(x) + mod(m(x), 1009)
    a(x) = mod(x * 7, 11) / 8d0 - 0.5d0; b(x) = mod(x * x, 13) / 7d0
    f(x) = mod(x * 5, 9) / 4.0 - 1; g(x) = mod(x * 3, 7) / 3.0
    m(x) = mod(x * x * 3, 17) - 6; at(x) = modulo(x * 8, n) + 1
  end do
  do y = -3, 23
    do x = -3, 23
      total = total * 0.999d0 + p(x, y) + 2 * q(x, y)
      p(x, y) = mod(x + 3 * y, 7) / 5d0; q(x, y) = mod(x * y, 11) / 9d0 - 0.3d0
    end do
  end do
  print *, total, s + 0, t + 0, u + 0, r + 0, k, c, i, j
  u = 1.5d0; c = 3
end subroutine
subroutine blend(x, y)
  real(8) :: x, y
  if (y > 1) return
  x = x / 2 + y
end subroutine`;

export function randomLoops(seed, count) {
  const below = (limit) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const any = (...choices) => {
    const chosen = choices[below(choices.length)];
    return typeof chosen === "function" ? chosen() : chosen;
  };
  let indices;
  const index = () => any(...indices, indices.at(-1));
  const near = (name) =>
    any(name, name, name, `${name} - 1`, `${name} + 1`, `${name} - ${below(4)}`, `${name} + ${below(4)}`);
  const subscript = () =>
    any(
      ...Array(6).fill(() => near(index())),
      () => `2 * ${index()}`,
      () => `n - ${index()}`,
      () => `at(${index()})`,
      "5",
    );
  const plane = () =>
    indices.length > 1
      ? any(`${near("i")}, j`, `j, ${near("i")}`, `${near("i")}, j`, `i, ${near("j")}`)
      : any(`${near(index())}, 2`, `3, ${index()}`);
  const element = () =>
    any(
      () => `${any("a", "b", "f", "g")}(${subscript()})`,
      () => `${any("p", "q")}(${plane()})`,
    );
  const whole = (depth) =>
    depth === 0
      ? any(() => `m(${subscript()})`, index, "k", "c", "3")
      : any(
          () => `(${whole(depth - 1)} ${any("+", "-", "*")} ${whole(depth - 1)})`,
          () => `${any("max", "min", "iand", "ieor")}(${whole(depth - 1)}, ${whole(depth - 1)})`,
          () => `mod(${whole(depth - 1)}, 7)`,
          () => `int(max(min(dble(${real(depth - 1)}), 9d0), -9d0))`,
        );
  const real = (depth) =>
    depth === 0
      ? any(element, element, element, element, "s", "t", "u", "r", "0.5")
      : any(
          () => `(${real(depth - 1)} ${any("+", "-")} ${real(depth - 1)})`,
          () => `(${real(depth - 1)} * 0.5 + ${real(0)} / 4)`,
          () => `(${real(depth - 1)} / (1 + abs(${real(0)})))`,
          () => `sqrt(abs(${real(depth - 1)}))`,
          () => `merge(dble(${real(depth - 1)}), dble(${real(0)}), ${condition()})`,
          () => `(${real(depth - 1)} + mod(${whole(0)}, 5))`,
        );
  const condition = () =>
    any(
      () => `${real(0)} ${any("<", ">")} ${real(0)}`,
      () => `${whole(1)} > 2`,
      () => `(${real(0)} > 0 ${any(".and.", ".or.")} ${whole(0)} /= 3)`,
    );
  const statement = (depth) =>
    any(
      ...Array(5).fill(() => `${element()} = ${real(1 + below(2))}`),
      () => `${any("s", "t", "u", "r")} = ${real(1)}`,
      () =>
        any("s = s + @", "u = u - @", "t = max(t, dble(@))", "r = r / 2 + @", "s = s / 2 + @").replace("@", real(1)),
      () => any("k = k + @", "c = max(c, @)", `m(${subscript()}) = @`, "k = @").replace("@", whole(1)),
      () =>
        depth > 0
          ? `if (${condition()}) then\n${block(depth - 1)}\n${any("", () => `else\n${block(depth - 1)}\n`)}end if`
          : statement(0),
      () =>
        any(
          () => `if (${condition()}) ${any("cycle", "exit")}`,
          () => `call blend(${any("s", "u", `a(${subscript()})`)}, dble(${real(0)}) * 1)`,
        ),
    );
  const block = (depth) => Array.from({ length: 1 + below(3) }, () => statement(depth)).join("\n");
  const range = () => any("1, n", "1, n", "1, n", "2, n - 1", "n, 1, -1", "1, n, 2", "1, 4", "1, at(1)");
  const nest = () => {
    indices = ["i"];
    if (below(2)) return `do i = ${range()}\n${block(1)}\nend do`;
    indices = ["j"];
    const [before, after] = [
      any("", "s = 0\nt = b(j)", "s = b(j)"),
      any("", "b(j) = s", "g(j) = s + i", () => statement(0)),
    ];
    indices = ["j", "i"];
    const inner = any(
      () => block(1),
      () => `s = s / 2 + ${real(1)}\n${any("", "p(i, j) = s", "if (s > 1) exit", "q(j, i) = s + q(j, i - 1) / 2")}`,
    );
    return `do j = ${range()}\n${before}\ndo i = ${range()}\n${inner}\nend do\n${after}\nend do`;
  };
  const report = "call report((s), (t), (r), (k), (i), (j))\ns = 0.5d0; t = -0.25d0; r = 0.75; k = 2; i = 1; j = 2";
  const nests = Array.from({ length: count }, () => `${nest()}\n${report}`);
  const start = "integer :: i, j\ns = 0; t = 0; r = 0; k = 0; i = 0; j = 0";
  return `program loops${DECLARATIONS}\n${start}\n${report}\n${nests.join("\n")}\nend program${SUPPORT}\n`.replace(
    /(.{100}[^\n]*?,)(?=.)/g,
    "$1 &\n",
  );
}
