! Corners in which an optimisation must leave the code alone. The module's variables hide 0, 1 and -1 from the compiler.
module shared
  implicit none
  integer, parameter :: n = 13
  integer :: zero, one, minus_one
  type rr
    real :: x
    integer :: k
    integer(1) :: b
  end type
end module

! MODULO by a negative number is no circular shift.
subroutine negative_divisor
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  do i=1,2
    b(i) = a(modulo(i,-2)+7)
  end do
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
end subroutine negative_divisor

subroutine negative_variable_divisor
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
  integer :: l
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  l = 3
  l = 2*one
  do i=1,l
    b(i) = a(modulo(i,l-4)+7)+a(mod(i,l-4)+3)
  end do
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
  print '(a,99(1x,i0))', 'l', l
end subroutine negative_variable_divisor

! An implied DO with no iterations may name an unallocated array.
subroutine empty_constructor
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
  integer :: u(n)
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  integer, allocatable :: f(:)
!hpf$ distribute f(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  do i=1,n
    if (zero>0) a(i) = f(i+size(f))
    b(i) = i
  end do
  u(1:zero) = (/(f(i),i=1,zero)/)
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
  print '(a,99(1x,i0))', 'u', u
end subroutine empty_constructor

subroutine empty_lists
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: u(n)
!hpf$ distribute a(block)
  integer, allocatable :: f(:)
!hpf$ distribute f(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  print *, (f(i)+1,i=1,zero)
  print *, (f(i),i=1,zero)
  print *, size((/1,(f(i),i=1,zero)/)), sum((/(f(i),i=1,zero)/))
  allocate(f(n))
  f = a
  u = (/(f(n+1-i),i=1,n)/)
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'u', u
end subroutine empty_lists

! 0 * -1 is -0 in JavaScript, which a conversion to real would show.
subroutine loop_from_zero
  use shared
  implicit none
  integer :: i
  do i=zero*minus_one,2*minus_one,minus_one
    print '(f5.1)', real(i)
  end do
end subroutine loop_from_zero

subroutine kernel_from_zero
  use shared
  implicit none
  integer :: ii, i
  real :: xx(41)
  xx = (/(mod(ii*7,11)-4,ii=1,41)/)
  do i=zero*minus_one,11
    xx(i+1) = i
  end do
  print '(a,99(1x,es14.7))', 'xx', xx
end subroutine kernel_from_zero

subroutine bound_of_zero
  use shared
  implicit none
  integer, allocatable :: f(:)
  allocate(f(zero*minus_one:3))
  print '(f5.1)', real(lbound(f,1))
end subroutine bound_of_zero

subroutine other_bounds_of_zero
  use shared
  implicit none
  integer :: ii, i, j
  integer :: u(n)
  integer, allocatable :: f(:)
!hpf$ distribute f(block)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  allocate(f(zero*minus_one:3))
  print '(f5.1)', real(lbound(f,1))
  call sb(u,zero,minus_one)
  print '(a,99(1x,i0))', 'u', u
contains
  subroutine sb(m,i,j)
    integer :: i,j,m(i*j:), z(i*j:2)
    print '(2f5.1)', real(lbound(m,1)), real(lbound(z,1))
  end subroutine
end subroutine other_bounds_of_zero

subroutine implied_do_from_zero
  use shared
  implicit none
  integer :: ii, i
  real :: xx(41)
  xx = (/(mod(ii*7,11)-4,ii=1,41)/)
  print '(3f5.1)', (real(i),i=zero*minus_one,2), (/(real(i),i=zero*minus_one,2)/)
  forall (i=zero*minus_one:3) xx(i+1) = i
  print '(a,99(1x,es14.7))', 'xx', xx
end subroutine implied_do_from_zero

! Index values that a mask rejects may name an element that others store.
subroutine mask_reads_target
  use shared
  implicit none
  integer :: ii, i, j
  integer :: u(n)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  u = 1
  forall (i=1:n,j=1:4,u(i)==j) u(i) = u(i)+1
  print '(a,99(1x,i0))', 'u', u
end subroutine mask_reads_target

subroutine mask_reads_mapped_target
  use shared
  implicit none
  integer :: ii, i, j
  integer :: a(n)
!hpf$ distribute a(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  a = 1
  forall (i=1:n,j=1:4,a(i)==j) a(i) = j+1
  print '(a,99(1x,i0))', 'a', a
end subroutine mask_reads_mapped_target

subroutine mask_reads_one_element
  use shared
  implicit none
  integer :: ii, i
  integer :: u(n)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  u(3) = 1
  forall (i=1:n,u(3)==i) u(3) = i+1
  print '(a,99(1x,i0))', 'u', u
end subroutine mask_reads_one_element

subroutine where_reads_target
  use shared
  implicit none
  integer :: ii, i
  integer :: u(n)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  forall (i=-4:6)
    where (u==i) u = i+1
  end forall
  print '(a,99(1x,i0))', 'u', u
end subroutine where_reads_target

! A FORALL that reads a whole array cannot be fused with one that stores into it.
subroutine whole_array_then_store
  use shared
  implicit none
  integer :: ii, i
  integer :: u(n)
  integer :: v(n)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  v = (/(mod(ii*10+3,11)-4,ii=1,n)/)
  forall (i=1:n) v(i) = transfer(u,0)
  forall (i=1:n) u(i) = i*3
  print '(a,99(1x,i0))', 'u', u
  print '(a,99(1x,i0))', 'v', v
end subroutine whole_array_then_store

subroutine store_then_whole_array
  use shared
  implicit none
  integer :: ii, i
  integer :: u(n)
  integer :: v(n)
  u = (/(mod(ii*9+3,11)-4,ii=1,n)/)
  v = (/(mod(ii*10+3,11)-4,ii=1,n)/)
  call sb(u,v)
  print '(a,99(1x,i0))', 'u', u
  print '(a,99(1x,i0))', 'v', v
contains
  subroutine sb(u,v,m)
    integer :: u(n),v(n)
    logical, optional :: m(n)
    forall (i=1:n) u(i) = i
    forall (i=1:n) v(i) = sum(u,mask=m)
  end subroutine
end subroutine store_then_whole_array

! A period as long as the array, but with other ends, must not wrap into the array itself.
subroutine shift_of_shift
  use shared
  implicit none
  integer :: ii
  integer :: a(n)
  integer :: c(n)
!hpf$ distribute a(block)
!hpf$ distribute c(cyclic)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  c = (/(mod(ii*3+3,11)-4,ii=1,n)/)
  a = cshift(eoshift(a,2),-3)+cshift(cshift(a,1),1)
  c = eoshift(cshift(c,4),-1,9)
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'c', c
end subroutine shift_of_shift

subroutine period_above
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  do i=1,n
    if (i>3.and.i<n-3) b(i) = a(modulo(i-4,n)+3)
  end do
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
end subroutine period_above

subroutine period_below
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  do i=1,n
    if (modulo(i+1,n)>1) b(i) = a(modulo(i+1,n)-1)
  end do
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
end subroutine period_below

! One element of a component array has no memory that a message could fill.
subroutine one_component
  use shared
  implicit none
  integer :: ii, i
  integer :: a(n)
  integer :: b(n)
!hpf$ distribute a(block)
!hpf$ distribute b(block)
  type(rr), target :: f(1)
  integer, pointer :: pk(:)
  a = (/(mod(ii*7+3,11)-4,ii=1,n)/)
  b = (/(mod(ii*5+3,11)-4,ii=1,n)/)
  f = rr(0,7,0)
  pk => f%k
  do i=1,n
    pk(1) = a(i)
    b(i) = pk(1)
  end do
  print *, f%k
  print '(a,99(1x,i0))', 'a', a
  print '(a,99(1x,i0))', 'b', b
end subroutine one_component

! ETIME and DTIME define their array.
subroutine timers_define_array
  use shared
  implicit none
  real :: r
  real :: f(2), tt(n)
!hpf$ distribute (block) :: tt
  r = 0.5
  tt = -1
  r = etime(tt(4:5))
  print *, tt(4)>=0, tt(5)>=0, tt(6)
  f = -1
  call ti(f)
  print *, f>=0
  tt = -1
  call dtime(tt(5:6),r)
  print *, tt(5:7)>=0
  r = 0
  print '(a,99(1x,es14.7))', 'r', r
contains
  subroutine ti(m)
    real :: m(2), z(4)
    z = -1
    call tj(z(1:3:2))
    m = z(1:3:2)
  end subroutine
  subroutine tj(m)
    real :: m(2), q
    q = etime(m)
  end subroutine
end subroutine timers_define_array

! gfortran stores too early in these two, so their output is worked out from Fortran 95 section 7.5.4.2.
subroutine inner_construct_reads_target
  implicit none
  integer :: i, j, u(3), place(3)
  u = (/1, 2, 4/)
  place = (/3, 1, 2/)
  forall (i = 1:3)
    where (place == i) u = sum(u)
  end forall
  print '(3i2)', u
  u = 1
  forall (i = 1:4)
    forall (j = i:merge(i, 0, u(2) == i)) u(2) = j + 1
  end forall
  print '(3i2)', u
end subroutine

program assumptions
  use shared
  zero = 0
  one = 1
  minus_one = -1
  call negative_divisor
  call negative_variable_divisor
  call empty_constructor
  call empty_lists
  call loop_from_zero
  call kernel_from_zero
  call bound_of_zero
  call other_bounds_of_zero
  call implied_do_from_zero
  call mask_reads_target
  call mask_reads_mapped_target
  call mask_reads_one_element
  call where_reads_target
  call whole_array_then_store
  call store_then_whole_array
  call shift_of_shift
  call period_above
  call period_below
  call one_component
  call timers_define_array
  call inner_construct_reads_target
end program
