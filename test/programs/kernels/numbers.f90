! Every type and elemental intrinsic in a kernel.
program numbers
  implicit none
  integer, parameter :: n = 21
  complex(8) :: z(n), w(n), total
  complex :: c(n), d(n)
  integer(8) :: state, long(n), mixed
  integer(2) :: short(n)
  integer(1) :: tiny(n)
  logical(1) :: flag(n)
  logical(8) :: wide(n)
  logical :: plain(n)
  real(8) :: x(n), y(n)
  real :: r(n)
  integer :: i, k(n), bits, hits
  do i = 1, n
    x(i) = (i - 10.5d0) * 0.75d0
    k(i) = i * i * 7919 - 900000
    z(i) = cmplx(x(i), 3 - i, 8)
    c(i) = cmplx(0.5 * i, -0.25)
  end do
  total = 0
  do i = 1, n
    w(i) = z(i) * conjg(z(n + 1 - i)) / (z(i) + 2) - (0d0, 1d0) * x(i) + z(i)**2
    d(i) = -c(i) * c(n + 1 - i) + c(i) / (1.0, 1.0) - z(i)
    if (z(i) /= w(i) .and. c(i) == c(i)) total = total + w(i) + d(i)
  end do
  print '(6f13.4)', total, w(4), d(7)
  do i = 1, n
    w(i) = exp(z(i) / 9) + log(z(i)) + sqrt(z(i)) + sin(z(i) / 8) - cos(z(i) / 7) + z(i)**(0.5d0, 0.1d0) + z(i)**(-2)
    y(i) = abs(z(i)) + aimag(z(i)) - real(c(i)) + abs(c(i))
  end do
  print '(3f13.4)', sum(w), sum(y)
  state = 88172645463325252_8; mixed = 0
  do i = 1, n
    state = ieor(state, ishft(state, 13))
    state = ieor(state, ishft(state, -7))
    state = state * 6364136223846793005_8 + 1442695040888963407_8
    long(i) = modulo(state, 1000003_8) + state / (i - 30) + ishftc(state, i) + ibits(state, i, 33) + int(i, 8)**(i / 2)
    if (btest(state, 40 + i)) mixed = ieor(mixed, max(ibset(long(i), 62), abs(ibclr(state, 63))))
  end do
  print *, state, mixed, long(3), long(n)
  bits = 0
  do i = 1, n
    bits = ieor(bits, ishft(k(i), i - 11) + ishftc(k(i), -3, i + 3) + ibits(k(i), 2, i) + not(ior(k(i), 5)))
    call mvbits(k(i), 1, 4, bits, i)
    bits = bits + sign(i, k(i)) + dim(k(i), 5) + mod(k(i), i - 40) + modulo(k(i), -i) + k(i) / (i - 22) + (-1)**i + 2**(i - 3)
    bits = bits + nint(x(i) * 2) + floor(x(i)) + ceiling(x(i)) + int(x(i)) + min(i, 7, k(i))
  end do
  print *, bits
  do i = 1, n
    short(i) = int(i * 150, 2) * 3_2
    tiny(i) = int(i - 9, 1)
    flag(i) = k(i) > 0 .neqv. mod(i, 3) == 0
    wide(i) = .not. flag(i)
    plain(i) = x(i) < 2 .and. k(i) < 70000
  end do
  hits = 0
  do i = 1, n
    if (flag(i) .or. plain(i)) hits = hits + short(i) * tiny(i)
  end do
  print *, hits, count(wide), count(plain .eqv. flag), any(tiny > 11), all(short > 0)
  do i = 1, n
    y(i) = x(i)**i + x(i)**(-3) + 2**x(i) + mod(x(i), 1.25d0) + modulo(x(i), -2d0) + anint(x(i)) + aint(x(i))
    r(i) = sign(sqrt(abs(real(x(i)))), real(k(i))) + dim(real(x(i)), 1.0) + max(real(x(i)), -1.0, 0.5 * i - 6)
    x(i) = exp(x(i) / 4) + log(1d0 * i) + atan2(x(i), 2d0) + tanh(x(i)) + fraction(x(i)) + exponent(x(i))
  end do
  print '(3es16.7)', sum(y), sum(dble(r)), sum(x)
end program
