! Dummy procedures whose actuals the whole program shows. Every loop here has a twin.
module solvers
  implicit none
  type settings
    real(8) :: h = 0.125d0
    integer :: steps = 40
  end type
contains
  pure subroutine euler(f, y, h, steps)
    interface
      pure subroutine f(y, d, r)
        real(8), intent(in) :: y(:)
        real(8), intent(out) :: d(:)
        real(8), intent(in), optional :: r
      end subroutine
    end interface
    real(8), intent(inout) :: y(:)
    real(8), intent(in) :: h
    integer, intent(in) :: steps
    real(8) :: d(size(y))
    integer :: k
    do k = 1, steps
      call f(y, d)
      y = y + h * d
      call f(d=d, y=y, r=0.25d0)
      y = y + h * d
    end do
  end subroutine

  ! It gets three actuals, and hands them on.
  pure real(8) function mean(f, n)
    interface
      pure real(8) function f(x)
        real(8), intent(in) :: x
      end function
    end interface
    integer, intent(in) :: n
    mean = total(n, f) / n
  end function

  pure recursive function total(n, f) result(s)
    interface
      pure real(8) function f(x)
        real(8), intent(in) :: x
      end function
    end interface
    integer, intent(in) :: n
    real(8) :: s
    s = f(dble(n))
    if (n > 1) s = s + total(n - 1, f)
  end function
end module

! It needs the class of the module that now calls it.
module problem
  use solvers
  implicit none
  type(settings), save :: chosen
contains
  pure subroutine spring(y, d, r)
    real(8), intent(in) :: y(:)
    real(8), intent(out) :: d(:)
    real(8), intent(in), optional :: r
    d = (/ y(2), -y(1) /)
    if (present(r)) d = r * d
  end subroutine
  pure real(8) function square(x)
    real(8), intent(in) :: x
    square = x * x
  end function
  pure real(8) function inverse(x)
    real(8), intent(in) :: x
    inverse = 1 / x
  end function
  pure real(8) function nested(x)
    real(8), intent(in) :: x
    nested = total(int(x), square)
  end function
end module

! Fortran 77: no interfaces, COMMON, an element for an array, and arguments that are defined.
subroutine sweep(step, a, n)
  external step
  real a(n)
  common /counts/ calls
  do i = 1, n - 1
    call step(a(i), i)
    calls = calls + 1
  end do
end

subroutine carry(pair, i)
  real pair(2)
  pair(2) = pair(2) + pair(1) / i
end

subroutine swap(pair, i)
  real pair(*)
  t = pair(1)
  pair(1) = pair(2) + i
  pair(2) = t
end

function area(f, n)
  twice(x) = 2 * f(x)
  area = 0
  do i = 1, n
    area = area + twice(real(i * i))
  end do
end

program actuals
  use problem
  external carry, swap
  intrinsic sqrt, abs
  common /counts/ calls
  integer, parameter :: n = 12
  real(8) :: y(2, n), r(n)
  real :: a(20)
!hpf$ distribute y(*, block)
!hpf$ distribute r(cyclic)
  forall (i = 1:2, j = 1:n) y(i, j) = i + j
!hpf$ independent
  do j = 1, n
    call euler(spring, y(:, j), chosen%h, chosen%steps)
  end do
  forall (j = 1:n) r(j) = mean(square, j) + mean(inverse, j) + mean(nested, j)
  print '(2f14.6)', sum(y), sum(r)
  a = 1
  calls = 0
  call sweep(carry, a, 20)
  call sweep(swap, a, 20)
  print '(5f10.3)', a(1), a(20), calls, area(sqrt, 10), area(abs, 10)
end
