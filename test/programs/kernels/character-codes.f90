! Loops over single characters, which run on their codes.
program codes
  integer, parameter :: n = 600
  character :: s(n), t(0:n - 1), c, last
  character, allocatable :: grid(:, :)
  character(4) :: bases = 'ACGT'
  character(n) :: text
  integer :: hit(n), kinds(4)
!hpf$ distribute (block) :: s, hit
  do i = 1, n
    k = mod(i * 7 + i / 13, 4) + 1
    s(i) = bases(k:k)
  end do
  hit = 0
  forall (i = 1:n - 2, s(i) == 'A' .and. s(i + 1) /= 'C') hit(i) = ichar(s(i + 2))
  print '(3i7)', sum(hit), count(s > 'C'), count(s == bases(4:4))
  ! Codes above 127 come after the letters.
  do i = 0, n - 1
    t(i) = char(mod(i, 256))
  end do
  t(3:5) = 'longer'
  t(300:) = merge('<', '>', t(300:) < 'z')
  print '(2i7, 1x, 8a)', sum(ichar(t)), count(t > 'z'), t(3:5), t(n - 2:)
  kinds = 0
  last = '?'
  do i = 0, n - 1
    c = t(i)
    select case (c)
    case ('a':'z', 'A':'Z')
      kinds(1) = kinds(1) + 1
      last = c
    case ('<', '0')
      kinds(2) = kinds(2) + 1
    case (char(200):)
      kinds(3) = kinds(3) + 1
    case default
      t(i) = ''
    end select
  end do
  print '(5i5, 1x, 2a)', kinds, count(t == ' '), last, c
  do i = 1, n
    text(i:i) = achar(iachar('a') + mod(i * i, 26))
    if (i > 1) then
      if (text(i - 1:i - 1) >= text(i:i)) text(i:i) = char(ichar(text(i:i)) - 32)
    end if
  end do
  print '(a)', text(:30), text(n - 29:)
  allocate (grid(-1:20, 30))
  grid = '.'
  do j = 1, 30
    grid(mod(j * j, 21), j) = '#'
  end do
  print '(22a)', grid(:, 2:4)
end
