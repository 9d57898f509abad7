! Arrays of plain records, each with one use that needs the records themselves.
module kinds
  implicit none
  type pair
    sequence
    integer :: a, b
  end type
  type offset
    integer :: c(0:1)
  end type
  type(pair) :: tested(100)
contains
  pure logical function is_small(i)
    integer, intent(in) :: i
    is_small = tested(i)%a < 5
  end function
  subroutine bump(p)
    type(pair) :: p
    p%b = p%b + 1
  end subroutine
  elemental subroutine clear(p)
    type(pair), intent(inout) :: p
    p%a = 0
  end subroutine
  elemental type(pair) function swapped(p)
    type(pair), intent(in) :: p
    swapped = pair(p%b, p%a)
  end function
  integer function total(p)
    type(pair), intent(in) :: p(:)
    total = sum(p%a) + 2*sum(p%b)
  end function
  subroutine fill(p)
    type(pair) :: p(100)
    p = pair(3, 4)
  end subroutine
  subroutine apply(action, p)
    external action
    type(pair) :: p(100)
    call action(p)
  end subroutine
end module

program kept
  use kinds
  implicit none
  type(pair), target :: aimed(100)
  type(pair), pointer :: aim
  type(pair), dimension(100) :: shared, given, listed, bits, defined, cleared, crossed, beside, passed, masked
  type(offset) :: bounded(100)
  common /c/ shared
  namelist /group/ listed
  data given /100*pair(1, 2)/
  character(60) :: line
  integer :: i

  aimed = pair(1, 2); aim => aimed(2); aim%b = 9
  beside = pair(5, 6)
  shared = beside
  print '(4i6)', total(aimed), total(beside), total(given), total((/pair(1, 1)/))
  call peek
  listed = pair(0, 0); line = '&group listed(2)%b = 8 /'
  read (line, nml=group)
  bits = pair(7, 8)
  print '(8i4)', listed(2), transfer(bits(1:2), (/0/)), transfer(bits(3), (/0/))
  defined = pair(1, 1); call bump(defined(3))
  cleared = pair(1, 1); call clear(cleared(2:))
  crossed = pair(1, 2); crossed(2:) = swapped(crossed(:99))
  tested = pair(1, 2)
  forall (i = 1:100, is_small(i)) tested(i) = pair(8, 9)
  forall (i = 1:100) masked(i) = pair(i, -i)
  forall (i = 1:99) masked(i) = pair(masked(i + 1)%b, masked(i + 1)%a)
  call apply(fill, passed)
  print '(14i4)', tested(7), defined(3), cleared(1:2), crossed(9), masked(5), passed(100)
  bounded(1)%c = (/1, 2/)
  i = 1
  print '(3i4)', lbound(bounded(1)%c, i), bounded(1)
end

subroutine peek
  use kinds
  type(pair) :: other(100)
  common /c/ other
  print '(2i4)', other(50)
end
