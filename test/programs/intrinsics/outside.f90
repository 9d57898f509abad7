! Clocks, the environment and random numbers: what holds whatever their values are.
program outside
  implicit none
  integer, parameter :: n = 41
  real(8) :: blocked(0:n, 5), dealt(0:n, 5), plain(0:n, 5), one
!hpf$ distribute blocked(block, block)
!hpf$ distribute dealt(cyclic(3), *)
  real :: many(20000), times(2), start, now
!hpf$ distribute many(block)
  integer, allocatable :: seed(:), again(:)
  integer :: k, count, rate, most, values(8), day(3), length, status
  integer(8) :: ticks, fine, largest
  integer(2) :: short
  character(10) :: date, clock, zone
  character(30) :: text

  call random_seed(size=k)
  allocate (seed(k), again(k))
  seed = 42
  seed(k - 1) = -20
  call random_seed(put=seed)
  call random_seed(get=again)
  print *, k, all(seed == again)
  call random_number(blocked)
  call random_seed(get=again)
  call random_number(one)
  call random_seed(put=seed)
  call random_number(dealt)
  call random_seed(put=seed)
  do k = 1, 5
    call random_number(plain(:, k))
  end do
  print *, all(blocked == plain), all(dealt == plain), any(plain /= real(plain)), all(plain /= one)
  call random_seed(put=again)
  call random_number(plain(3, 3))
  print *, plain(3, 3) == one
  call random_seed(put=seed)
  call random_number(dealt(n:1:-2, 2:4))
  call random_seed(put=seed)
  call random_number(blocked(n:1:-2, 2:4))
  print *, all(blocked == dealt), all(dealt(0::2, 1) == plain(0::2, 1))
  call random_number(many)
  print *, minval(many) >= 0, maxval(many) < 1, abs(sum(many) / size(many) - 0.5) < 0.01
  print *, abs(sum((many - 0.5) * (cshift(many, 1) - 0.5)) / size(many)) < 0.003

  print *, irand(0), irand(), rand(0), irand(1), rand(77)
  call srand(-5)
  print *, irand(), rand()

  call system_clock(count, rate, most)
  call system_clock(ticks, fine, largest)
  call system_clock(short)
  call system_clock(count_rate=one)
  print *, count >= 0, rate, most, ticks > 0, fine, largest, short, one
  call cpu_time(start)
  now = etime(times)
  print *, start >= 0, now >= start, abs(sum(times) - now) < 1e-3, second() >= now, dtime(times) >= 0
  start = secnds(0.0)
  print *, secnds(start) < 600, time() > 800000000, len(fdate()), len_trim(ctime(time8()))
  call date_and_time(date, clock, zone, values)
  write (text, '(i4, 5i2.2, ".", i3.3)') values(1:3), values(5:8)
  print *, text == trim(date) // clock, len_trim(zone), scan(zone, '+-')
  call idate(day)
  print *, abs(day(3) - values(1)) <= 1, day(2) <= 12
  call itime(day)
  print *, all(day < (/ 24, 60, 61 /))

  call get_command_argument(1, text, length, status)
  print *, iargc(), command_argument_count(), len_trim(text), length, status > 0
  call get_environment_variable('NO_SUCH_VARIABLE_IS_SET', text, length, status)
  print *, len_trim(text), length, status
  call get_environment_variable('PATH', text(:1), length, status)
  call getenv('PATH  ', date)
  print *, length > 1, status, date(:1) == text(:1)
  call exit(0)
  print *, 'not reached'
end program outside
