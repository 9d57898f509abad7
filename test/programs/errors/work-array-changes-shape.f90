! A work array that becomes automatic is still not assigned one of another shape in silence.
! exit: 2
! stderr: shape.f90:15: error: .* is assigned an array of .*allocation on assignment
program changes
  integer :: a(20)
  a = 1
  do k = 1, 20
    a(k) = total(a(:k))
  end do
contains
  integer function total(x)
    integer, intent(in) :: x(:)
    integer, allocatable :: w(:)
    allocate (w(min(size(x), 12)))
    w = x
    total = sum(w)
  end function
end
