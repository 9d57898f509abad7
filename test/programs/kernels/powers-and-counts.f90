! Powers that need no general routine, and constructors of one implied DO, which need no array.
program powers
  implicit none
  integer, parameter :: n = 12
  real(8), parameter :: root = 9d0**0.5d0, roots(2) = (/ 4d0, 16d0 /)**0.5
  integer :: k(n), m(n), i, j, none
  integer(1) :: small(n)
  real(8) :: x(n)
  real :: r(n)
  complex(8) :: z(n)
  complex :: c(n)
!HPF$ DISTRIBUTE (BLOCK) :: k, x
  none = 0
  i = 99
  k = (/ (3 * i - 5, i = 1, n) /)
  m = 2**k
  small = 2_1**int(k / 4, 1)
  print '(12i12)', m, small
  x = (/ (k(j) + 2.25d0, j = n, 1, -1) /)
  r = k**2.0 + real(x)**0.5
  x = x**0.5 + x**2d0 + root + sum(roots)
  print '(6f14.6)', x, r
  z = cmplx(k, 1, 8) / 4
  c = z
  z = z**2 + z**3
  c = c**3 - c**2
  print '(6f14.5)', z, c
  k = (/ (k(n + 1 - j), j = 1, n) /) + (/ (j * j, j = 2 * n, 1, -2) /)
  m(:none) = (/ (j, j = 1, none - 3) /)
  where (m > 100) m = (/ (k(j) / (j - 1 + n), j = 1, n) /)
  call add(m, (/ (m(n + 1 - j), j = 1, n) /))
  forall (j = 1:3) r(j) = sum((/ (k(i) * j, i = j, n) /))
  print '(12i6)', k, m, nint(r(:3)), i, size((/ (j, j = 5, none) /) + 1), maxval((/ (k(j) + j, j = 3, n, 4) /))
contains
  elemental subroutine add(a, b)
    integer, intent(inout) :: a
    integer, intent(in) :: b
    a = a + b
  end subroutine add
end program powers
