! Loops in a function with a mapped result, products of small matrices, narrow integers, and copied components.
module values
  implicit none
  type box
    real(8), allocatable :: v(:)
  end type box
  type(box) :: b, other
contains
  function smoothed(u) result(r)
    real(8), intent(in) :: u(:, :)
    real(8) :: r(size(u, 1), size(u, 2))
!HPF$ DISTRIBUTE (*, BLOCK) :: u, r
    r = cshift(u, 1, 1) + cshift(u, -1, 2) + twice(1d0)
    if (size(u) > 0) return
    r = 0
  contains
    pure real(8) function twice(x)
      real(8), intent(in) :: x
      twice = 2 * x
    end function twice
  end function smoothed

  pure function turned(a)
    real(8), intent(in) :: a(2, 2)
    real(8) :: turned(2, 2)
    turned = transpose(a)
  end function turned

  subroutine replaced
    integer :: i
    do i = 1, 4
      if (i == 2) b = other
      b%v(i) = b%v(i) * 2
    end do
  end subroutine replaced
end module values

program array_values
  use values
  implicit none
  real(8) :: u(20, 9), m(2, 2, 12), t(2, 2), w(-1:1), row(9)
!HPF$ DISTRIBUTE u(*, BLOCK)
  integer(1) :: tiny(37)
  integer(2) :: short(37)
  integer :: i, j
  forall (i = 1:20, j = 1:9) u(i, j) = mod(i * j, 7)
  u = smoothed(u) - smoothed(2 * u)
  u = u - spread(sum(u, dim=1), 1, 20) + spread(maxval(u, dim=2), 2, 9)
  print '(9f7.1)', transpose(u(:4, :))
  m = reshape((/ (mod(5 * i, 7), i = 1, 48) /), shape(m))
  t = 0
  do i = 2, 12
    t = t + matmul(matmul(m(:, :, i), m(:, :, i - 1)), turned(matmul(m(:, :, 1), m(:, :, i))))
  end do
  t = matmul(matmul(t, m(:, :, 2)), t) / 1000
  print '(4f14.3)', t
  w = (/ 1, 2, 4 /)
  forall (j = 1:9) row(j) = sum(w * u(j:j + 2, j))
  print '(9f8.1)', row
  tiny = (/ (int(6 * i - 120, 1), i = 1, 37) /)
  short = tiny * 250_2
  where (tiny > -90_1) tiny = tiny + tiny
  where (tiny < 50_1) short = short + 9000_2
  print '(13i7)', tiny, short
  allocate (b%v(4), other%v(6))
  b%v = 2
  other%v = 5
  call replaced
  print '(6f6.1)', b%v
end program array_values
