! Initialization expressions, and TRANSFER.
program constants
  implicit none
  integer :: k
  integer, parameter :: v(0:5) = (/ 5, -3, 8, 8, 1, -9 /), m(2, 3) = reshape(v, (/ 2, 3 /)), sevens(3) = 7
  integer, parameter :: section(3) = v(4:0:-2), picked(2) = v((/ 5, 2 /)), row(3) = m(2, :), corner = m(2, 3)
  integer, parameter :: padded(3, 3) = reshape(v(:3), (/ 3, 3 /), pad=(/ 0, 1 /), order=(/ 2, 1 /))
  integer, parameter :: totals(4) = (/ sum(v), product(sevens), maxval(v, v < 8), count(m > 0) /)
  integer, parameter :: places(5) = (/ maxloc(m), minloc(v, 1), maxloc(m, 2) /), square(2, 2) = matmul(m, transpose(m))
  integer, parameter :: moved(2, 3) = cshift(m, (/ 1, -1 /), 2) + eoshift(m, 1, 100), kept(4) = pack(v, v > 0)
  integer, parameter :: copies(2, 3) = spread(section, 1, 2), mixed(0:5) = unpack(sevens, v > 1, -v)
  integer, parameter :: bounds(5) = (/ lbound(v), ubound(v(1:3)), shape(m(:, 2:)), size(copies + 1) /)
  integer, parameter :: many(3000) = (/ (k * k, k = 1, 3000) /), halved(3000) = many / 2, last = maxval(halved)
  integer(selected_int_kind(sevens(2) + 5)), parameter :: big = 3_8**39 + 2**(-1) + (-1)**(-3)
  character(*), parameter :: word = 'fortran', words(2) = (/ word(:3), word(5:) /), line = repeat(words(2)(2:), 2) // '!'
  complex, parameter :: roots(2) = (/ (0, 1), (2, -1) /), inner = dot_product(roots, roots * roots)
  logical, parameter :: tests(3) = (/ any(roots == (0, 1)), all(words > 'g'), word(1:1) == 'f  ' /)
  integer, parameter :: one = transfer(1.0, 0), letters(2) = transfer('abcdefgh', v)
  type pair
    integer(2) :: tag
    real(8) :: ends(2)
  end type pair
  type(pair), parameter :: pairs(2) = (/ pair(1, (/ 2d0, 3d0 /)), pair(4, (/ 0.5d0, 1d0 /)) /)
  real(8), parameter :: parts(3) = (/ sum(pairs%ends(1)), pairs(2)%ends /)
  type(pair) :: copied(2)
  integer(8) :: ones = -1
  real :: grid(size(m, 2), sum(sevens(:2))), x = -2.5
  real(8) :: d(3) = (/ 1d0, -0.1d0, 3d10 /)
  integer :: n = 3, ints(6)
  character(8) :: text = 'abcdefgh'

  print *, section, picked, row, corner, padded
  print *, totals, places, square
  print *, moved, kept, copies, mixed
  print *, bounds, last, big, shape(grid)
  print *, words, line, len(line), inner, tests, one, letters

  ints = transfer(d, ints)
  print *, ints, transfer(ints(3:4), 1d0), transfer(d(3:1:-2), 0, n), transfer(x, n), transfer(x, 0_1, 4)
  print *, transfer(text, ints), transfer(letters, text(:n)), transfer(text(:2 * n), words), size(transfer(text(:5), ints))
  print *, transfer((/ x, 2 * x /), inner), transfer(cmplx(x, 1), (/ x /)), transfer(n - 2, .true.), transfer(d(2), 0_8)
  copied = transfer(transfer(pairs, ints), copied)
  print *, parts, copied, transfer(transfer(pairs(2), ints), pairs(1))
  print *, iand(ones, z'ffffffff'), int(z'80000000', 8), real(z'40490fdb'), ior(n, z'f0')
  print *, maxloc(v, back=.true.), maxloc(v * n, 1, back=.true.), minloc(abs(m) / n / 2, 2, kind=2, back=n > 0)
end program constants
