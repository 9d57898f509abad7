! Components and strings that a loop reaches under two names, which a twin must not hold as two copies.
module shared
  type pair
    integer :: x = 0, y = 0
  end type
  type page
    character(9000) :: text = ''
  end type
  type(pair), target :: lasting
  type(pair), pointer :: chosen
  integer, pointer :: counter
contains
  integer function lasting_x()
    lasting_x = lasting%x
  end function

  integer function chosen_x()
    chosen_x = chosen%x
  end function

  subroutine bump(r)
    type(pair) :: r
    r%x = r%x + 1
    r%y = r%y + r%x
  end subroutine

  subroutine count_one
    counter = counter + 1
  end subroutine

  subroutine through_record(r, n)
    type(pair), target :: r
    do i = 1, 20
      call bump(r)
      n = n + lasting_x()
    end do
  end subroutine

  subroutine through_number(k, n)
    integer, target :: k
    do i = 1, 20
      k = k + 1
      n = n + lasting%x
    end do
  end subroutine

  subroutine two_numbers(a, b)
    integer, target :: a, b
    do i = 1, 12
      a = a + 1
      b = b + a
    end do
  end subroutine

  integer function digest(s)
    character(*) :: s
    digest = 0
    do i = 1, len(s)
      digest = mod(digest * 31 + ichar(s(i:i)), 10007)
    end do
  end function

  subroutine two_strings(a, b, n)
    character(*), target :: a, b
    do i = 1, 12
      a(2:2) = char(64 + i)
      b(3:3) = a(2:2)
      n = mod(n * 3 + digest(a(1:4)) + digest(b(1:3)), 10007)
    end do
  end subroutine

  ! The automatic array's memory is freed on return, but not the result's.
  function filled(n)
    type(page) :: filled
    integer :: work(n)
    do i = 1, n
      work(i) = 64 + n
      filled%text(i:i) = char(work(i))
    end do
  end function

  integer function difference(a, b)
    type(page) :: a, b
    difference = digest(a%text(:20)) - digest(b%text(:20))
  end function

  subroutine components
    type(pair), pointer :: p
    type(pair), target :: own
    integer, pointer :: k
    integer :: n(9)
    n = 0
    p => lasting
    do i = 1, 20
      call bump(p)
      n(1) = n(1) + lasting_x()
    end do
    do i = 1, 20
      p%x = p%x + 1
      n(2) = n(2) + lasting_x()
    end do
    do i = 1, 20
      p = pair(i, i)
      n(3) = n(3) + lasting_x()
    end do
    counter => lasting%x
    do i = 1, 20
      call count_one
      n(4) = n(4) + p%x
    end do
    k => lasting%x
    do i = 1, 20
      k = k + 1
      n(5) = n(5) + lasting_x()
    end do
    chosen => own
    do i = 1, 20
      own%x = own%x + 1
      n(6) = n(6) + chosen_x()
    end do
    call through_record(lasting, n(7))
    call through_number(lasting%x, n(8))
    call two_numbers(own%y, own%y)
    do i = 1, 12
      n(9) = n(9) + difference(filled(i), filled(i + 1))
    end do
    print '(10i7)', n, own%y
  end subroutine

  subroutine strings
    character(400), target :: long
    character(4), pointer :: piece
    character(3) :: list(4)
    integer :: n(4)
    n = 0
    long = 'a long string'
    call two_strings(long(1:4), long(2:5), n(1))
    call two_strings(long, long(2:5), n(2))
    call two_strings(long(1:4), long(5:8), n(3))
    piece => long(2:5)
    do i = 1, 12
      long(3:3) = char(70 + i)
      n(4) = mod(n(4) * 3 + digest(piece), 10007)
    end do
    list = (/ 'abc', 'def', 'ghi', 'jkl' /)
    do i = 1, 9
      list(4:1:-1) = list
      list(1) = list(4)(2:) // char(64 + i)
    end do
    print '(4i7,5(1x,a))', n, long(:13), list
  end subroutine
end module

program second_names
  use shared
  call components
  call strings
end program
