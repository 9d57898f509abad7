! Default COMPLEX rounds each product and quotient to single precision.
! np: 1
program rounding
  complex :: a, b
  integer :: k
  a = (0.1, 0.7); b = (-1.3, 0.9)
  do k = 1, 4
    print *, a * b, a / b, b / a, a**(k + 1), b**(-k)
    a = a * b + 0.3; b = b / (a + k)
  end do
  a = 0
  print *, abs(a**(2., 0.)), -a
end program
