! Known actual procedures that take mapped arrays, and those of LOCAL code.
module steps
contains
  subroutine repeat(step, a, times)
    external step
    integer :: a(12), times
!hpf$ distribute a(block)
    do k = 1, times
      call step(a)
    end do
  end subroutine
end module
subroutine roll(a)
  integer :: a(12)
!hpf$ distribute a(cyclic)
  a = cshift(a, 1)
end
subroutine accumulate(a)
  integer :: a(12)
  do i = 2, 12
    a(i) = a(i) + a(i - 1)
  end do
end

extrinsic(hpf_local) subroutine each(f, a)
  interface
    extrinsic(hpf_local) integer function f(k)
    end function
  end interface
  integer :: a(:)
  do i = 1, size(a)
    a(i) = f(a(i))
  end do
end
extrinsic(hpf_local) integer function doubled(k)
  doubled = 2 * k
end
extrinsic(hpf_local) integer function less(k)
  less = k - 1
end

program mapped
  use steps
  interface
    extrinsic(hpf_local) subroutine each(f, a)
      interface
        extrinsic(hpf_local) integer function f(k)
        end function
      end interface
      integer :: a(:)
!hpf$ distribute a(block)
    end subroutine
    extrinsic(hpf_local) integer function doubled(k)
    end function
    extrinsic(hpf_local) integer function less(k)
    end function
  end interface
  external roll, accumulate
  integer :: a(12)
!hpf$ distribute a(block)
  a = (/ (i, i = 1, 12) /)
  call repeat(roll, a, 3)
  call repeat(accumulate, a, 2)
  call each(doubled, a)
  call each(less, a)
  print '(12i5)', a
end
