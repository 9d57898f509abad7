! The file routines of the Unix library, as functions and as subroutines, and the numeric functions of old compilers.
! needs: cat
program unix_library
  implicit none
  type mixed
    integer(1) :: tag
    real(8) :: v(2)
    character(3) :: name
  end type
  type(mixed) :: pair(2)
  integer :: i, n, status, info(13), calendar(9)
  integer(8) :: offset
  integer :: spread_out(8)
!hpf$ distribute spread_out(block)
  real(8) :: x
  real(8), parameter :: points(7) = (/ 1d-12, 0.3d0, 2d0, 9.5d0, 24.9d0, 25d0, 300d0 /)
  character(300) :: home, here
  character(8) :: word
  character :: c

  open (9, file='first.txt' // char(0) // 'junk')
  write (9, '(a)') 'alpha', 'beta'
  print '(i3)', ftell(9)
  call fseek(9, 2, 0, status)
  read (9, '(a)') word
  call ftell(9, offset)
  print '(i2, 1x, a, i3)', status, word, offset
  call fseek(9, -3, 2)
  n = 0
  do while (fgetc(9, c) == 0)
    n = n + ichar(c)
  end do
  call fputc(9, '!', status)
  print '(2i4)', n, status
  close (9)

  status = rename('first.txt', 'second.txt')
  status = stat('second.txt', info)
  print '(3i3)', status, info(8), iand(info(3) / 4096, 15)
  status = rename('first.txt', 'third.txt')
  print '(2i3)', status, ierrno()
  call symlnk('second.txt', 'soft.txt')
  call link('second.txt', 'hard.txt', status)
  call lstat('soft.txt', info)
  print '(2i3)', status, iand(info(3) / 4096, 15)
  status = chmod('second.txt', '640')
  call chmod('second.txt', 'u+x,g-r')
  call stat('hard.txt', info, status)
  print '(o4, 2i3)', iand(info(3), 511), info(4), access('hard.txt', 'rx')
  do i = 1, 8
    spread_out(i) = unlink('soft.txt')
  end do
  print '(8i2)', spread_out

  print '(a)', 'before'
  call flush(6)
  call system('echo once; mkdir inner')
  print '(a)', 'after'
  call execute_command_line('exit 3', exitstat=status)
  call system('exit 1', n)
  print '(2i4)', status, n
  n = getcwd(home)
  open (9, file='second.txt')
  status = chdir('inner')
  n = getcwd(here)
  print '(2i2, 1x, a)', status, n, trim(here(len_trim(home) + 1:))
  open (10, file='note.txt')
  write (10, '(a)') 'inside'
  close (10)
  call system('cat note.txt')
  call chdir('..')
  close (9, status='delete')
  print '(3i3, l2)', access('second.txt', ' '), access('inner/note.txt', 'r'), chdir('hard.txt'), isatty(9)
  call gmtime(1000000000, calendar)
  print '(9i4)', calendar

  print '(i12, 5i4)', int8(100000) * 100000, int2(-7.9), kind(int2(1.0)), sizeof(pair), sizeof(word(2:n + 4)), sizeof(x)
  print '(2f9.5)', cotan(0.5 + n), dcotan(2d0)
  do i = 1, size(points)
    x = points(i)
    print '(7es20.11e3)', dbesj0(x), dbesj1(x), bessel_jn(5, x), dbesjn(20, -x), dbesy0(x), bessel_y1(x), dbesyn(4, x)
  end do
  print '(2f9.5)', besj0((/ 1.0, 2.0 + n /))
end program
