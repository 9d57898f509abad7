! Derived types with allocatable and pointer components, scalar pointers, and parts of arrays of records.
! np: 1 2
module shapes
  implicit none
  type point
    real :: x = 0, y = -1
  end type
  type path
    character(6) :: name = 'none'
    type(point), allocatable :: at(:)
    integer :: marks(0:2) = (/ 1, 2, 3 /)
    complex :: z = (1, 2)
    integer(8) :: big = 5
  end type
  type node
    integer :: key
    type(node), pointer :: left => null(), right => null()
  end type
  type cell
    integer, pointer :: p => null()
    character(4), pointer :: word => null()
    real, pointer :: row(:) => null()
  end type
  type awkward
    integer :: constructor = 1, class = 2, local = 3, type = 4, length = 5
  end type
  type(point), parameter :: unit = point(1, 1), corners(2) = (/ point(0, 0), unit /)
  interface operator(+)
    module procedure add
  end interface
  interface assignment(=)
    module procedure from_real
  end interface
contains
  elemental type(point) function add(a, b)
    type(point), intent(in) :: a, b
    add = point(a%x + b%x, a%y + b%y)
  end function
  elemental subroutine from_real(p, r)
    type(point), intent(out) :: p
    real, intent(in) :: r
    p%x = r
  end subroutine
  function straight(n) result(p)
    integer, intent(in) :: n
    type(path) :: p
    integer :: i
    allocate (p%at(0:n))
    p%at = (/ (point(i, 2 * i), i = 0, n) /)
  end function
  recursive subroutine insert(tree, key)
    type(node), pointer :: tree
    integer, intent(in) :: key
    if (.not. associated(tree)) then
      allocate (tree)
      tree%key = key
    else if (key < tree%key) then
      call insert(tree%left, key)
    else
      call insert(tree%right, key)
    end if
  end subroutine
  recursive function find(tree, key) result(found)
    type(node), pointer :: tree, found
    integer, intent(in) :: key
    found => tree
    if (.not. associated(tree)) return
    if (key < tree%key) found => find(tree%left, key)
    if (key > tree%key) found => find(tree%right, key)
  end function
  function larger(a, b)
    integer, target :: a, b
    integer, pointer :: larger
    larger => a
    if (b > a) larger => b
  end function
  function tail(v)
    real, target :: v(:)
    real, pointer :: tail(:)
    tail => v(2:)
  end function
  function evens(n) result(v)
    integer, intent(in) :: n
    integer, allocatable :: v(:)
    integer :: i
    allocate (v(n))
    v = (/ (2 * i, i = 1, n) /)
  end function
  subroutine renew(p, v)
    type(path), intent(out) :: p
    integer, allocatable, intent(out) :: v(:)
    print *, allocated(p%at), p%name, allocated(v)
  end subroutine
  subroutine scale(v, n)
    integer :: n
    real :: v(n)
    v = 10 * v
  end subroutine
  subroutine bump(i)
    integer :: i
    i = i + 1
  end subroutine
  subroutine counted()
    type(point) :: fresh(2)
    type(point), save :: kept
    fresh(1)%x = fresh(1)%x + 1
    kept%x = kept%x + 1
    print *, fresh(1)%x, kept%x
  end subroutine
end module

program records
  use shapes
  implicit none
  type pair
    sequence
    integer :: a
    real(8) :: b(2)
  end type
  type(pair) :: shared, listed(2)
  integer :: after
  common /records_block/ shared, after
  data listed(1)%a, listed(2)%b(2), listed(2)%a /3, 2.5d0, 4/
  type(path) :: a, b, many(2)
  type(point), target :: ps(4)
  type(node), pointer :: tree => null(), hit
  type(cell) :: c, cells(2)
  type(awkward) :: w
  integer, target :: i, j, grid(3)
  integer, pointer :: p, q
  real, pointer :: xs(:)
  real, target :: v(4) = (/ 1, 2, 3, 4 /)
  character(4), target :: words(2) = (/ 'abcd', 'efgh' /)
  integer, allocatable :: list(:)
  integer :: k, status

  a = straight(2); b = a; b%at(1)%x = 9; b%marks(0) = 7
  print *, a%at%x, b%at%x, lbound(b%at), a%marks, b%marks, b%z, b%big
  many = a; many(2) = path('other', null(), 0, (0, 1), 1); many = many(2:1:-1)
  print *, allocated(many(1)%at), allocated(many(2)%at), many%name, many%marks(1)
  b = path('made', corners + unit, (/ 4, 5, 6 /), 0, 0)
  print *, b%at, corners(2)%y
  allocate (list(1)); call renew(b, list)
  print *, evens(3), size(evens(0))

  ps = (/ 1., 2., 3., 4. /); xs => ps%x; xs(2) = 20; ps(3)%x = 30
  call scale(ps(1:3:2)%y, 2)
  print *, xs, ps%y, sum(xs), associated(xs)
  where (ps%x > 10) ps = unit
  forall (k = 1:4) ps(k)%y = ps(5 - k)%x
  print *, ps

  do k = 1, 7
    call insert(tree, mod(3 * k, 7))
  end do
  hit => find(tree, 5)
  print *, hit%key, associated(hit, tree%right%right), associated(find(tree, 9)), associated(hit, tree%right%left)
  tree = tree%left
  print *, tree%key

  i = 1; j = 2; p => larger(i, j); p = 8; q => p
  print *, i, j, associated(p, j), associated(p, i), associated(p, q), larger(i, j) + 1
  grid = 0; p => grid(2); call bump(p); print *, grid, associated(p, grid(2)), associated(p, grid(3))
  allocate (p); p = 3; q => p; call bump(q); print *, p
  deallocate (p); deallocate (p, stat=status); print *, associated(p), status > 0
  p => tree%key; p = 77; print *, tree%key, associated(p, tree%key)
  c%p => i; c%word => words(2); c%row => tail(v); cells = c
  cells(2)%p = 5; cells(1)%word(2:3) = 'XYZ'; cells(2)%row(1) = -2
  print *, i, words, v, words(:)(2:3), lbound(c%row)
  words(:)(1:1) = (/ '1', '2' /); print *, words

  call counted(); call counted()
  call bump(w%constructor); call bump(w%length); print *, w
  shared = pair(1, (/ 2d0, 3d0 /)); after = 4; call show()
  print *, listed%a, listed(2)%b(2)
end program

subroutine show()
  type pair
    sequence
    integer :: a
    real(8) :: b(2)
  end type
  type(pair) :: mine
  common /records_block/ mine, last
  print *, mine, last
end subroutine
