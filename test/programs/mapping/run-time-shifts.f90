! Shifts whose distance a short loop sets move only edges. A gather of one array would send 48,000 bytes.
! np: 4
! at-most: bytesSent 12000 messages 30
program shifts
  implicit none
  integer, parameter :: m = 40, n = 400
  integer, parameter :: fixed(3) = (/ -1, 0, 2 /)
  integer :: u(m, n), v(m, n), i, j, k, dj, radius
  integer :: down(4) = (/ 1, -1, 0, 1 /), across(4) = (/ 0, 1, -1, -2 /)
!HPF$ DISTRIBUTE u(*, BLOCK)
!HPF$ ALIGN v(i, j) WITH u(i, j)
  forall (i = 1:m, j = 1:n) u(i, j) = mod(i * j + j, 13)
  v = 0
  radius = sum(down) + 2
  do k = 1, 4
    dj = across(k)
    v(2:m - 1, 3:n - 2) = v(2:m - 1, 3:n - 2) + k * u(2 + down(k):m - 1 + down(k), 3 + dj:n - 2 + dj)
  end do
  call show
  do k = 1, 4
    v = v + k * cshift(cshift(u, down(k), 1), across(k), 2)
  end do
  do k = -2, 2
    v = v + (k + 3) * cshift(u, k, 2)
  end do
  do k = -radius, radius
    v = v + (k + 5) * cshift(u, k, 2) + eoshift(u, 2 * k, 1, 2)
  end do
  call show
  do j = 3, n - 2
    do i = 2, m - 1
      do k = 1, 3
        v(i, j) = v(i, j) + k * u(i + down(k), j - across(k + 1)) + u(i, j + fixed(k))
      end do
    end do
  end do
  do j = 1, n
    do i = 1, m
      do dj = -1, 1
        v(i, j) = v(i, j) + (dj + 2) * u(i, modulo(j + dj + 1, n) + 1)
      end do
    end do
  end do
  call show
contains
  subroutine show
    print *, sum(v), sum(v * u)
  end subroutine show
end program shifts
