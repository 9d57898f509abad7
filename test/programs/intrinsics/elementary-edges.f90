! Exact, infinite, denormal and huge arguments of the elementary functions, in loops that become kernels.
program edges
  implicit none
  integer, parameter :: n = 16
  real(8) :: x(n), y(n), r(n, 7), zero
  real :: a(n), b(n), s(n, 7)
  character(1) :: text = '0'
  integer :: i
  read (text, *) zero
  x = (/ zero, -zero, 1d0, -1d0, 2d0, -2d0, 1/zero, -1/zero, zero/zero, 1d-310, 1d22, -740d0, 709.5d0, &
         acos(-1d0), 9d0, 0.3d0 /)
  y = (/ 1.5d0, 3d0, zero/zero, 1/zero, 3d0, -3d0, -1d0, 3d0, zero, 0.5d0, 7d0, 2d0, 600d0, 1d0, 0.5d0, 0.1d0 /)
  a = x
  b = y
  do i = 1, n
    r(i, 1) = exp(x(i)); r(i, 2) = log(x(i)); r(i, 3) = sin(x(i)); r(i, 4) = cos(x(i))
    r(i, 5) = x(i)**y(i); r(i, 6) = mod(x(i), y(i)); r(i, 7) = modulo(x(i), -0.25d0)
  end do
  do i = 1, n
    s(i, 1) = exp(a(i)); s(i, 2) = log(a(i)); s(i, 3) = sin(a(i)); s(i, 4) = cos(a(i))
    s(i, 5) = a(i)**b(i); s(i, 6) = mod(a(i), b(i)); s(i, 7) = modulo(a(i), -0.25)
  end do
  print '(7es23.14e3)', transpose(r)
  print '(7es14.5)', transpose(s)
  print '(2l2)', r(5, 5) == 8, r(15, 5) == 3
end
