! DATA under implied DO loops of a million passes, and an ALLOCATE whose INTEGER*8 bound no array can have.
program large
  integer a(100000, 10), b(4, 3), c(9), status
  integer(8) :: long = 2_8**50
  real, allocatable :: h(:)
  data ((a(i, j), i = 1, 100000), j = 1, 10) / 1, 999998 * 2, 3 /
  data ((b(i, j), j = 3, 1, -1), i = 1, 4) / 1, 2, 3, 4, 4 * 5, 6, 7, 8, 9 /
  data (c(i * i), i = 1, 3), (c(2 * i), i = 3, 4), (c(9 - 2 * i), i = 1, 3), c(2) / 1, 2, 3, 4, 5, 6, 7, 8, 9 /
  print '(3i8)', a(1, 1), sum(a), a(100000, 10)
  print '(12i2)', b, c
  allocate (h(long), stat=status)
  print '(2l2)', status /= 0, allocated(h)
  allocate (h(2_8**50 + 1), stat=status)
  print '(2l2)', status /= 0, allocated(h)
end program
! np: 1
