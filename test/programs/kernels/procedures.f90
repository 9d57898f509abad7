! Procedures that run inside kernels, with every way of passing and keeping data.
module store
  implicit none
  integer :: calls = 0
  real(8) :: weight(0:3) = (/ 1d0, 2d0, 3d0, 4d0 /)
  real(8), allocatable :: table(:, :)
  type settings
    real(8) :: gain
  end type
  type(settings) :: current
contains
  subroutine scaled(x, by)
    real(8), intent(inout) :: x(:)
    real(8), intent(in), optional :: by
    integer :: i
    calls = calls + 1
    do i = lbound(x, 1), ubound(x, 1)
      if (present(by)) x(i) = x(i) * by
      x(i) = x(i) + weight(mod(i, 4)) * current%gain + size(x)
    end do
  end subroutine
  subroutine forward(x, by)
    real(8), intent(inout) :: x(-2:)
    real(8), intent(in), optional :: by
    call scaled(x(0::2), by)
  end subroutine
  function cross(a, b)
    real(8), intent(in) :: a(3), b(3)
    real(8) :: cross(3)
    cross(1) = a(2) * b(3) - a(3) * b(2)
    cross(2) = a(3) * b(1) - a(1) * b(3)
    cross(3) = a(1) * b(2) - a(2) * b(1)
  end function
  real(8) function looked_up(i)
    integer, intent(in) :: i
    looked_up = sum(table(:, i))
  end function
  recursive integer function paths(m, n) result(count)
    integer, intent(in) :: m, n
    integer :: both(2)
    count = 1
    if (m == 0 .or. n == 0) return
    both(1) = paths(m - 1, n)
    both(2) = paths(m, n - 1)
    count = both(1) + both(2)
  end function
end module

subroutine reverse(n, x)
  integer :: n, i
  real(8) :: x(*), work(n)
  do i = 1, n
    work(n + 1 - i) = x(i)
  end do
  x(1:n) = work
end subroutine

subroutine swap(a, b)
  real(8) :: a, b, t
  t = a; a = b; b = t
end subroutine

real(8) function uniform(seed)
  integer :: seed, draws, total
  common /counts/ total
  save draws
  data draws /0/
  draws = draws + 1
  total = total + draws
  seed = mod(seed * 1103 + 12345, 65536)
  uniform = seed / 65536d0
end function

! Large enough to stay a function of its own.
subroutine factor(a, lda, n, sign, info)
  integer :: lda, n, info, i, j, k, p
  real(8) :: a(lda, *), sign
  info = 0
  do k = 1, n
    p = k
    do i = k + 1, n
      if (abs(a(i, k)) > abs(a(p, k))) p = i
    end do
    if (a(p, k) == 0) then
      info = k
      return
    end if
    if (p /= k) sign = -sign
    do j = 1, n
      call swap(a(k, j), a(p, j))
    end do
    do j = k + 1, n
      do i = k + 1, n
        a(i, j) = a(i, j) - a(i, k) / a(k, k) * a(k, j)
      end do
    end do
  end do
end subroutine

subroutine complain(k, x)
  integer :: k
  real(8) :: x(2)
  print '(a, i3, 2f9.3)', 'singular', k, x
  x(1) = -1
end subroutine

program procedures
  use store
  implicit none
  integer, parameter :: n = 12
  real(8) :: a(n, n), blocks(4, 4, 10), v(3, n), big(200000), sign, s, uniform, hits, square, x
  integer :: i, j, k, seed, info, total
  common /counts/ total
  character(4) :: label
  square(x) = x * x + s
  total = 0; seed = 7; current%gain = 0.5d0; label = 'step'
  do j = 1, n
    do i = 1, n
      a(i, j) = uniform(seed) - uniform(seed)
    end do
  end do
  print *, seed, total, i, j
  do j = 1, n
    call scaled(a(:, j))
    call scaled(a(j, :), 0.25d0)
    call forward(a(n:1:-1, j), a(1, 1) / 100)
    call forward(a(j, 2:))
  end do
  call scaled(a(3, :))
  print '(i4, 3f12.6)', calls, sum(a), a(3, 5), a(n, 2)
  do j = 1, n - 1
    call reverse(n + 3, a(2, j - j / 11))
    call reverse(5, a(j, 1:9:2))
    v(:, j) = cross(a(1:3, j), a(j, 4:6))
    call swap(a(j, j), v(1, j))
  end do
  print '(3f14.6)', sum(a(:, 3)), a(5, 7), sum(v(:, :n - 1))
  big = (/ (i, i = 1, size(big)) /)
  do k = 1, 9
    call reverse(size(big) - k, big)
  end do
  print *, int(big(1)), int(big(size(big) - 4))
  do k = 1, 10
    do j = 1, 4
      do i = 1, 4
        blocks(i, j, k) = merge(0d0, uniform(seed), j == 2 .and. mod(k, 4) == 0)
      end do
    end do
  end do
  sign = 1; hits = 0
  do k = 1, 10
    call factor(blocks(1, 1, k), 4, 4 - k / 9, sign, info)
    if (info /= 0) call complain(info, blocks(2:3, 1, k))
    select case (mod(k, 5))
    case (0)
      write (*, '(a, i3, f6.1, 4f8.4)') label, k, sign, (blocks(i, i, k), i = 1, 4)
    case (1:2)
      cycle
    case default
      hits = hits + blocks(2, 1, k)
    end select
    if (k > 99) stop 'not reached'
  end do
  print '(f10.5, i3)', hits, i
  do k = 1, 2
    allocate (table(k + 9, n))
    table = k
    s = 0
    do i = 1, n
      s = square(looked_up(i)) / 7
      call count_it(i)
    end do
    print '(2f12.5)', s, hits
    deallocate (table)
  end do
  print *, paths(7, 8)
  do i = 1, n
    a(i, 1) = i
    if (a(i, 1) > 10) stop
    if (i > 9) print *, i
  end do
contains
  subroutine count_it(m)
    integer, intent(in) :: m
    if (m > k) hits = hits + s * weight(k)
  end subroutine
end program
