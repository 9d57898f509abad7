! Loops over single characters whose data has other names, other lengths, or no memory of its own.
module letters
  type item
    integer :: k
    character :: c
  end type
contains
  subroutine shift(a)
    character :: a(:)
    do i = 1, size(a)
      a(i) = char(ichar(a(i)) + 1)
    end do
  end subroutine
  subroutine find(a, n, c)
    character, intent(in) :: a(*)
    character, intent(out) :: c
    do i = 1, n
      c = a(i)
      if (c > 'b') return
    end do
    c = '-'
  end subroutine
end module

program single
  use letters
  character(300) :: line
  character :: cells(300), twin(300), first, c
  character(2) :: pairs(300)
  character, allocatable :: never(:)
  character, target :: store(300)
  character, pointer :: p(:)
  integer(1) :: bytes(300)
  type(item) :: items(3)
  equivalence (line, cells, first, twin, bytes)
  line = 'ab'
  do i = 2, 300
    cells(i) = line(i - 1:i - 1)
  end do
  print '(a)', line(296:)
  do i = 1, 300
    cells(i) = char(ichar(first) + 1)
  end do
  print '(a)', line(:5)
  cells(1) = 'q'
  do i = 2, 300
    cells(i) = twin(i - 1)
  end do
  print '(a)', line(296:)
  bytes(1) = 65
  do i = 2, 300
    bytes(i) = int(ichar(cells(i - 1)), 1)
  end do
  print '(a)', line(296:)
  store = 'a'
  store(1) = 'z'
  p => store(2:)
  do i = 1, 299
    p(i) = store(i)
  end do
  print '(3a)', store(298:)
  pairs = 'A'
  pairs(7) = 'AB'
  print '(2i4)', count(cells == pairs), count(cells == 'A  ')
  k = 0
  do i = 1, 300
    if (k > 0) never(i) = 'x'
  end do
  items%c = (/ 'a', 'b', 'c' /)
  call shift(items%c)
  call shift(store(300:1:-2))
  call find((/ 'a', 'k', 'm' /), 3, c)
  print '(7a)', items%c, store(298:), c
end
