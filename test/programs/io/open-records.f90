! Records that a statement leaves open: T, TL and X with non-advancing output, and `$` in a format that reverts.
program open_records
  implicit none
  character(30) :: line
  character(6) :: cells(3), short
  integer :: k, status
  open (11, status='scratch')
  write (11, '(a, t3, a)', advance='no') '..........', 'AB'
  write (11, '(a)') 'CD'
  write (11, '(a, tl8, a)', advance='no') '0123456789', 'A'
  write (11, '(a)', advance='no') 'B'
  write (11, '(a)') 'runs past the end'
  write (11, '(a)', advance='no') '0123'
  write (11, '(t3, a)', advance='no') 'AB'
  write (11, '(tl5, a)') 'CD'
  write (11, '(a, 3x)', advance='no') 'a'
  write (11, '(a)') 'b'
  write (11, '(i2, $)') (k, k = 1, 4)
  write (11, '(a)') ' end'
  write (11, '(i2 / i2, $)') (k, k = 1, 5)
  write (11, '(t3, i2, $)') 6, 7
  write (11, '()')
  write (11, '(a, t2, a)', advance='no') 'last', 'o'
  rewind 11
  do
    read (11, '(a)', iostat=status) line
    if (status /= 0) exit
    print '(3a)', '[', trim(line), ']'
  end do
  cells = '######'
  short = '######'
  write (cells, '(i2, $)') 1, 2
  write (short, '(a, $)') 'ab'
  print '(4("[", a, "]"))', cells, short
  open (12, status='scratch', access='direct', form='formatted', recl=4)
  write (12, '(i2, $)', rec=1) 1, 2
  read (12, '(a)', rec=2) short(1:4)
  print '(3a)', '[', short, ']'
end program
