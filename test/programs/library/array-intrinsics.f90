! The array intrinsics that the runtime computes: a DIM known only at run time, every element type, optional arguments.
! np: 3
module kinds
  type point
    integer :: id
    real :: x(2)
  end type
contains
  subroutine along(a, d, m)
    integer :: a(:,:), d
    logical, optional :: m(:,:)
!hpf$ inherit a, m
    print '(12i6)', sum(a, d, m), maxloc(a, d, m), minloc(a, mask=m)
  end subroutine

  subroutine chosen(a, d, m)
    integer :: a(:,:), d
    logical, optional :: m(:,:)
!hpf$ distribute m(block, *)
    print '(12i6)', maxval(a, d, m), minloc(a, d, m)
  end subroutine

  pure integer function score(v)
    integer, intent(in) :: v(:)
    integer :: twice(size(v))
!hpf$ align twice(:) with v(:)
    twice = 2 * v
    score = sum(pack(twice, v > 1)) + sum(maxloc(v))
  end function
end module

program array_intrinsics
  use kinds
  implicit none
  integer, parameter :: n = 37
  integer :: a(5,0:3), amounts(4), rows(5), d, i, j, k
  integer(8) :: long(3,3)
  logical :: m(5,4)
  character(2) :: words(7)
  type(point) :: points(6), kept(6)
    complex :: z(3,2), w(2), f(n,n), g(n,n)
  real :: lattice(2,2,3,2,2,3,4), moved(2,2,3,2,2,3,4), p(n,n), q(n,n), r(n,n), s(n,n)
  double precision :: u(n,300), whole(n,300), v(300,n), x(n,n), y(n,n)
!hpf$ distribute (block, cyclic) :: a, long, z, p, u
!hpf$ distribute (cyclic(2), *) :: m, q, v
!hpf$ distribute (block) :: words, points, kept, amounts, rows
!hpf$ distribute (*, *, block, *, *, block, block) :: lattice, moved

  a = reshape((/ (mod(7 * i, 11), i = 1, 20) /), shape(a))
  m = mod(a, 3) /= 0
  amounts = (/ 1, -2, 0, 7 /)
  do d = 1, 2
    call along(a, d)
    call along(a, d, m)
    call chosen(a, d)
    call chosen(a, d, m)
    print '(20i3)', count(m, d), spread(amounts, d, 2), spread(d, d / d, 2), eoshift(a, -1, 9, d)
    print '(9l2)', any(m, d), all(m, d)
  end do
  print '(20i3)', cshift(a, amounts), eoshift(a, amounts, amounts + 20), reshape(a, (/ 3, 8 /), amounts, (/ 2, 1 /))
  print '(20i3)', pack(a, m), size(pack(a, a > 99)), unpack(pack(a, .true.), m, -a)
!hpf$ independent
  do i = 1, 5
    rows(i) = sum(maxloc(a(i,:))) + sum(pack(a(i,:), m(i,:))) + score(a(i,:))
  end do
  print '(20i3)', rows, (maxloc(a(:,j), 1), j = 0, 3)

  words = (/ 'ab', 'cd', 'ef', 'gh', 'ij', 'kl', 'mn' /)
  d = 1
  print '(14a3)', eoshift(words, 2 * d, dim=d), pack(words, words > 'f'), reshape(words, (/ 3, 3 /), (/ '..' /))
  do i = 1, 6
    points(i) = point(i, (/ 0.5 * i, -1.0 /))
  end do
  kept = pack(points, points%id > 2, cshift(points, 1))
  print '(6(i2, 2f5.1))', kept

  long = reshape((/ (2_8**31 + i, i = 1, 9) /), (/ 3, 3 /))
  z = reshape((/ (cmplx(i, 3 - i), i = 1, 6) /), (/ 3, 2 /))
  w = (/ (1, 2), (0, -1) /)
  print '(3i22)', matmul(long, (/ 1_8, -2_8, 4_8 /)), product(long(:2,:), d)
  print '(8f7.1)', matmul(z, w), matmul(transpose(z), z), (dot_product(z(:,j), z(:,1)), j = 1, 2)
  print '(16l2)', matmul(transpose(m), a > 8)

  lattice = reshape((/ (real(mod(i * i, 101)), i = 1, size(lattice)) /), shape(lattice))
  do d = 1, 6
    moved(2,:,:,:,:,:,:) = cshift(lattice(1,:,:,:,:,:,:), 1, d)
    print '(f10.1)', sum(moved(2,:,:,:,:,:,:) * lattice(2,:,:,:,:,:,:))
  end do

  ! MATMUL rounds as these loops do, on any number of processors.
  forall (i = 1:n, k = 1:300) u(i,k) = 1d0 / (i + 2 * k)
  v = transpose(u) - 0.01d0
  p = u(:,:n)
  q = v(:n,:)
    whole = u
  x = 0
  r = 0
  do j = 1, n
    do k = 1, 300
      x(:,j) = x(:,j) + whole(:,k) * (whole(j,k) - 0.01d0)
      if (k <= n) r(:,j) = r(:,j) + real(whole(:,k)) * real(whole(j,k) - 0.01d0)
    end do
  end do
    f = cmplx(whole(:,:n), whole(:,2:n+1))
  g = 0
  do j = 1, n
    do k = 1, n
      g(:,j) = g(:,j) + f(:,k) * f(k,j)
    end do
  end do
  y = matmul(u, v)
  s = matmul(p, q)
  print '(3l2)', all(x == y), all(r == s), all(g == matmul(f, f))
end program
