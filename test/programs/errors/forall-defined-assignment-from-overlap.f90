! The right sides would all have to be kept, and each has its own size.
module totals
  implicit none
  type amount
    integer :: cents
  end type
  interface assignment(=)
    module procedure from_total
  end interface
contains
  pure subroutine from_total(to, from)
    type(amount), intent(out) :: to
    integer, intent(in) :: from(:)
    to%cents = sum(from)
  end subroutine
end module
program running
  use totals
  implicit none
  type(amount) :: x(4)
  integer :: i
  x%cents = 1
  forall (i = 1:4) x(i) = x(1:i)%cents ! error: overlaps the left side is not supported
end program
