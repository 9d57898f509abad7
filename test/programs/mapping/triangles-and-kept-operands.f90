! Inner loops with varying bounds under several mappings, and operands that an outer loop does or does not change.
module state
  integer, parameter :: n = 13
  integer :: c(n), d(n, n)
!HPF$ DISTRIBUTE c(BLOCK)
!HPF$ DISTRIBUTE d(BLOCK, CYCLIC)
  type holder
    integer :: v(n)
!HPF$ DISTRIBUTE v(BLOCK)
  end type holder
contains
  subroutine bump
    c = c + 1
  end subroutine bump
  subroutine repeated(action, x)
    external action
    integer :: x(n), k
!HPF$ DISTRIBUTE x(BLOCK)
    do k = 1, 3
      x(2:) = x(2:) + c(:n - 1)
      call action
    end do
  end subroutine repeated
end module state

program shapes
  use state
  implicit none
  integer :: a(n, n), b(n, n), e(n, n), x(n), y(n), order(n), i, j, k, total, m
  integer, allocatable :: w(:)
  type(holder) :: h
!HPF$ DISTRIBUTE a(CYCLIC, CYCLIC)
!HPF$ DISTRIBUTE b(BLOCK, BLOCK)
!HPF$ DISTRIBUTE e(CYCLIC(2), *)
!HPF$ DISTRIBUTE (BLOCK) :: x, w
!HPF$ DISTRIBUTE y(BLOCK)
!HPF$ DYNAMIC y
  forall (i = 1:n, j = 1:n) a(i, j) = mod(i * j + i, 5)
  b = a; d = a; e = a
  do k = 1, n
    do j = k + 1, n
      do i = j, n
        a(i, j) = mod(a(i, j) + a(i, k) * a(j, k), 11)
      end do
    end do
  end do
  total = 0
  do j = 1, n
    do i = 1, j - 3
      b(i, j) = b(i, j) + a(j, i)
      total = total + b(i, j)
    end do
  end do
  do j = 1, n
    do i = max(1, j - 2), min(n, j + 1)
      d(i, j) = d(i, j) * 3 + b(i, j)
    end do
  end do
  do j = n, 1, -1
    do i = 2 * j - 5, n - j
      if (i > 0) e(i, j) = e(i, j) - 7 * i
    end do
  end do
  print *, i, j, total
  do j = 1, 4
    do i = j + 9, n - j
      e(i, j) = 100 + j
    end do
  end do
  print '(13i4)', a, b, d, e

  forall (i = 1:n) c(i) = i * i
  order = (/ (mod(5 * i, n) + 1, i = 1, n) /)
  x = 0; y = c; h%v = c
  allocate (w(n))
  w = 2 * c
  do k = 1, 4
    x = x + c(order) + cshift(c, 1)
    order = cshift(order, 1)
    if (mod(k, 2) == 0) x(2:) = x(2:) + w(:n - 1)
    x(1:n - k) = x(1:n - k) + c(k + 1:n)
  end do
  print '(13i6)', x
  do k = 1, 4
    x(2:) = x(2:) + y(:n - 1)
    y(1:n - 1) = c(2:n) * k
    x(2:) = x(2:) + h%v(:n - 1)
    h%v = h%v + k
    if (k == 2) then
!HPF$ REDISTRIBUTE y(CYCLIC)
    end if
  end do
  print '(13i6)', x, y
  do k = 1, 3
    x = x + y(order)
    if (k == 1) then
!HPF$ REDISTRIBUTE y(BLOCK)
    end if
    do m = 1, 2
      x(2:) = x(2:) - c(:n - 1)
    end do
    call bump
  end do
  call repeated(bump, x)
  print '(13i6)', x
end program shapes
