! Loops that may, and may not, run several iterations at a time.
program vectors
  implicit none
  integer, parameter :: n = 37
  real :: a(n), b(n), t, top
  double precision :: d(n), e(0:n+1)
  integer :: k(n), i, total
  logical :: even(n)
  do i = 1, n
    k(i) = mod(7 * i, 11) - 5
    even(i) = mod(i, 2) == 0
  end do
  do i = 1, n
    t = i * 0.25
    a(i) = t**3 - k(i)
    b(i) = abs(t - 4)
    d(i) = a(i) + 0.5d0
  end do
  print *, t, i
  e = 1
  do i = 1, n
    e(i) = e(i - 1) + d(i)
  end do
  do i = 3, n
    b(i) = b(i - 2) + 1
  end do
  do i = 1, n
    a(i) = a(i) + a(5)
  end do
  total = 0
  top = -1
  do i = 1, n
    if (k(i) > 0 .and. even(i)) then
      d(i) = -d(i)
      total = total + k(i)
    else
      b(i) = 2 * b(i)
    end if
    if (a(i) > top) top = a(i)
  end do
  do i = n, 1, -3
    k(i) = modulo(k(i), -3) + ishft(i, -1) + sign(i, k(i)) / 2 + nint(b(i)) + max(i, 9, k(i))
  end do
  print *, total, top, sum(k), e(n), sum(d), sum(b), maxval(d), minval(k)
end program vectors
