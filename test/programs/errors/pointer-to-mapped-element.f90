! A scalar dummy gets a copy of a mapped element, so no pointer to it can outlive the call.
module keepers
  implicit none
  type holder
    integer, pointer :: at
  end type
  integer, pointer :: kept
contains
  subroutine keep(x)
    integer, target :: x
    kept => x
  end subroutine
  subroutine hand_on(x)
    integer, target :: x
    call keep(x)
  end subroutine
  subroutine wrap(x, box)
    integer, target :: x
    type(holder), intent(out) :: box
    box = holder(x)
  end subroutine
  function address(x)
    integer, target :: x
    integer, pointer :: address
    address => x
  end function
  subroutine increment(x)
    integer, target :: x
    integer, pointer :: own
    own => x
    own = own + 1
  end subroutine
end module

program elements
  use keepers
  implicit none
  integer, target :: a(8), whole(8)
  integer :: plain(8), i
!hpf$ distribute (block) :: a, plain
  type(holder) :: boxes(8)
  a = 0
  plain = 0
  call keep(a(3)) ! error: keeping a pointer to an element of the mapped array 'a', through the TARGET dummy 'x', is not supported
  call hand_on(a(3)) ! error: keeping a pointer
  do i = 1, 8
    call wrap(a(i), boxes(i)) ! error: keeping a pointer
  end do
  kept => address(a(8)) ! error: keeping a pointer

  ! No pointer is left, the actual is no target, or it is not mapped.
  call increment(a(3))
  call keep(plain(3))
  call keep(whole(3))
end program
