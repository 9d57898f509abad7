! OPTIONAL dummies passed on to intrinsics, present and absent.
program optional_arguments
  implicit none
  integer :: a(2, 3), k
  a = reshape((/ (k * k - 10, k = 1, 6) /), shape(a))
  call scalars()
  call scalars(2, .true., 3.5, 4_2)
  call arrays()
  call arrays(a < 10, (/ 7, 8, 9 /), (/ 2, 1 /))
contains
  subroutine scalars(n, flag, y, short)
    integer, optional :: n
    logical, optional :: flag
    real, optional :: y
    integer(2), optional :: short
    print *, size(a, n), cshift(a, 1, n), eoshift(a, 1, n, n), sum(a, mask=flag), max(-1, -2, n)
    print *, index('abab', 'ab', flag), scan('abab', 'b', back=flag), cmplx(1.0, y), ishftc(13_2, 1, short)
  end subroutine scalars

  subroutine arrays(mask, more, order)
    logical, optional :: mask(:, :)
    integer, optional :: more(:), order(2)
    print *, sum(a, mask), maxval(a, 1, mask), maxloc(a, mask=mask), eoshift(a, 1, more)
    print *, reshape(a, (/ 3, 2 /), more, order), pack(a, a > 10, more), max(a(1, :), 0, more)
  end subroutine arrays
end program optional_arguments
