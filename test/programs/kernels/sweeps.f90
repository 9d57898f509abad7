! Loops that a twin fuses, skews, collapses or splits, with the aliases and bounds that must stop it at run time.
module sweepers
  implicit none
contains
  subroutine fill(a, seed)
    real(8) :: a(:, :)
    integer :: seed, i, j
    forall (i = 1:size(a, 1), j = 1:size(a, 2)) a(i, j) = mod(seed * i + i * j, 89)
  end subroutine

  subroutine show(name, a, extra)
    character(*) :: name
    real(8) :: a(:, :), extra, total
    integer :: i, j
    total = 0
    do j = 1, size(a, 2)
      do i = 1, size(a, 1)
        total = total + a(i, j) * (1 + mod(i + 3 * j, 11))
      end do
    end do
    print '(a, 2es24.15)', name, total, extra
  end subroutine

  subroutine relax(a, b, p, q, change)
    real(8) :: a(0:, 0:), b(0:, 0:), change
    integer :: p, q
    b(1:p, 1:q) = (a(0:p-1, 1:q) + a(2:p+1, 1:q) + a(1:p, 0:q-1) + a(1:p, 2:q+1)) / 4
    change = maxval(abs(b(1:p, 1:q) - a(1:p, 1:q)))
    a(1:p, 1:q) = b(1:p, 1:q)
  end subroutine

  subroutine in_place(a, p, q)
    real(8) :: a(0:, 0:), w(0:p+1, 0:q+1)
    integer :: p, q
    a(1:p, 1:q) = (a(1:p, 0:q-1) + a(1:p, 2:q+1) + a(0:p-1, 1:q)) / 3
    w = a * 3
    a(1:p, 1:q) = w(1:p, 0:q-1) - w(2:p+1, 2:q+1)
  end subroutine

  subroutine two_sweeps(a, b)
    real(8), target :: a(:, :), b(:, :)
    integer :: i, j
    do j = 2, size(a, 2) - 1
      do i = 1, size(a, 1)
        a(i, j) = abs(a(i, j) - b(i, j + 1)) + 1
      end do
    end do
    do j = 2, size(b, 2) - 1
      do i = 1, size(b, 1)
        b(i, j) = abs(a(i, j - 1) - a(i, j + 1))
      end do
    end do
  end subroutine

  ! Its caller breaks the rule against aliased dummies, as legacy code does.
  subroutine smooth(from, to, p, q)
    integer :: p, q
    real(8) :: from(p, q), to(p, q), w(p, 2:q-1)
    w = (from(:, 1:q-2) + from(:, 3:q)) / 2
    to(:, 2:q-1) = w
  end subroutine

  subroutine leap(now, old, p)
    integer :: p
    real(8) :: now(p), old(p), new(p)
    new(2:p-1) = now(1:p-2) + now(3:p) - old(2:p-1)
    new(1) = 0
    new(p) = new(p-1)
    old = now
    now = new
  end subroutine

  subroutine recur(a, p, q, ahead, largest)
    real(8) :: a(0:, 0:), largest, r, most
    integer :: p, q, ahead, i, j
    most = 0
    do j = 1, q
      do i = 1, p
        r = (a(i - 1, j) + a(i + ahead, j - 1)) / 2 - a(i, j)
        most = max(most, abs(r))
        a(i, j) = a(i, j) + 0.75d0 * r
      end do
    end do
    largest = most
  end subroutine

  ! The sum is not exact, so its order shows.
  subroutine relax_and_sum(a, p, q, squares)
    real(8) :: a(0:, 0:), squares, r, total, weight
    integer :: p, q, i, j
    total = 0
    do j = 1, q
      weight = 1 / (3d0 + j)
      do i = 1, p
        r = weight * (a(i - 1, j) + a(i, j - 1) + a(i + 1, j + 1)) - a(i, j)
        total = total + r * r
        a(i, j) = a(i, j) + r / 3
      end do
    end do
    squares = total
  end subroutine

  subroutine complex_sum(z, p, q, total)
    integer :: p, q, i, j
    complex(8) :: z(0:p, 0:q), total, running
    running = 0
    do j = 1, q
      do i = 1, p
        z(i, j) = (z(i - 1, j) + z(i, j - 1)) / 3 + 1
        running = running - z(i, j)
      end do
    end do
    total = running
  end subroutine

  subroutine by_rows(a, b, p, q)
    real(8) :: a(0:, 0:), b(0:, 0:), r
    integer :: p, q, i, j
    do i = 1, p
      a(i, 0) = i
      do j = 1, q
        r = b(i, j) / 7
        a(i, j) = r + a(i, j - 1) / 2
      end do
      do j = q - 1, 1, -1
        a(i, j) = a(i, j) - a(i, j + 1) / 3
      end do
    end do
    do j = 1, q
      do i = 1, p
        b(i, j) = b(i, j) + a(j, i)
      end do
    end do
  end subroutine

  subroutine along_rows(a, b)
    real(8) :: a(:, :), b(:, :), pivot
    integer :: i, j, last
    do i = 1, size(a, 1)
      pivot = 2
      last = 0
      do j = 2, size(a, 2)
        pivot = 3 + b(i, j) - 1 / pivot
        if (a(i, j) > 50) last = j
        a(i, j) = a(i, j) / pivot
      end do
      a(i, 1) = pivot + last
    end do
    b(:, 1) = sum(b, dim=2) + maxval(a, dim=2)
    where (b > 30)
      a = a + 1
    elsewhere
      a = a**2 / 2
    end where
  end subroutine

  subroutine upwards(a, b)
    real(8), pointer :: p(:, :), q(:, :)
    real(8), target :: a(:, :), b(:, :)
    integer :: i, j
    p => a
    q => b
    do j = 2, size(p, 2)
      do i = size(p, 1) - 1, 1, -1
        p(i, j) = (p(i + 1, j) + p(i, j - 1) + q(i, j)) / 3
      end do
    end do
  end subroutine

  subroutine add(a, b)
    real(8) :: a(:, :, :), b(:, :, :)
    a = a * 2 + b
  end subroutine

  subroutine edges(a, p, q, k)
    real(8) :: a(0:, 0:)
    integer :: p, q, k, i, j
    forall (i = 1:p, j = 1:q, i >= j + k) a(i, j) = a(i, j) + j
    do j = 1, q
      do i = 1, p
        if (i == j .or. p - i < k) then
          a(i, j) = 1
        else if (i /= -k .and. a(i, j) > 20) then
          a(i, j) = a(i, j) / 2
        end if
      end do
    end do
    a(:, 1) = a(:, 2) + eoshift(a(:, 3), k) + eoshift(a(:, 4), -k / 2, 5d0)
  end subroutine
end module

program sweeps
  use sweepers
  implicit none
  integer, parameter :: m = 201, n = 333, long = 70001
  real(8), target :: u(0:m+1, 0:n+1), v(0:m+1, 0:n+1), x(long), y(long)
  real(8) :: change, small(8, 5, 7), other(8, 5, 7), square(128, 128), turned(128, 128)
  real(8) :: tall(1100, 9), wide(1100, 9)
  complex(8) :: waves(0:50, 0:20), total
  integer :: i, k

  call fill(u, 3); call fill(v, 5)
  call relax(u, v, m, n, change); call show('stencil and copy', u, change)
  call relax(u, v, m, 1, change); call show('one column', u, change)
  call relax(u, v, 0, n, change); call show('no rows', u, change)
  call in_place(u, m, n); call show('through a temporary', u, 0d0)
  call two_sweeps(u, v); call show('apart', v, 0d0)
  call two_sweeps(u, u); call show('the same', u, 0d0)
  call two_sweeps(u(:, 0:n-40), u(:, 40:n)); call show('far ahead', u, 0d0)
  call two_sweeps(u(:, 40:n), u(:, 0:n-40)); call show('far behind', u, 0d0)
  call two_sweeps(u, u(:, n+1:0:-1)); call show('backwards', u, 0d0)
  call two_sweeps(u(:, 0:n:2), u(:, 0:n/2)); call show('other strides', u, 0d0)
  call smooth(u, u, m + 2, n + 2); call show('one array for two dummies', u, 0d0)
  x = (/ (mod(7 * i, 23), i = 1, long) /)
  y = 1
  call leap(x, y, long); call show('vectors', reshape(x + 2 * y, (/ long, 1 /)), 0d0)

  do k = -1, 4
    call fill(u, 7)
    call recur(u, m - 4, n - k, k, change); call show('recurrence', u, change)
  end do
  call fill(u, 9); call recur(u, 23, 3, 1, change); call show('short recurrence', u, change)
  call relax_and_sum(u, m, 14, change); call show('recurrence with a sum', u, change)
  waves = (1, 2)
  call complex_sum(waves, 50, 20, total); call show('complex sum', aimag(waves), real(total) + aimag(total))
  do k = 0, 196, 49
    call by_rows(u, v, k, 196 - k); call show('by rows', u + v, 0d0)
  end do
  call fill(square, 2); call fill(turned, 4)
  call by_rows(square, turned, 123, 77); call show('in tiles', turned, 0d0)
  call fill(tall, 3); call fill(wide, 5); call along_rows(tall, wide); call show('along rows', tall + wide, 0d0)
  call upwards(u, v); call show('upwards', u, 0d0)
  call upwards(u(0:m-9, 1:), u(9:m, :n)); call show('upwards, aliased', u, 0d0)
  call upwards(u(9:m, 1:), u(0:m-9, :n)); call show('upwards, overtaking', u, 0d0)

  small = reshape((/ (mod(5 * i, 13), i = 1, 280) /), shape(small))
  other = 2
  call add(other, small); call add(other(:, :4, :), small(:, 2:, :)); call add(other(2:, :, :), small(:7, :, :))
  call add(other(:, :0, :), small(:, :0, :)); call add(other(:, :, 7:1:-1), small)
  call show('short columns', reshape(other, (/ 40, 7 /)), 0d0)

  do k = -250, 250, 125
    call edges(u, m, 40, k); call show('conditions', u, 0d0)
  end do
end program
