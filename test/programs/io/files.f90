! OPEN, INQUIRE, positioning and the statuses of each kind of access.
! np: 1 3
program files
  implicit none
  integer :: status, n, u, k(3)
  integer(8) :: big
  integer(2) :: short
  logical :: exists, opened
  character(12) :: word(6), text
  character(8) :: lines(3)
  complex(8) :: z
  real :: x(4)

  open (10, file='absent', status='old', iostat=status); call report('old')
  open (10, file='a.dat', status='new', form='unformatted', convert='big_endian')
  open (11, file='a.dat', status='new', iostat=status); call report('new')
  write (10) 258, 1.5, 'abc', (1d0, -2d0), .true., 7_2, 2_8**40
  write (10)
  write (10, '(i2)', iostat=status) 1; call report('formatted')
  rewind 10
  read (10) n, x(1), text(1:3), z, exists, short, big
  print *, n, x(1), text(1:3), z, exists, short, big
  read (10, iostat=status) n; call report('short')
  call describe(10)
  close (10)

  open (newunit=u, file='a.dat', access='stream', action='read')
  read (u, pos=5) text(1:4)
  inquire (u, pos=big, size=n)
  print *, (iachar(text(status:status)), status=1, 4), big, n
  write (u, iostat=status) 1; call report('read only')
  read (u, pos=n, iostat=status) short; call report('stream end')
  close (u, status='delete')
  inquire (file='a.dat', exist=exists, opened=opened, number=n)
  print *, exists, opened, n

  inquire (iolength=n) k, z, 'abc'
  open (12, file='d.dat', access='direct', recl=n)
  write (12, rec=3) 1, 2, 3
  write (12, rec=1) 4
  read (12, rec=3) k(3:1:-1)
  print *, n, k
  call describe(12)
  read (12, rec=4, iostat=status) n; call report('no record')
  write (12, rec=1, iostat=status) z, z; call report('too long')
  rewind (12, iostat=status); call report('rewind')

  endfile 15
  rewind 15
  read (15, iostat=status) n; call report('empty')
  write (13, '(a)') ' 1 2', 'x', '3'
  endfile 13
  backspace 13
  backspace 13
  read (13, *) n
  read (13, *, iostat=status) n; call report('end')
  read (13, *, iostat=status) n; call report('past the end')
  open (13, blank='zero', pad='no', delim='quote', position='rewind')
  read (13, '(i4)') n
  read (13, '(i4)', iostat=status) k(1); call report('no padding')
  write (13, *) 'say "hi"', n
  backspace 13
  open (13, pad='yes')
  read (13, '(a)') text
  print *, n, text
  call describe(13)
  call describe(14)

  lines = '?'
  write (lines, '(i2/2i2)') 1, 2, 3
  print '(3(a,"|"))', lines
  read (lines, *) k
  print *, k
  write (lines, '(i2)', iostat=status) 1, 2, 3, 4; call report('records')
  write (text, '(i13)', iostat=status) 1; call report('record')
  lines(1) = '5'
  text = 'kept'
  read (lines(1), *, iostat=status, iomsg=text) n
  print *, text
  read (lines(1), *, iostat=status, iomsg=text) k
  print *, text
  print '(a,1x,a,1x,g0,*(1x,i0))', 'nested', numeral(42), 2.5, k
contains
  subroutine report(what)
    character(*) :: what
    print '(a,1x,i0)', what, status
  end subroutine

  subroutine describe(unit)
    integer :: unit, i
    word = '?'
    inquire (unit, name=word(1), access=word(2), form=word(3), blank=word(4), position=word(5), action=word(6), &
             recl=k(1), nextrec=k(2), number=k(3))
    print '(6(a,1x),3(i0,1x))', (trim(word(i)), i=1, 6), k
  end subroutine

  character(4) function numeral(number)
    integer :: number
    write (numeral, '(i4.3)') number
  end function
end program
