! Vector loops with strides, gathers, masks and reductions, at lengths that leave a remainder.
program streams
  implicit none
  integer, parameter :: n = 43
  real(8) :: u(0:n + 1, 0:n + 1), p(n), q(n), s, t
  real :: f(2 * n), g(n), low
  real, target :: h(n)
  real, pointer :: view(:)
  integer :: i, j, m, at(n), last, odd
  forall (i = 0:n + 1, j = 0:n + 1) u(i, j) = mod(i * 7 + j * j, 13) / 8d0
  forall (i = 1:n) at(i) = mod(i * 17, n) + 1
  forall (i = 1:2 * n) f(i) = mod(i * 5, 11) - 4.5
  p = u(1:n, 3)
  do m = 0, 1
    do j = 1, n
      do i = 1 + mod(j + m, 2), n, 2
        u(i, j) = (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1)) / sqrt(16 + u(i, j))
      end do
    end do
  end do
  s = 0
  do i = 1, n
    t = sqrt(p(at(i)) + u(5, i))
    q(i) = t / (1 + p(n + 1 - i))
    s = s + 1 / (t + 3)
  end do
  print '(4es24.15)', s, t, q(17), u(20, 21)
  last = 0; odd = 0; low = huge(low)
  do i = 1, n
    g(i) = f(2 * i) / f(2 * i - 1)
    if (g(i) < low) low = g(i)
    if (g(i) > 1) cycle
    odd = odd + iand(at(i), 1)
    g(i) = -g(i)
  end do
  do i = 1, n
    if (g(i) > 0.5) last = i
    if (p(i) > 1) then
      t = q(i) * g(i)
    else
      t = at(i)
    end if
    p(i) = t
  end do
  print *, last, odd, low, g(9), t, p(40)
  do i = 1, n - 1
    g(i) = g(i + 1) * 2
    f(i + 1) = g(i) + f(i)
  end do
  do m = 1, 5
    do i = 1, n - 5
      q(i + m) = q(i) + 1
    end do
    do i = 1, n
      p(at(i)) = p(i) + 1
    end do
  end do
  h = g
  view => h(2:)
  do i = 1, n - 1
    view(i) = h(i) + 1
  end do
  do j = 1, 4
    do i = j, 4
      do m = 1, n
        u(i, j) = u(i, j) + u(m, 9) * u(i, m)
      end do
    end do
  end do
  print *, f(n), q(n), p(7), h(n), u(4, 3), u(2, 2)
end program
