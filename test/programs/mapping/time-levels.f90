! A nest is split when its levels differ, and runs in order when they are one.
program levels
  implicit none
  integer, parameter :: n = 10
  integer :: u(n, n, 3), w(n, 3), i, j, step, old, new
!HPF$ DISTRIBUTE u(BLOCK, BLOCK, *)
!HPF$ DISTRIBUTE w(CYCLIC, BLOCK)
  forall (i = 1:n, j = 1:n) u(i, j, :) = mod(i * j, 7)
  w = u(:, 2, :)
  do step = 1, 5
    old = mod(step, 3) + 1
    new = mod(2 * step, 3) + 1
    do j = 2, n - 1
      do i = 2, n - 1
        u(i, j, new) = mod(u(i - 1, j, old) + u(i, j + 1, old) + u(i, j - 1, 1) + u(i, j, new), 1009)
      end do
    end do
    do i = 2, n
      w(i, new) = w(i - 1, old) + step
    end do
    print *, sum(u), u(n - 1, n - 1, :), sum(w), w(n, :)
  end do
end program levels
