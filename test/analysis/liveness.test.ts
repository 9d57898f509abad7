import { Liveness } from "../../src/analysis/liveness";
import { analysed, names } from "../support/analysed";

function asked(text: string, body = "x = i") {
  const { effects, procedure, loop, variable } = analysed(`
    function f(n, d)
      ${text.replace("LOOP", `it: do i = 1, n; ${body}; end do it`)}
    end function`);
  return { liveness: new Liveness(procedure("f"), effects), loop: loop("f"), variable };
}

test.each([
  ["x", "LOOP", false],
  ["x", "LOOP; d = x", true],
  ["x", "LOOP; x = 0; d = x", false],
  ["x", "LOOP; x = x + 1; d = x", true],
  ["x", "LOOP; if (n > 0) x = 0; d = x", true],
  ["x", "LOOP; if (n > 0) then; x = 0; else; x = 1; end if; d = x", false],
  ["x", "LOOP; do j = 1, n; x = 0; end do; d = x", true],
  ["x", "do j = 1, n; d = x; LOOP; end do", true],
  ["x", "do; LOOP; if (d > 0) exit; x = 0; end do; d = x", true],
  ["x", "save x; LOOP", true],
  ["x", "target x; LOOP", true],
  ["x", "namelist /group/ x; LOOP; write (*, group)", true],
  ["x", "LOOP; call show\ncontains\nsubroutine show; print *, x; end subroutine", true],
  ["d", "LOOP", true],
  ["f", "LOOP", true],
  ["f", "LOOP; f = 0", false],
  ["f", "LOOP; if (n > 0) return; f = 0", true],
  ["w", "real w(9); w(1) = 1; LOOP", false],
  ["w", "real w(9); if (n == 0) then; f = w(1); else; LOOP; end if", true],
])("is %s live after the loop in `%s`: %s", (name, text, answer) => {
  const { liveness, loop, variable } = asked(text);
  expect(liveness.isLiveAfter(variable(`f.${name}`), loop)).toBe(answer);
});

test.each([
  ["LOOP", "x = i; d = x", ["i", "x"]],
  ["LOOP; d = i", "x = i; d = x", ["x"]],
  ["LOOP", "d = x; x = i", ["i"]],
  ["LOOP", "if (d > 0) x = i; d = x", ["i"]],
  ["LOOP\ncontains\nsubroutine set; x = 1; end subroutine", "x = i; call set; d = x", ["i"]],
])("in `%s` round `%s`, the private scalars are %j", (text, body, privates) => {
  const { liveness, loop } = asked(text, body);
  expect(names(liveness.privateTo(loop))).toEqual(privates);
});
