! Optional arguments, generics, automatic objects, module entries and other corners of Fortran 95.
! np: 1
module tools
  use, intrinsic :: iso_fortran_env, only: real64, int64, output_unit
  implicit none
  private
  public :: norm, outer, repeated, operator(.dot.), tally, total, apply, real64, int64, output_unit, box, opened
  integer :: count = 0
  type box
    private
    integer :: secret = 42
  end type
  interface norm
    module procedure norm, norm_vector, norm_long
  end interface
  interface operator(.dot.)
    module procedure dot
  end interface
  interface apply
    module procedure apply_function
  end interface
contains
  integer function opened(b)
    type(box), intent(in) :: b
    opened = b%secret
  end function
  real function norm(x)
    real, intent(in) :: x
    norm = abs(x)
  end function
  real(real64) function norm_vector(v, p)
    real(real64), intent(in) :: v(:)
    integer, intent(in), optional :: p
    norm_vector = sum(abs(v)**power(p))
  end function
  function norm_long(i)
    integer(int64), intent(in) :: i
    integer(int64) :: norm_long
    norm_long = abs(i)
  end function
  pure integer function power(p)
    integer, intent(in), optional :: p
    power = 2
    if (present(p)) power = p
  end function
  real function dot(a, b)
    real, intent(in) :: a(:), b(:)
    dot = sum(a * b)
  end function
  function outer(a, b)
    real, intent(in) :: a(:), b(0:)
    real :: outer(size(a), 0:ubound(b, 1)), work(size(a))
    integer :: j
    work = 2 * a
    do j = 0, ubound(b, 1)
      outer(:, j) = work * b(j)
    end do
  end function
  function repeated(s, n)
    character(*), intent(in) :: s
    integer, intent(in) :: n
    character(len(s) * power(n)) :: repeated
    repeated = repeat(s, n)
  end function
  subroutine tally(n)
    integer :: n
    count = count + n
    return
    entry total(n)
    n = count
  end subroutine
  real function apply_function(f, x)
    interface
      real function f(x)
        real, intent(in) :: x
      end function
    end interface
    real :: x
    apply_function = f(x)
  end function
end module

program scopes
  use tools, size_of => norm
  implicit none
  real, external :: halve
  type(box) :: b
  integer :: i, n, m(2, 3), product
  integer(1) :: small
  integer(int64) :: k
  character(3) :: names(3) = (/ 'one', 'two', 'six' /)
  character(5) :: s = 'hello'
  logical :: yes = .true.
  real, allocatable :: none(:)
  write (output_unit, *) size_of(-1.), size_of((/ 1d0, 2d0 /)), size_of(p=1, v=(/ 1d0, -2d0 /)), size_of(-3_int64)
  print *, outer((/ 1., 2. /), (/ 3., 4. /)), shape(outer((/ 1. /), (/ 3., 4. /))), (/ 1., 2. /) .dot. (/ 3., 4. /)
  print *, repeated('ab', 3), len(repeated('abc', 2)), apply(halve, 3.), opened(b)
  call tally(2); call tally(3); call total(n); print *, n
  m = reshape((/ (i, i = 1, 6) /), shape(m))
  call pass_on(m(1, :), s); call pass_on(); call pass_on(text=s(2:3))
  print *, m, s
  case_loop: do i = 1, 3
    select case (names(i))
    case ('a':'p'); print *, 'early'
    case ('six', 'ten'); exit case_loop
    case default; print *, 'late'
    end select
  end do case_loop
  select case (yes)
  case (.true.); print *, i
  end select
  forall (k = 1:2) m(k, 1) = k
  print *, m(:, 1), (/ (s(i:i), i = 1, n) /), (/ (small, small = 1, 3) /), (/ s(:n - 3), s(n - 1:) /)
  print *, size((/ (i, i = 1, 0) /)), sum((/ (i, i = 1, 100) /)), [1, 2] * 2
  product = 3
  call automatic(product)
  call maybe(none)
contains
  subroutine pass_on(v, text)
    integer, optional :: v(:)
    character(*), optional :: text
    call receive(v, text)
  end subroutine
  subroutine receive(v, text)
    integer, optional :: v(3)
    character(2), optional :: text
    if (present(v)) v = -v
    if (present(text)) text(2:) = '_'
    print *, present(v), present(text)
  end subroutine
  subroutine automatic(n)
    integer :: n
    character(n) :: word, words(n)
    integer :: v(n)
    n = 1
    word = 'abcdef'; words = word; v = 2
    print *, word, words, len(words), v
  end subroutine
  subroutine maybe(v)
    real, optional :: v(:)
    print *, present(v)
  end subroutine
end program

real function halve(x)
  real, intent(in) :: x
  halve = x / 2
end function
