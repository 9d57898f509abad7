! Far-apart columns of one array move without those between them, also when they turn out to be the same column.
! np: 4
! at-most: bytesSent 4000
program sections
  implicit none
  integer, parameter :: m = 20, n = 400
  integer :: a(m, n), b(m, n), i, j, last, other, t, turn
!HPF$ DISTRIBUTE a(*, BLOCK)
!HPF$ DISTRIBUTE b(BLOCK, BLOCK)
  forall (i = 1:m, j = 1:n) a(i, j) = mod(i * j + j, 17)
  forall (i = 1:m, j = 1:n) b(i, j) = mod(i + j * j, 19)
  do turn = 1, 2
    last = merge(n, 2, turn == 1)
    other = min(last, 2)
    a(:, last) = a(:, 1) + 1
    do i = 1, m
      t = a(i, other)
      a(i, other) = a(i, last) + 1
      a(i, last) = t + a(i, other)
    end do
    do i = 1, m
      b(i, 1) = b(i, last - 1) + 1
      b(i, last) = b(i, 2) + b(i, 1)
    end do
    ! The read may see what an earlier iteration has stored.
    do i = 2, m
      a(i, last) = a(i - 1, other) + 1
    end do
    print *, sum(a), sum(a(:, last)), sum(b), sum(b(:, last))
  end do
  do j = 1, 2
    b(:, j) = b(:, j + 100) + b(:, j + 390)
  end do
  print *, sum(b(:, 1:2))
end program sections
