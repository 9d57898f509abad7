! exit: 2
! stderr: in-kernel.f90:10: error: .* is assigned an array of .*allocation on assignment
program shrinks
  real, allocatable :: column(:)
  real u(20, 20)
  allocate (column(20))
  u = 1
  print '(a)', 'before'
  do j = 1, 20
    column = u(j:, j)
    u(:, j) = 2 * column
  end do
  print *, sum(u)
end program
! np: 2
