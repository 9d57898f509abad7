! Strings in twins: options, every operation, all kinds of storage, and the messages that are seldom printed.
module words
  implicit none
  character(6) :: mode = 'fast'
  character(*), parameter :: vowels = 'aeiou'
  character(3) :: names(4) = (/ 'one', 'two', 'six', 'ten' /)
contains
  logical function alike(a, b)
    character :: a, b
    alike = ior(ichar(a), 32) == ior(ichar(b), 32)
  end function

  integer function digest(text)
    character(*), intent(in) :: text
    integer :: k
    digest = len(text)
    do k = 1, len(text)
      digest = mod(31 * digest + ichar(text(k:k)), 10007)
    end do
  end function

  function upper(text)
    character(*), intent(in) :: text
    character(len(text)) :: upper
    integer :: k
    upper = text
    do k = 1, len(text)
      if (lge(text(k:k), 'a') .and. lle(text(k:k), 'z')) upper(k:k) = achar(iachar(text(k:k)) - 32)
    end do
  end function

  integer function order(a, b)
    character(*), intent(in) :: a, b
    order = merge(1, 0, a < b) + merge(2, 0, a == b) + merge(4, 0, a > b) + merge(8, 0, a /= b) + merge(16, 0, a <= b)
  end function

  integer function rank(text)
    character(*), intent(in) :: text
    select case (text)
    case ('one', 'two')
      rank = 1
    case ('p':'sz')
      rank = 2
    case default
      rank = 3
    end select
  end function

  integer function find(text, part, back)
    character(*), intent(in) :: text
    character(*), intent(in), optional :: part
    logical, intent(in) :: back
    find = -1
    if (present(part)) find = index(text, part, back) + 100 * scan(text, part, back) + 10000 * verify(text, part, back)
  end function

  subroutine rotate(text, by)
    character(*), intent(inout) :: text
    integer, intent(in) :: by
    integer :: k
    do k = 1, by
      text = text(2:) // text(1:1)
    end do
  end subroutine

  subroutine refill(old, new, n)
    character(*) :: old, new
    integer :: n
    new = '#'
    mode = '?'
    n = digest(old)
  end subroutine

  subroutine complain(who, code)
    character(*), intent(in) :: who
    integer, intent(in) :: code
    print '(3a,i0)', '[', who, '] ', code
  end subroutine

  subroutine scale(side, how, n, x)
    character :: side
    character(4) :: how
    integer :: n, k
    integer :: x(n)
    if (.not. alike(side, 'L') .and. .not. alike(side, 'R')) then
      call complain(side // '/' // how, n)
      if (n > 2) return
      do k = 1, n
        print '(a,i0)', how, x(k)
      end do
    end if
    do k = 1, n
      if (how == 'up' .eqv. alike(side, 'l')) x(k) = x(k) + k
    end do
  end subroutine

  subroutine insist(holds, what)
    logical :: holds
    character(*) :: what
    if (holds) return
    print '(2a)', 'broken: ', what
    stop 1
  end subroutine

  integer function halved(n, who)
    integer :: n, parts(2)
    character(*) :: who
    halved = 0
    if (n < 0) go to 900
    parts = n / 2
    if (sum(parts) /= n .and. n > 8) go to 900
    halved = parts(2)
    return
900 print '(2a,i3)', who, ' cannot halve', n
  end function

  subroutine sort(list, n)
    integer :: n, i, j
    character(3) :: list(n), held
    do i = 2, n
      held = list(i)
      do j = i - 1, 1, -1
        if (list(j) <= held) exit
        list(j + 1) = list(j)
      end do
      list(j + 1) = held
    end do
  end subroutine

  integer function total(list)
    character(*) :: list(:)
    character(len(list(1)) + 1) :: longer(2)
    integer :: k
    total = 0
    do k = 1, size(list)
      longer(2) = list(k) // '!'
      call rotate(longer(2), k)
      total = total + digest(longer(2))
    end do
  end function
end module

program strings
  use words
  implicit none
  character(12) :: line, other, label
  character(2) :: pair
  character(400) :: long
  character(5) :: shared
  character(3) :: list(5)
  common /text/ shared
  integer :: i, n, sums(8), x(4)

  sums = 0
  line = '  Mixed case'
  do i = 1, 12
    pair = line(i:)
    sums(1) = sums(1) + order(pair, 'e') + order(line(:i), '  Mixed') + order(char(200), pair) + order(line(i:i - 1), ' ')
    if (pair < 'ed' .and. pair >= 'M') sums(1) = sums(1) + 1000
    sums(2) = sums(2) + digest(upper(line(i:))) + digest(adjustl(line(:i))) + digest(adjustr(line(:i)))
    sums(3) = sums(3) + digest(trim(line(:i)) // '|' // pair) + len_trim(line(:i)) + len(trim(pair))
    sums(4) = sums(4) + find(line(:i), 'e', i > 6) + find(line, line(i:i - 1), i > 9) + find(line, back=.true.)
    sums(5) = sums(5) + find(line(i:), vowels, mod(i, 2) == 0) + find(line, line(i:), .false.) + find(line(i:), ' Mi', i > 2)
    sums(6) = sums(6) + rank(names(mod(i, 4) + 1)) + digest(merge('yes', 'no ', i > 3))
    other = line
    other(2:i) = other(1:)
    other(:4) = other(3:6)
    other(i:i) = char(120 + 11 * i)
    sums(7) = sums(7) + digest(other) + ichar(other(i:i))
  end do
  print '(7i9,1x,a)', sums(:7), pair

  ! A string in parentheses, or trimmed, keeps its value. gfortran does not copy the first, so this line of the output
  ! is from a version that copies by assignment.
  sums = 0
  do i = 1, 9
    line = 'abc'
    call refill((line), line, sums(1))
    mode = 'slow'
    call refill((mode), other, sums(2))
    mode = 'slow'
    call refill(trim(mode), line(3:i + 3), sums(3))
    shared = line
    call rotate(shared, i)
  end do
  print '(3i6,3(1x,a))', sums(:3), line, shared, mode

  ! Asides read and define strings.
  x = 0
  label = 'none'
  do i = 1, 10
    call scale('l', 'up  ', 4, x)
    call scale(merge('R', 'X', i /= 4), 'down', 3, x)
    if (i == 7) call scale('y', label, 2, x)
    if (i == 5) write (label, '(a,i0)') 'no', x(1)
    call insist(x(1) >= i, 'the count')
    x(4) = x(4) + len_trim(label) + halved(i, label)
  end do
  print '(4i5,1x,a)', x, label

  list = (/ 'pat', 'ann', 'zed', 'al ', 'Bob' /)
  call sort(list, 5)
  print '(5a4,i7)', list, total(list(5:1:-2))

  long = 'a long string'
  n = 0
  do i = 1, 3
    call rotate(long, 150)
    call rotate(long(240:260), 2)
    print '(3i6)', digest(long), digest(long), index(long, 'long')
  end do
  print '(2i6)', digest('a  b // c'), digest('')
end program
