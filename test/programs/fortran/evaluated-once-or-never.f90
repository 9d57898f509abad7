! A function in a bound, mask or subscript runs once, and what an empty loop or array names is never reached.
! gfortran repeats the calls in ALLOCATE, READ, WHERE and FORALL, so the output of those is worked out from the standard.
module tickets
  implicit none
  integer :: shared, issued = 0
contains
  integer function ticket()
    issued = issued + 1
    ticket = issued
  end function
  function label()
    character(2) :: label
    write (label, '(i2)') ticket()
  end function
  subroutine report(what)
    character(*), intent(in) :: what
    print '(a, i3)', what, issued
    issued = 0
  end subroutine
end module

program once_or_never
  use tickets
  implicit none
  integer :: i, j, none
  none = len_trim(label()) - 2
  call report('start')
  call functions
  call trip_counts
  call empty_arrays
  call empty_loops
  call declarations((/ 2.0, -1.0, 7.0, 0.0, 3.0 /), (/ 'pear ', 'apple', 'fig  ' /))
  i = 3
  call length_on_entry(i)
  call extremes(real(none))
  call neighbours
  call transfers
  call records
  call entered_loop
contains
  subroutine transfers
    character(6) :: lines(2), names(2)
    integer :: a(3)
    names = 'abcdef'
    write (lines(ticket()), '(2i3)') 12, 13
    call report(lines(1))
    read (lines(1), '(a)') names(ticket())(1:3)
    call report(names(1))
    read (lines(1), *) a((/ 2, 0 /) + ticket())
    call report('read')
    print '(2i3)', a(1), a(3)
  end subroutine

  subroutine records
    type point
      real :: x, y
    end type
    type(point) :: points(200)
    integer :: after, k
    after(k) = k + ticket()
    points = point(0.0, 0.0)
    points(1) = point(1.0, 2.0)
    points(after(1)) = points(1)
    call report('records')
    print '(4f4.1)', points(2:3)
  end subroutine

  subroutine entered_loop
    integer(2) :: short
    integer :: passes
    passes = 0
    do short = -20000, 20000, 100
      goto 2
1     continue
    end do
    print '(i4)', passes
    return
2   passes = passes + 1
    goto 1
  end subroutine

  subroutine functions
    type row
      integer, pointer :: item(:)
    end type
    type(row) :: rows(3)
    character(4) :: names(4)
    character(8) :: joined(4)
    integer :: a(4), b(4), m(3, 3)
    do shared = ticket(), 3
    end do
    do shared = 1, 9, ticket()
    end do
    call report('do')
    names = 'abcd'
    names(ticket())(2:3) = 'xy'
    call report(names(1))
    allocate (rows(ticket())%item(2))
    issued = 0
    deallocate (rows(ticket())%item)
    call report('deallocate')
    a = (/ 1, 2, 3, 4 /)
    where (a > ticket())
      a = 0
      b = 1
    elsewhere
      b = 2
    end where
    call report('where')
    m = 0
    forall (i = 1:ticket() + 1, j = 1:3)
      m(i, j) = 1
      m(i, j) = m(i, j) + j
    end forall
    call report('forall')
    print '(17i2)', a, b, m
    print '(i3)', sum(spread(b, 1, ticket() + 1)), sum(spread(b, 2, count(b > 1) + 2))
    call report('spread')
    joined = names
    joined = trim(label()) // joined(4:1:-1)(1:4)
    print '(4a7)', trim(label()) // names
    call report(joined(4))
  end subroutine

  subroutine trip_counts
    integer(1) :: tiny
    integer(2) :: short
    integer :: passes(3)
    passes = 0
    do tiny = 100_1, -100_1, -20_1
      passes(1) = passes(1) + 1
    end do
    do short = -20000, 20000, 100
      passes(2) = passes(2) + 1
    end do
    do shared = -2000000000, 2000000000, 100000000 + none
      passes(3) = passes(3) + 1
    end do
    print '(6i11)', passes, tiny, short, shared
  end subroutine

  subroutine empty_arrays
    integer :: cells(5), plane(3, 3)
    integer, allocatable :: held(:)
    cells = 3
    plane = 1
    call assumed(cells(2:1), plane(2:1, :))
    call explicit(cells(2), cells(3), none - 1, none + 3)
    allocate (held(-2:none - 3))
    held(-2:) = 5
    print '(16i3)', cells, plane, size(held(-2:) + 1), sum(held(:-3) + 1)
  end subroutine
  subroutine assumed(v, w)
    integer :: v(0:), w(-1:, 0:)
    print '(3i3, l2)', size(v), sum(v), count(v > 0), any(v > 0)
    v = 7
    w = 2*w
  end subroutine
  subroutine explicit(v, w, last, first)
    integer :: last, first, v(0:last), w(first:2)
    v = 8
    w = 9
  end subroutine

  subroutine empty_loops
    type level
      real, pointer :: u(:, :)
    end type
    type(level) :: levels(3)
    real, allocatable :: missing(:)
    real :: total
    integer :: k, n, p, q
    allocate (levels(2)%u(20, 20))
    levels(2)%u = 1
    do n = 0, 20, 20
      k = merge(2, -100000, n > 0)
      total = 0
      do p = 1, n
        total = total + levels(k)%u(p, 1)
      end do
      do q = 1, 20
        total = total + 1
        do p = 1, n
          total = total + levels(k)%u(p, q)
        end do
      end do
      print '(f6.1, 2i3)', total, p, q
    end do
    call listed(missing)
  end subroutine
  subroutine listed(missing)
    real, allocatable :: missing(:)
    integer :: at
    print '(a, 9f4.1)', 'list', (missing(at), at = 1, none)
    allocate (missing(2))
    missing = 1
    print '(a, 9f4.1)', 'list', (missing(at), at = 1, none + 2)
  end subroutine

  subroutine declarations(x, words)
    real, intent(in) :: x(:)
    character(5), intent(in) :: words(:)
    real :: kept(count(x > 0.0))
    integer :: both(-count(words < 'm'):size(kept) + sum(int(x(:2)) + 1))
    character(maxval(len_trim(words)) - 1) :: text
    kept = pack(x, x > 0.0)
    text = 'abcdefg'
    print '(3f5.1, 2i3, 1x, a)', kept, lbound(both), ubound(both), text
  end subroutine

  subroutine length_on_entry(n)
    integer, intent(inout) :: n
    character(n) :: words(2)
    character(n), allocatable :: later(:)
    n = 1
    words = (/ 'abc', 'def' /)
    words = words(2:1:-1)
    allocate (later(1))
    print '(2a4, i2)', words, len(later)
  end subroutine

  subroutine extremes(zero)
    real, intent(in) :: zero
    real :: a(4, 2)
    integer :: dim
    a = -1/zero
    a(:, 2) = 1
    dim = none + 1
    print *, maxval(a, mask=a < 0), minval(-a, mask=a < 0), maxval(a, mask=a > 5)
    print *, maxval(a, 1, a < 0), maxval(a, dim, a < 0)
  end subroutine

  ! The idle lanes of a masked store into one array lie in the other.
  subroutine neighbours
    double precision :: front(64), back(64), item
    integer :: k
    front = 1
    back = 10
    do k = 1, 128
      if (k <= 64) then
        item = front(k)
      else
        item = back(k - 64)
      end if
      item = 2*item
      if (k <= 64) then
        front(k) = item
      else
        back(k - 64) = item
      end if
    end do
    print '(2f10.1)', sum(front), sum(back)
  end subroutine
end program
