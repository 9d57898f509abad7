! Outer loops that run several iterations at a time around sums, line solves and loops that end at different times.
program recurrences
  implicit none
  integer, parameter :: n = 23
  real(8) :: a(n, n), b(n, n), c(n, n), x(n), s, t, zr, zi, total
  real :: roots(n), guess
  integer :: i, j, k, steps(n), dwell(n), found(n)
  forall (i = 1:n, j = 1:n) a(i, j) = 1 / (1d0 + i + 2 * j)
  b = transpose(a) + 0.25d0
  c = 0
  do j = 1, n
    do i = 1, n
      do k = 1, n
        c(i, j) = c(i, j) + a(i, k) * b(k, j)
      end do
    end do
  end do
  do j = 1, n
    do i = 2, n
      t = 1 / (2 + a(i, j) * b(i - 1, j))
      b(i, j) = a(i, j) * t
      c(i, j) = (c(i, j) + c(i - 1, j)) * t
    end do
    do i = n - 1, 1, -1
      c(i, j) = c(i, j) + b(i, j) * c(i + 1, j)
    end do
  end do
  total = 0
  do i = 1, n
    s = 0
    do k = 1, n
      s = s + sqrt(c(i, k) + k)
    end do
    x(i) = s
    total = total + s
  end do
  print '(4es24.15)', total, s, x(6), c(5, 22)
  ! Each column needs the one before, and the sum runs through all of them.
  do j = 2, n
    do i = 2, n
      a(i, j) = a(i - 1, j) / 3 + a(min(i + 1, n), j - 1)
    end do
  end do
  do j = 1, n
    do i = 1, n
      total = total + sqrt(a(i, j))
    end do
  end do
  print '(2es24.15)', total, a(n - 2, n)
  do i = 1, n
    zr = 0; zi = 0; k = 0
    do while (k < 50 .and. zr * zr + zi * zi <= 4)
      t = zr * zr - zi * zi + (i - 16) / 9d0
      zi = 2 * zr * zi + 0.4d0
      zr = t
      k = k + 1
    end do
    dwell(i) = k
    x(i) = zr
  end do
  do i = 1, n
    guess = i * i
    do j = 1, 7 + n / 8
      guess = (guess + i / guess) / 2
      if (abs(guess * guess - i) < 1e-3) exit
    end do
    steps(i) = j
    roots(i) = guess
  end do
  do i = 1, n
    s = 0; found(i) = 0
    do k = 1, n
      s = s + c(i, k)
      if (s > 3.5d0) then
        found(i) = k
        exit
      end if
    end do
  end do
  print '(23i3)', dwell, steps, found
  print *, x(2), x(21), roots(7), roots(n), j
end program
