! Writes a million reals to a formatted file, and reads them back. The first argument is the format, or * for a
! list-directed transfer; the second is how many values each statement takes.
program io_reals
  implicit none
  integer, parameter :: n = 1000000
  double precision, allocatable :: x(:), y(:)
  character(40) :: layout, word
  integer :: i, each

  call get_command_argument(1, layout)
  call get_command_argument(2, word)
  read (word, *) each
  allocate (x(n), y(n))
  do i = 1, n
    x(i) = (mod(i * 7919d0, 10007d0) - 5003) / (mod(i, 97) + 1)
  end do

  open (10, status='scratch')
  do i = 1, n, each
    if (layout == '*') then
      write (10, *) x(i:i + each - 1)
    else
      write (10, layout) x(i:i + each - 1)
    end if
  end do
  rewind (10)
  do i = 1, n, each
    if (layout == '*') then
      read (10, *) y(i:i + each - 1)
    else
      read (10, layout) y(i:i + each - 1)
    end if
  end do
  print '(es22.14)', sum(abs(x - y))
end program
