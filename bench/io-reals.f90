! Writes a million reals to a formatted file, and reads them back. The first argument is the format, or * for a
! list-directed transfer; the second is how many values each statement takes.
program io_reals
  implicit none
  integer, parameter :: n = 1000000
  double precision, allocatable :: x(:), y(:)
  character(40) :: layout, word
  integer :: i, each
  logical :: listed

  call get_command_argument(1, layout)
  call get_command_argument(2, word)
  read (word, *) each
  listed = layout == '*'
  allocate (x(n), y(n))
  do i = 1, n
    x(i) = (mod(mod(i, 10007) * 7919, 10007) - 5003d0) / (mod(i, 97) + 1)
  end do

  open (10, status='scratch')
  do i = 1, n, each
    if (listed .and. each == 1) then
      write (10, *) x(i)
    else if (each == 1) then
      write (10, layout) x(i)
    else if (listed) then
      write (10, *) x(i:i + each - 1)
    else
      write (10, layout) x(i:i + each - 1)
    end if
  end do
  rewind (10)
  do i = 1, n, each
    if (listed .and. each == 1) then
      read (10, *) y(i)
    else if (each == 1) then
      read (10, layout) y(i)
    else if (listed) then
      read (10, *) y(i:i + each - 1)
    else
      read (10, layout) y(i:i + each - 1)
    end if
  end do
  print '(es22.14)', sum(abs(x - y))
end program
