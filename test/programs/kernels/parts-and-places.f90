! What the TypeScript of kernels does by itself: complex numbers in parts, dummies with no view, and places in the whole heap.
module steps
  implicit none
  type holder
    real(8) :: v(6)
  end type holder
contains
  subroutine turn(z, w, n, total)
    integer, intent(in) :: n
    complex(8) :: z(-1:0, 0:n-1), total
    complex :: w(n)
    complex(8) :: t, s
    integer :: i
    t = (1d0, -2d0)
    do i = 0, n - 1
      t = cmplx(aimag(t), real(t), 8)
      s = t
      t = t * conjg(z(0, i)) / (2d0, 0d0) - i
      z(-1, i) = cmplx(aimag(z(-1, i)), real(z(-1, i)), 8) * z(-1, i)
      z(0, i) = -s + w(i + 1)
      w(i + 1) = w(i + 1) * w(n - i) * 0.1 + merge(s, t, i > 1)
      if (real(t * s) > 0 .and. t /= s) t = halved(t) + aimag(s * s) / 64
      total = total + t + int(s * s)
    end do
  contains
    complex(8) function halved(x)
      complex(8), intent(in) :: x
      halved = x * 0.5d0 + s
    end function halved
  end subroutine turn

  subroutine scale(a, low, high, n)
    integer :: low, high, n, i, j, k
    real(8) :: a(low:high, 2:3, *)
    do k = 1, n
      do j = 2, 3
        do i = low, high
          a(i, j, k) = a(i, j, k) * 2 + (i + j * k)**2 + (0.5d0 * i)**3
        end do
      end do
    end do
  end subroutine scale
end module steps

program parts
  use steps
  implicit none
  complex(8) :: z(8), total, product
  complex :: w(4)
  type(holder) :: h
  real(8) :: a(13)
  real(8), allocatable :: large(:)
  integer(8) :: bits(4)
  integer(1) :: tiny(4)
  integer :: i, round

  do i = 1, 8
    z(i) = cmplx(i, 3 - i, 8) / 4
  end do
  w = z(2:8:2)
  total = 0
  call turn(z, w, 4, total)
  print '(4f14.5)', z, total
  print '(4f14.3)', w
  product = 1
  do i = 1, 4
    product = product * z(i)
  end do
  print '(2f14.5)', product

  ! The heap grows between the calls, and a component lies outside it.
  a = 1
  h%v = 3
  do round = 1, 3
    allocate (large(500000 * round**2))
    large = round
    call scale(a(2), -1, 1, 2)
    call scale(large(size(large) - 5), 4, 6, 1)
    call scale(h%v, 0, 2, 1)
    print '(3f14.3)', sum(a), sum(large), sum(h%v)
    deallocate (large)
  end do

  bits = (/ -1_8, huge(1_8), -9007199254740993_8, 88172645463325252_8 /)
  do i = 1, 4
    bits(i) = ieor(ishft(bits(i), 13), ior(ishft(bits(i), -7), iand(bits(i), ishft(bits(i), 0))))
    a(i) = bits(i)
    tiny(i) = ishft(bits(i), -58)
  end do
  print '(i22, f24.1, i5)', (bits(i), a(i), tiny(i), i = 1, 4)
end program parts
