! DO loops with an INTEGER*8 index: those that default integers can count, and those that they cannot.
program indices
  implicit none
  integer(8) :: i, j, k, m, seen, shared, width, n, none, far, total, a(40), b(0:5, 6)
  integer :: short
  real(8) :: s
!hpf$ distribute a(block)
  n = 40
  short = 6
  none = -2_8**32 + 7
  far = 2_8**32 + 3
  do k = 1, n
    a(k) = k * k * 3000000000_8 + k / 3
  end do
  do k = 1, none
    a(k) = 0
  end do
  do k = n, 2, -1
    a(k) = a(k) - a(k - 1) + twice(k)
  end do
  do j = 1, short
    do i = 0, n / 8
      b(i, j) = ishft(i, 33) + j**20
    end do
  end do
  s = 0
  do k = 1, 1000_8
    s = s + 1d0 / k + real(k * 100000000) * 1d-12
  end do
  print '(2i22, f12.6)', sum(a), sum(b), s

  ! More than 2**32 iterations, left early.
  total = 0
  do m = 1, far
    total = total + m
    if (m == 20) exit
  end do
  do m = 1, huge(m)
    if (mod(m, 2_8) == 0) cycle
    total = total + m
    if (m > 20) exit
  end do
  do m = far, 1, -1
    total = total + m
    if (m > n) exit
    a(m) = 0
  end do
  do m = far - 2, far + 9, 4
    total = total + m
  end do
  ! Others see the index.
  do seen = 1, n
    a(seen) = 1
  end do
  do shared = 1, 3
    call add
  end do
  do width = 1, 3
    call add_size
  end do
  print '(2i22)', total, seen
  ! Iterations that store nothing still set the pace of the later ones, and the indices.
  do k = far + 4, 1, -61566
    if (k <= n) a(k) = 100
  end do
  do k = -far, n, 65175
    if (k >= 1) a(k) = 200
  end do
  forall (k = -far:n:64552, k >= 1) a(k) = 300
  do m = 1, 2147483600_8, 60000
    if (m <= n) a(m) = 400
  end do
  print '(20i4, /, 20i4, i22)', a, m
  do k = far, far + 2
    if (k <= n) a(k) = 0
    do m = k, k + 1
    end do
  end do
  print '(5i12)', m, (/(k * (n - 39), k = 2147483646_8, 2147483609_8 + n)/)
contains
  pure integer(8) function twice(x)
    integer(8), intent(in) :: x
    twice = 2 * x
  end function
  subroutine add
    total = total + shared
  end subroutine
  subroutine add_size
    real :: work(width)
    total = total + size(work)
  end subroutine
end
