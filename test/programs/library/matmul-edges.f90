! MATMUL of sizes that fill no whole tile or panel gives the bits of a plain loop, in both precisions and for complex numbers.
program edges
  implicit none
  call check(17, 16, 19)
  call check(22, 259, 197)
  call check(71, 131, 1)
  call check(71, 131, 3)
  call check(39, 261, 7)
  call check(1, 50, 31)
contains
  subroutine check(m, l, n)
    integer :: m, l, n, i, j, k
    real(8) :: a(m, l), b(l, n), c(m, n)
    real :: x(m, l), y(l, n), z(m, n)
    complex :: u(m, l), v(l, n), w(m, n)
    forall (i = 1:m, k = 1:l) a(i, k) = (mod(i * k, 11) - 5) / 7d0
    forall (k = 1:l, j = 1:n) b(k, j) = (mod(k + j * j, 13) - 4) / 3d0
    x = a
    y = b
    u = cmplx(x, 1 - x * x)
    v = cmplx(y * y, y)
    c = 0
    z = 0
    w = 0
    do j = 1, n
      do k = 1, l
        c(:, j) = c(:, j) + a(:, k) * b(k, j)
        z(:, j) = z(:, j) + x(:, k) * y(k, j)
        w(:, j) = w(:, j) + u(:, k) * v(k, j)
      end do
    end do
    print '(3i6)', count(matmul(a, b) /= c), count(matmul(x, y) /= z), count(matmul(u, v) /= w)
  end subroutine check
end program edges
