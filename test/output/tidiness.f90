! What the printer may tidy, beside what it must leave.
program tidiness
  implicit none
  call declarations(4)
  call jumps(5)
  call integers(huge(0), -8, 4)
  call singles(0.1, 16777217)
contains
  subroutine declarations(n)
    integer :: n, i, kept, carried, found, last, status, a(4)
    double precision :: own, total
    character(8) :: line
    total = 0
    carried = 1
    do i = 1, n
      own = i / 2d0
      total = total + own * carried
      carried = i
    end do
    do kept = 1, n
      a(kept) = kept
    end do
    found = 0
    search: do i = 1, n
      found = i * i
      if (found > 5) exit search
      found = -1
    end do search
    line = '7 8'
    read (line, *, iostat=status) (a(last), last = 1, 2)
    print '(f6.1,4i4)', total, kept, found, a(2), merge(1, 0, status /= 0)
    print '(a,i3)', 'last', last
  end subroutine

  subroutine jumps(n)
    integer :: n, k, m
    m = 0
    do 5 k = 1, n
      if (k == 3) goto 10
      m = m + 1
5   continue
10  m = m + k
    do 20 k = 1, n
      if (k == 2) goto 20
      if (k == 4) goto 30
      m = m + k
      if (m > 0) goto 20
20  continue
    m = -m
30  print '(2i4)', k, m
  end subroutine

  subroutine integers(big, negative, divisor)
    integer :: big, negative, divisor, i, hits, wrapped, c(0:9)
    hits = 0
    do i = 1, 9
      c(mod(i, 3)) = i + 1
      if (mod(i, 2) == 0) hits = hits + 1
    end do
    wrapped = big + 1
    c(3) = big + big
    print '(4i12)', hits, wrapped, c(3), (big + 3) / 2
    print '(3f6.1)', dble(mod(negative, 4)), dble(mod(negative, divisor)), dble((negative + 8) * negative)
    call both(negative < divisor, divisor > big + 1)
  end subroutine

  subroutine both(first, second)
    logical :: first, second
    print '(2l2)', first, second
  end subroutine

  subroutine singles(x, odd)
    real :: x, b(2)
    double precision :: wide(2)
    integer :: odd
    b(1) = x * x + 0.3
    wide(1) = x * x
    wide(2) = real(odd)
    print '(3es24.15)', b(1), wide
  end subroutine
end program
