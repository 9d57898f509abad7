! Kernels that reach arrays through a module, a host or a component, while some of those move.
module store
  implicit none
  type box
    real(8), pointer :: v(:)
  end type box
  real(8), allocatable :: u(:), never(:)
  real(8), pointer :: p(:)
  type(box) :: b, other
  real :: gain
  integer :: n
contains
  subroutine grow
    deallocate (u)
    allocate (u(0:2*n))
    u = 7
  end subroutine grow

  subroutine steady
    integer :: i
    do i = 1, n
      u(i) = u(i) + p(i) * b%v(i) + gain
      if (allocated(never)) never(i) = 1
      gain = gain / 3
    end do
  end subroutine steady

  subroutine moving
    integer :: i
    do i = 1, n
      if (i == 3) call grow
      u(i) = u(i) + i
    end do
  end subroutine moving

  subroutine replaced
    integer :: i
    do i = 1, n
      if (i == 2) b = other
      b%v(i) = b%v(i) * 2
    end do
  end subroutine replaced
end module store

program held
  use store
  implicit none
  real(8), target :: t(8)
  real(8), allocatable :: w(:)
  real(8) :: x(6)
  complex(8) :: z(3)
  integer :: i

  n = 4
  gain = 1
  allocate (u(n), b%v(n), other%v(n + 2))
  u = 1
  b%v = 2
  other%v = 5
  t = (/ (i, i = 1, 8) /)
  p => t(8:1:-2)
  call steady
  print '(5f12.6)', u, gain
  call moving
  print '(9f6.1)', u
  call replaced
  print '(6f6.1)', b%v
  do i = 2, 3
    allocate (w(i))
    call number
    print '(3f6.1)', w
    deallocate (w)
  end do

  x = (/ 0.49999999999999994d0, -2.5d0, 2.5d0, -0.2d0, 4503599627370497d0, 2251799813685248.5d0 /)
  x = anint(x)
  print '(3f22.1)', x
  z = (/ (3d200, 4d200), (3d-200, -4d-200), (-3d0, 4d0) /)
  x(1:3) = abs(z)
  print '(3es14.5e3)', x(1:3)
  z = z / x(1:3)
  z = z**2 + z**3 / (0.5d0, 2d0)
  print '(6f10.5)', z
contains
  subroutine number
    integer :: k
    do k = 1, size(w)
      w(k) = k * size(w)
    end do
  end subroutine number
end program held
