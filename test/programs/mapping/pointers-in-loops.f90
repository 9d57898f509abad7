! DO loops over mapped pointers and pointer components, which are different arrays on one turn and the same on another.
module grids
  implicit none
  type level
    integer, pointer :: u(:, :)
!HPF$ DISTRIBUTE u(*, BLOCK)
  end type level
contains
  subroutine turn(p, q)
    integer, pointer :: p(:), q(:), t(:)
    t => p; p => q; q => t
  end subroutine turn
end module grids

program pointers
  use grids
  implicit none
  integer, parameter :: n = 11
  integer, target :: x(n), y(n), z(n), m(3, n)
  integer, pointer :: a(:), b(:), c(:), d(:)
  type(level) :: g(3)
  integer :: i, j, k
!HPF$ DISTRIBUTE (BLOCK) :: x, y
!HPF$ DISTRIBUTE z(CYCLIC)
!HPF$ DISTRIBUTE m(*, BLOCK)
  forall (i = 1:n) x(i) = i * i
  y = 0; z = x; m = spread(x, 1, 3)
  a => x; b => y
  do k = 1, 4
    if (k == 4) b => a
    do i = 2, n - 1
      b(i) = mod(a(i - 1) + 2 * a(i + 1), 97)
    end do
    call turn(a, b)
  end do
  print '(11i5)', x, y
  a => m(2, n:1:-1)
  do i = 2, n
    m(2, i) = a(i - 1) + x(i)
    y(i) = a(i)
  end do
  print '(11i5)', m(2, :), y
  c => y; d => z
  do k = 1, 2
    do i = 2, n
      c(i) = d(i - 1) + 1
    end do
    c(2:n - 1) = c(1:n - 2) - c(3:n)
    call turn(c, d)
  end do
  print '(11i5)', y, z
  allocate (g(1)%u(0:3, n), g(2)%u(0:3, n))
  g(3)%u => g(2)%u
  forall (i = 0:3, j = 1:n) g(1)%u(i, j) = i + 4 * j
  g(2)%u = 1
  do k = 2, 3
    do j = 2, n
      do i = 0, 3
        g(k)%u(i, j) = g(k)%u(i, j) + g(k - 1)%u(3 - i, j - 1)
      end do
    end do
    g(k)%u(1:, k:n - 1) = g(k)%u(:2, k - 1:n - 2) + g(k)%u(1:, k + 1:)
  end do
  print '(11i6)', transpose(g(3)%u)
end program pointers
