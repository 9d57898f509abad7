! Recurrences along two axes run as pipelines, and the arrays stay with their owners, who hold 250,000 bytes of each.
! np: 4 6
! at-most: bytesSent 70000
program sweeps
  implicit none
  integer, parameter :: m = 520, n = 481, s = 23
  integer :: u(m, n), w(0:m + 1, 0:n + 1), c(s, s), i, j, d, pass, change, total, largest
!HPF$ DISTRIBUTE u(BLOCK, BLOCK)
!HPF$ DISTRIBUTE w(*, BLOCK)
!HPF$ DISTRIBUTE c(BLOCK, BLOCK)
  forall (i = 1:m, j = 1:n) u(i, j) = mod(i * j + i, 13)
  forall (i = 0:m + 1, j = 0:n + 1) w(i, j) = mod(i + j * j, 11)
  forall (i = 1:s, j = 1:s) c(i, j) = mod(i + j * j, 7)
  total = 0
  largest = 0
  do j = 2, n - 1
    do i = 2, m - 1
      change = u(i - 1, j) + 2 * u(i + 1, j) + 3 * u(i, j - 1) + 5 * u(i, j + 1) + u(i - 1, j - 1)
      total = total + change
      largest = max(largest, change)
      u(i, j) = mod(u(i, j) + change, 101)
    end do
  end do
  print *, sum(u), total, largest, change
  do pass = 1, 2
    do j = n - 2, 1, -1
      do i = 3, m, 2
        u(i, j) = mod(u(i - 2, j) + 3 * u(i, j + 2) + u(i - 1, j + 1), 103)
      end do
    end do
  end do
  do pass = 1, 2
    do j = 2, n
      u(:, j) = mod(u(:, j) + 7 * u(:, j - 1), 107)
    end do
  end do
  print *, sum(u), u(m, n)
  do pass = 1, 2
    do j = 1, n
      do i = 1, m
        w(i, j) = mod(w(i - 1, j) + 2 * w(i + 1, j) + 3 * w(i, j - 1) + 5 * w(i, j + 1), 109)
      end do
    end do
  end do
  do d = 2, m + n
!HPF$ INDEPENDENT, NEW(i)
    do j = max(1, d - m), min(n, d - 1)
      i = d - j
      w(i, j) = mod(w(i - 1, j) + 2 * w(i + 1, j) + 3 * w(i, j - 1) + 5 * w(i, j + 1) + d, 109)
    end do
  end do
  print *, sum(w), w(m, n)
  ! In these, a dependence goes forwards along one axis and backwards along the other.
  do j = 2, s - 1
    do i = 2, s - 1
      c(i, j) = mod(c(i - 1, j) + 2 * c(i + 1, j - 1) + 3 * c(i - 1, j + 1), 113)
    end do
  end do
  do d = 4, 2 * s - 2
    do j = max(2, d - s + 1), min(s - 1, d - 2)
      c(d - j, j) = mod(c(d - j - 1, j) + c(d - j + 1, j + 1) + c(max(1, d - j - 2), j + 1), 113)
    end do
  end do
  print *, sum(c)
end program sweeps
