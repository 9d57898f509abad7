! MAXLOC and MINLOC of operands that one processor holds: ties, masks, NaNs, empty arrays and DIM.
program locations
  implicit none
  integer, parameter :: n = 9
  real(8) :: a(4, n), nan, zero
  integer :: k(-2:3), best(n), i, j, none
  integer(8) :: long(3)
!HPF$ DISTRIBUTE a(*, CYCLIC)
!HPF$ ALIGN best(j) WITH a(*, j)
  real(8) :: v(5), m(3, 4)
  zero = 0
  nan = zero / zero
  none = 0
  k = (/ 3, 7, -huge(1), 7, -huge(1), 0 /)
  long = (/ 5_8, 2_8**40, -2_8**40 /)
  print *, maxloc(k), minloc(k), maxloc(k, mask=k < 7), minloc(k, mask=k > 9), maxloc(k(3:-2:-1), 1)
  print *, maxloc(long), minloc(long), maxloc(k(1:none)), maxloc(k, mask=k < -5), maxloc(k, mask=.false.)
  v = (/ nan, 2d0, nan, 5d0, 2d0 /)
  print *, maxloc(v), minloc(v), maxloc(v(1:3:2)), minloc(v, mask=v /= 2), maxloc(-abs(v) / zero)
  m = reshape((/ (mod(7 * i, 5), i = 1, 12) /), (/ 3, 4 /))
  print *, maxloc(m), minloc(m, mask=m > 0), maxloc(m, dim=1), minloc(m + 1, dim=2), maxloc(m(:, 1:none), dim=2)
  k(-2:-1) = maxloc(m) + minloc(k, 1)
  print *, k(-2:-1), eoshift(minloc(m, 1), 1)
  forall (i = 1:4, j = 1:n) a(i, j) = mod(i * j * 5, 7) - 3
!HPF$ INDEPENDENT
  do j = 1, n
    best(j) = maxloc(abs(a(:, j)), 1)
  end do
  print *, best
  forall (j = 1:n) best(j) = sum(minloc(a(2:, j)))
  print *, best
  do j = 1, n
    print *, minloc(a(:, j), mask=a(:, j) > 0), maxloc(a(:, j) * v(2))
  end do
  where (best > 1) best = minloc(a, dim=1)
  print *, best
end program locations
