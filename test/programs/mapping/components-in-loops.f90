! Loops over a mapped component that a pointer also reaches, or whose record may not exist.
module holders
  implicit none
  type owner
    integer, allocatable :: u(:)
!HPF$ DISTRIBUTE u(BLOCK)
  end type owner
  type viewer
    integer, pointer :: p(:)
!HPF$ DISTRIBUTE p(BLOCK)
  end type viewer
contains
  subroutine fill(x, given)
    integer :: x(:), i
!HPF$ DISTRIBUTE x(BLOCK)
    type(owner), optional :: given
    do i = 1, size(x)
      x(i) = -i
      if (present(given)) x(i) = given%u(i)
    end do
  end subroutine fill
end module holders

program components
  use holders
  implicit none
  type(owner), target :: a
  type(owner), pointer :: link
  type(owner) :: levels(2)
  type(viewer) :: b
  integer :: x(12), i, k
!HPF$ DISTRIBUTE x(BLOCK)
  allocate (a%u(12))
  a%u = 1
  b%p => a%u
  do i = 2, 12
    a%u(i) = b%p(i - 1) + 1
  end do
  print '(12i5)', a%u
  call fill(x, a)
  print '(12i5)', x
  call fill(x)
  print '(12i5)', x
  nullify (link)
  do k = 1, 2
    do i = 1, 12
      x(i) = k
      if (associated(link)) x(i) = link%u(i)
    end do
    print '(12i5)', x
    link => a
  end do
  allocate (levels(1)%u(12), levels(2)%u(12))
  do k = 1, 2
    do i = 1, 12
      levels(k)%u(i) = i
      if (k > 1) levels(k)%u(i) = levels(k - 1)%u(13 - i)
    end do
    print '(12i5)', levels(k)%u
  end do
end program components
