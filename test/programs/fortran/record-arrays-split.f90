! Arrays of plain records, which become an array for each component: every form of use that is rewritten.
module shapes
  implicit none
  type vec
    real(8) :: x, y
  end type
  type body
    integer :: id = -1
    type(vec) :: at = vec(0.5d0, 1.5d0)
    real :: r(3) = (/1.0, 2.0, 3.0/)
    logical :: on = .true.
  end type
  type tri
    type(vec) :: corner(3)
    integer(8) :: m(0:1, 2)
    complex :: z
  end type
  type row
    integer :: c(2) = 7
  end type
  type(row) :: rows(-1:200)
  integer :: calls = 0
  interface operator(+)
    module procedure add
  end interface
contains
  elemental type(vec) function add(a, b)
    type(vec), intent(in) :: a, b
    add = vec(a%x + b%x, a%y + b%y)
  end function
  type(vec) function turned(a)
    type(vec), intent(in) :: a
    real(8) :: s
    s = -a%y
    turned%x = s
    turned%y = a%x + 0*turned%x
  end function
  elemental real(8) function dot(a, b)
    type(vec), intent(in) :: a, b
    dot = a%x*b%x + a%y*b%y
  end function
  elemental type(vec) function turned_by(a, s)
    type(vec), intent(in) :: a
    real(8), intent(in) :: s
    turned_by = vec(-s*a%y, s**2*a%x - s)
  end function
  type(vec) function counted(a)
    type(vec), intent(in) :: a
    calls = calls + 1
    counted = vec(a%y + calls, a%x)
  end function
  integer function next()
    calls = calls + 1
    next = calls
  end function
  pure integer function first_row()
    first_row = rows(1)%c(1)
  end function
  subroutine show(b)
    type(body) :: b
    print '(i4,5f7.2,l2)', b
  end subroutine
  subroutine shift(v, by, w)
    type(vec) :: v(0:)
    type(vec), intent(in) :: by
    type(vec), optional :: w(:)
    real(8) :: work(size(v))
    work = v%x
    v = v + by
    v(0)%y = sum(work) + ubound(v, 1)
    if (present(w)) w(1) = v(0)
  end subroutine
  subroutine renew(b, n, c)
    integer :: n
    type(body), intent(out) :: b(n)
    type(body), intent(out), optional :: c(:)
    type(body) :: own(n)
    own(n)%id = own(n)%id + 5
    b(n)%id = own(n)%id
  end subroutine
  subroutine grow(r, n)
    type(row), allocatable :: r(:, :)
    integer :: n
    if (allocated(r)) deallocate(r)
    allocate(r(0:n, 2:3))
  end subroutine
  subroutine twice(a)
    real :: a(3)
    a = 2*a
  end subroutine
end module

subroutine number(b, n)
  use shapes
  type(body) :: b(2, *)
  do k = 1, n
    b(2, k)%id = 100*k
    b(1, k)%r(2) = -k
  end do
end subroutine

program split
  use shapes
  implicit none
  type(vec) :: p(120), q(0:119), t
  type(body), allocatable :: b(:)
  type(tri) :: mesh(100), one
  type(row), allocatable :: r(:, :)
  integer :: i, k, status
  character(80) :: line

  do i = 1, 120
    p(i) = vec(i, -2*i)
  end do
  q = p
  q(1:119) = q(0:118)
  p(1) = vec(p(1)%y, p(1)%x)
  p(2) = turned(p(2))
  p(3) = counted(p(3))
  p(next()) = p(5) + p(2)
  p(6)%x = 7
  p(int(p(6)%x) - 1) = vec(1, 2)
  t = p(7); p(7) = p(8); p(8) = t
  print '(8f7.1)', p(1:8), q(3:0:-1)
  print '(3f12.1)', dot(p(4), t), sum(dot(p, q)), maxval(p%x)
  where (p%x > 100) p = vec(0, 1)
  forall (i = 1:119:2, q(i)%x < 9) q(i) = q(i + 1) + p(i)
  q = cshift(q, 2)
  p = merge(p, q, q%x > 50)
  p(1:3) = p((/3, 1, 2/))
  p(2:100:2) = turned_by(p(2:100:2), -2d0) + q(1:50)
  p = merge(p, q, p%x > 0)
  print '(8f7.1)', p(1:4), (q(i), i = 0, 3), p(99:102)
  print '(8i5)', lbound(q), ubound(q), lbound(q%x), ubound(q%y, 1), size(q(2:9)), shape(p)

  allocate(b(2:9), stat=status)
  call show(b(3))
  b(4)%r(2) = 9
  allocate(b(3), stat=k)
  print '(2l2,f5.1)', status == 0, k /= 0, b(4)%r(2)
  b%r(3) = b%r(2) + b%id
  b(5)%r = b(4)%r(3:1:-1)
  call twice(b(5)%r)
  b(6) = body(6, p(9), b(5)%r + 1, .false.)
  b(7) = body(7, b(6)%at, 4.0, .true.)
  call shift(b(6:8)%at, vec(1, 1), p(10:))
  call shift(p(11:20:3), t)
  call number(b(6), 2)
  print '(i4,5f7.2,l2)', b
  print '(6f7.1)', p(10:11), p(14)
  call renew(b(4:5), 2)
  call renew(b(6:8:2), 2, b(9:))
  print '(i4,5f7.2,l2)', b(4:9)
  deallocate(b)
  print '(l2)', allocated(b)

  do i = 1, 100
    mesh(i)%corner = p(i:i + 2)
    mesh(i)%m = reshape((/1, 2, 3, 4/), (/2, 2/))*i
    mesh(i)%z = cmplx(i, 1)
  end do
  mesh%corner(2)%y = mesh%m(0, 2)
  mesh(2:3) = mesh(51:50:-1)
  one = mesh(3)
  one%corner(1) = one%corner(3)
  mesh(4) = one
  print '(6f7.1,4i5,2f6.1)', mesh(2:4)

  rows(1) = row((/3, first_row() + 1/))
  rows(1) = row(rows(1)%c(2:1:-1))
  call grow(r, 1)
  call grow(r, 2)
  r(1, :) = rows(0:1)
  k = 2
  print '(12i3)', r, lbound(r), ubound(r), shape(r), size(r), size(r, k), lbound(rows, 1)
  line = '1 2 3 4 5 6'
  read (line, *) r(0, 3), r(1:2, 2)
  open (10, status='scratch', form='unformatted')
  write (10) r, mesh(4)
  rewind (10)
  read (10) rows(1:6), mesh(5)
  print '(12i3)', rows(1:6)
  print '(6f7.1,4i5,2f6.1)', mesh(5)
end
