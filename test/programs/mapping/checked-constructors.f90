! The subscript checks that come before a nest leave out the index of an implied DO.
! flags: --runtime-checks
program checked
  integer :: k(6), r(3)
!HPF$ DISTRIBUTE k(BLOCK)
  k = (/ (i * i, i = 1, 6) /)
  forall (j = 1:3) r(j) = sum((/ (k(i) * j, i = j, 6) /))
  do j = 1, 3
    k(j:j + 1) = (/ (k(i) + 1, i = j + 1, j + 2) /)
  end do
  print *, r, k
end program checked
