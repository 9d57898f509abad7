! Each elemental function on variables of every kind, and the same on constants, which the compiler folds.
program elemental_functions
  implicit none
  integer, parameter :: pattern = -1234567891
  integer(1) :: b = -77
  integer(2) :: h = -12345
  integer :: i = pattern, n, shifts(7) = (/ -32, -31, -5, 0, 1, 31, 32 /)
  integer(8) :: l = -1234567890123456789_8
  real :: x(7) = (/ 0.0, 1.0, -0.75, 6.5, tiny(1.0), huge(1.0), -1024.0 /), y = 0.3
  real(8) :: d(7) = (/ 0d0, 1d0, -0.75d0, 6.5d0, tiny(1d0), huge(1d0), -1024d0 /), e = 0.3d0
  complex :: z = (1.5, -2.0)
  complex(8) :: w = (-0.5d0, 0.25d0)
  character(12) :: s = '  banana  x '

  print *, ishft(i, shifts), ishft(i, 3), ishft(i, -3), ishft(pattern, -3)
  print *, ishft(b, -3), ishft(b, 2), ishft(h, -15), ishft(h, 16), ishft(l, -60), ishft(l, 64), ishft(-77_1, -3)
  print *, ishftc(i, shifts), ishftc(i, -3, 7), ishftc(pattern, -3, 7)
  print *, ishftc(b, 3), ishftc(h, -3), ishftc(h, 2, 5), ishftc(l, 9), ishftc(l, -9, 40), ishftc(-77_1, 3)
  print *, ibits(i, 0, 32), ibits(i, 28, 4), ibits(i, 5, 0), ibits(b, 1, 7), ibits(l, 30, 34), ibits(l, 0, 64)
  print *, ibset(0 * b, 7), ibset(h, 3), ibclr(b, 7), ibclr(i, 31), ibset(-l, 63), ibclr(l, 63), btest(l, 63), btest(b, 7)
  print *, iand(b, 15_1), ior(h, 255_2), ieor(l, -1_8), not(i), not(l), rshift(i, 4), lshift(i, 4), shiftr(l, 4)
  print *, leadz(b), leadz(-h), leadz(-l), trailz(0_1 * b), trailz(0 * l), trailz(i * 8), popcnt(b), popcnt(l), poppar(i)
  n = -1
  call mvbits(i, 4, 8, n, 24)
  call mvbits(b, 0, 4, b, 4)
  call mvbits(l, 0, 64, l, 0)
  call mvbits(i, (/ 0, 1, 2, 3, 4, 5, 6 /), 3, shifts, 8)
  print *, n, b, l, shifts

  print *, exponent(x), exponent(d), exponent(6.5), exponent(0.3d0)
  print *, fraction(x), fraction(d)
  print *, spacing(x), spacing(d), spacing(1.0), spacing(1d0)
  print *, rrspacing(x), rrspacing(d)
  print *, nearest(x, 1.0), nearest(x, -1.0), nearest(1.0, -y)
  print *, nearest(d, 1.0), nearest(d, -1.0), nearest(1d0, -1.0)
  print *, scale(y, -140), scale(e, -1060), scale(d(5), 2000), set_exponent(y, 5), set_exponent(d, -2)
  print *, huge(b), huge(l), tiny(e), epsilon(y), digits(l), range(h), range(w), precision(z), minexponent(e), bit_size(h)
  print *, (selected_int_kind(n), n = 2, 18, 4), (selected_real_kind(n), selected_real_kind(r=20 * n), n = 1, 15, 7)

  print *, modulo(-x(2) * 4, 2.0), mod(-x(2) * 4, 2.0), modulo(x(4), -2.0), modulo(i, 7), modulo(l, -7_8), modulo(b, 5_1)
  print *, sign(0 * i, i), sign(h, 1_2), sign(l, 1_8), sign(y, -0.0), dim(i, -2000000000), dim(l, l - 4), abs(b), abs(l)
  print *, nint(x(4)), nint(-x(4)), nint(d(4) * 1d12, 8), floor(x(3)), ceiling(x(3)), floor(-e, 1), anint(x(3)), aint(e, 4)
  print *, max(b, 3_1), min(l, 5_8, -l), max(a2=y, a1=x(3), a3=x(2)), amax0(i, 3), min1(y, x(4)), dprod(y, y), sngl(e)
  print '(8f10.5)', abs(z), sqrt(z), exp(w), log(z), sin(z), cos(w), conjg(w), aimag(z), cmplx(i, e) / 1e9, dcmplx(y)
  print '(8f10.5)', abs((1.5, -2.0)), sqrt((1.5, -2.0)), log((1.5, -2.0)), (1.5, -2.0) / (0, 2), (1.5, -2.0)**3
  print '(4es22.13)', erf(e), erf(-d(4) / 4), erfc(e), erfc(d(2)), erfc(d(4)), gamma(e), gamma(d(4) * 20), gamma(d(3))
  print '(4es22.13)', log_gamma(e), log_gamma(d(4) * 99), log_gamma(d(3)), asinh(e), acosh(d(4)), atanh(e), hypot(e, d(4))
  print '(8f10.6)', (sind(n * 30 * x(2)), cosd(n * 45 * d(2)), n = 1, 5), tand(x(4)), asind(e), acosd(e), atan2d(e, d(3))
  print *, isnan(x(1) / x(1)), isnan(y), and(i, 255), xor(i < 0, l < 0)

  print *, index(s, 'an'), index(s, 'an', back=.true.), index(s, ''), index(s, '', .true.), index('banana', 'an', .true.)
  print *, scan(s, 'xn'), scan(s, 'ab', .true.), verify(s, ' '), verify(s, ' x', back=.true.), verify(s(:2), ' '), lnblnk(s)
  print *, '[', adjustl(s), '][', adjustr(s), '][', trim(s), '][', repeat(s(3:4), 3), '][', adjustl(' a ') // trim('b  '), ']'
  print *, achar(iachar(s(3:3)) + 1), char(-l / l + 66), ichar('A', 8), lge(s, ' '), llt('a', 'a  '), lgt(s, 'A'), len(trim(s))
end program elemental_functions
