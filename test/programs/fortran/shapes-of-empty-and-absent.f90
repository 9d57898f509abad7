! Assignments to whole allocatable arrays that conform, though an array is empty or an operand is absent.
module shapes
  implicit none
contains
  elemental real function added(extra, x)
    real, intent(in), optional :: extra
    real, intent(in) :: x
    added = x
    if (present(extra)) added = x + extra
  end function added
  subroutine add(x, extra)
    real :: x(:)
    real, optional :: extra(:)
    real, allocatable :: a(:)
    allocate (a(size(x)))
    a = added(extra, x)
    print '(5f6.1)', a, added(extra, x), sum(added(extra, x))
  end subroutine add
  subroutine tails(x, n)
    real :: x(:)
    integer :: n
    real, allocatable :: a(:), b(:)
    allocate (a(3:n), b(5:2))
    a = x(3:n)
    b = x(3:2)
    print '(2i3)', size(a), size(b)
  end subroutine tails
end module shapes

program conforming
  use shapes
  implicit none
  integer :: n
  call add((/1., 2./), (/3., 4./))
  call add((/1., 2./))
  do n = -1, 3, 2
    call tails((/1., 2., 3./), n)
  end do
end program conforming
