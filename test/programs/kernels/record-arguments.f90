! Records in twins: read and defined through calls, made, copied and returned.
module shapes
  implicit none
  type vec
    real(8) :: x = 1, y = -2
  end type
  type body
    type(vec) :: at, speed = vec(0.5d0, 0.25d0)
    integer :: hits(0:2) = (/ 1, 2, 3 /)
    character(5) :: state = 'new'
    logical :: alive = .true.
  end type
  type field
    integer :: n, steps = 0
    real(8), pointer :: u(:) => null()
    real(8), allocatable :: w(:, :)
  end type
  type(vec) :: wind = vec(3, 4)
contains
  type(vec) function plus(a, b)
    type(vec), intent(in) :: a, b
    plus = vec(a%x + b%x, a%y + b%y)
    if (plus%x > 20) plus = vec(plus%y, plus%x)
  end function

  subroutine bump(k)
    integer :: k
    k = k + 1
  end subroutine

  subroutine advance(b, steps)
    type(body), intent(inout) :: b
    integer, intent(in) :: steps
    type(body) :: trial
    integer :: k
    do k = 1, steps
      trial = b
      trial%at = plus(b%at, plus(b%speed, wind))
      call bump(trial%hits(mod(k, 3)))
      if (trial%at%y < 40) b = trial
      if (b%hits(0) == 3 .and. b%state /= 'told') then
        print '(a,3i3,f7.2)', b%state, b%hits, b%at%x
        b%state = 'told'
        b%alive = .false.
        print '(l2)', b%alive
      end if
    end do
  end subroutine

  subroutine relax(f, weight)
    type(field) :: f
    type(vec), intent(in) :: weight
    integer :: i, j
    call bump(f%steps)
    if (.not. associated(f%u)) return
    do i = 2, size(f%u)
      f%u(i) = f%u(i) * weight%x + f%u(i - 1)
    end do
    if (.not. allocated(f%w)) return
    do j = lbound(f%w, 2), ubound(f%w, 2)
      do i = 1, f%n
        f%w(i, j) = f%w(i, j) + f%u(i) * weight%y + j
      end do
    end do
  end subroutine

  real(8) function fresh(n)
    integer :: n, k, counts(3)
    type(body) :: made
    fresh = 0
    do k = 1, n
      fresh = fresh + made%speed%x + made%hits(2) + len_trim(made%state)
      counts = k
      made = body(vec(k, 0), made%at, counts, 'x', .true.)
    end do
  end function
end module

program record_arguments
  use shapes
  implicit none
  type(body) :: b
  type(field) :: f, levels(2)
  type(vec) :: v
  real(8), target :: store(12)
  integer :: i, l

  call advance(b, 4)
  print '(2f8.2,3i3,1x,a)', b%at, b%hits, b%state
  do i = 1, 10
    call advance(b, 2)
    b%speed%y = b%speed%y - b%hits(1)
    v = plus(v, b%at)
  end do
  print '(4f9.2,3i3,1x,a,l2)', b%at, v, b%hits, b%state, b%alive

  store = 1
  f%n = 3
  call relax(f, v)
  f%u => store(1:12:2)
  call relax(f, vec(2, 0))
  allocate (f%w(3, 0:1))
  f%w = 0
  do i = 1, 9
    call relax(f, vec(0.5d0, i))
    store(2) = store(2) + f%steps
  end do
  print '(i3,3f14.3)', f%steps, sum(store), f%w(3, :)

  do l = 1, 2
    levels(l)%u => store(l:l + 3)
    do i = 1, 9
      call relax(levels(l), vec(1, 1))
    end do
    print '(i3,f16.3)', levels(l)%steps, store(4)
  end do
  print '(f8.2)', fresh(5)
end program
