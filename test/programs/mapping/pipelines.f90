! Recurrences along a BLOCK axis: in strips and not, in both directions, with scalars that pass from owner to owner.
program pipelines
  implicit none
  integer, parameter :: m = 700, n = 203
  integer :: x(m, n), y(m, 0:n), v(n), w(2 * n), i, j, carry, none
!HPF$ DISTRIBUTE x(*, BLOCK)
!HPF$ DISTRIBUTE y(*, BLOCK)
!HPF$ ALIGN v(j) WITH x(*, j)
!HPF$ DISTRIBUTE w(BLOCK)
  forall (i = 1:m, j = 1:n) x(i, j) = mod(i * j + i, 13)
  y = 1; v = 2; w = 3; none = 0
  do j = 2, n - 1
    do i = 1, m
      x(i, j) = mod(x(i, j - 1) + 2 * x(i, j + 1) + y(i, j - 1), 1009)
      y(i, j) = mod(y(i, j - 1) + x(i, j), 101)
    end do
  end do
  call show
  do i = 3, m - 1
    do j = n - 2, 1, -1
      if (x(i, j) > 900) cycle
      x(i, j) = mod(x(i, j + 2) + x(i, j + 1) + v(j) + x(i, n), 1009)
    end do
  end do
  call show
  do j = 2, n
    y(:, j) = mod(y(:, j - 1) * 3 + x(:, j), 101)
  end do
  do j = 2, n - 1
    do i = 2, m - 1
      x(i, j) = mod(x(i + 1, j - 1) + x(i - 1, j + 1) + x(i - 1, j), 1009)
    end do
  end do
  call show
  carry = 5
  do j = 4, n, 3
    carry = mod(carry * 7 + v(j - 3), 1013)
    v(j) = carry + w(2 * j)
    w(2 * j - 1) = w(2 * j - 7) + carry
  end do
  do j = 2, none
    v(j) = v(j - 1)
  end do
  print *, carry, sum(v), sum(w), v(n - 1)
contains
  subroutine show
    print *, sum(x), sum(y), x(m / 2, n - 1), x(m - 1, 1), y(m, n - 1)
  end subroutine show
end program pipelines
