import { aliasedDummies } from "../../src/analysis/aliased-dummies";
import { LoopDependences } from "../../src/analysis/parallel-loops";
import { analysed } from "../support/analysed";

function isParallel(body: string): boolean {
  const { program, effects, procedure, loop } = analysed(`
    subroutine s(a, b, c, ix, k, n)
      type cell
        real :: x, y
      end type
      type link
        real, pointer :: u(:), v(:)
      end type
      real :: a(99), b(99), c(99, 99), e(99), part, shared(99)
      real, target :: t(99)
      real, pointer :: p(:), q
      integer :: ix(99)
      type(cell) :: cells(99)
      type(link) :: one, links(99)
      common shared
      equivalence (e(3), part)
      it: do i = 2, n
        ${body}
      end do it
    end
    function twice(x)
      twice = 2 * x
    end
    function peek(i)
      common shared(99)
      peek = shared(i - 1)
    end`);
  return new LoopDependences(procedure("s"), effects, aliasedDummies(program, effects)).isParallel(loop("s"));
}

test.each([
  "a(i) = a(i) + b(i - 1)",
  "a(2 * i + k) = a(k + i + i)",
  "a(i) = b(ix(i))",
  "do j = 2, n; c(i, j) = c(i, j - 1); end do",
  "total = total + a(i)",
  "a(i) = twice(a(i)) + size(a)",
  "cells(i)%x = cells(i - 1)%y",
  "one%u(i) = one%u(i) + a(i - 1)",
  "p(i) = p(i) + a(i - 1)",
])("iterations share no element: %s", (body) => expect(isParallel(body)).toBe(true));

test.each([
  "a(i) = a(i - 1)",
  "a(k) = b(i)",
  "a(ix(i)) = b(i)",
  "k = k - 1; a(i + k) = b(i)",
  "do j = 1, n; a(i + j) = 0; end do",
  "c(i, 1) = c(1, i)",
  "a(i) = sum(a)",
  "p(i) = t(i)",
  "t(i) = q",
  "e(i) = part",
  "cells(i)%x = cells(i - 1)%x",
  "cells(i) = cell(cells(i - 1)%y, 0.)",
  "one%u(i) = one%v(i)",
  "links(i)%u(1) = a(i)",
  "shared(i) = peek(i)",
  "read *, a(i)",
])("iterations may share an element: %s", (body) => expect(isParallel(body)).toBe(false));
