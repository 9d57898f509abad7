! Complex SQRT on either side of its cut, and at the ends of the range, in a loop and alone.
program roots
  implicit none
  integer, parameter :: n = 10, copies = 500
  complex(8) :: z(n), many(n*copies), root(n*copies)
  complex :: single(n*copies)
  real(8) :: zero, least
  integer :: i
  zero = 0
  least = tiny(zero)
  least = least*epsilon(zero)
  z(1:4) = (/ cmplx(-4, zero, 8), cmplx(-4, -zero, 8), cmplx(4, -zero, 8), cmplx(-zero, -zero, 8) /)
  z(5:7) = (/ cmplx(huge(zero), 1, 8), cmplx(-huge(zero), -huge(zero), 8), cmplx(least, least, 8) /)
  z(8:10) = (/ cmplx(1, -1/zero, 8), cmplx(-1/zero, 1, 8), cmplx(1/zero, -1, 8) /)
  many = reshape(spread(z, 2, copies), shape(many))
  do i = 1, n*copies
    root(i) = sqrt(many(i))
    single(i) = sqrt(cmplx(many(i)))
  end do
  do i = 1, n
    print '(4es20.10e3)', sqrt(z(i)), root(n*(copies - 1) + i)
  end do
  print '(8f5.1)', single(n*(copies - 1) + 1:n*(copies - 1) + 4)
end program
