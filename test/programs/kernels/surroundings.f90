! Kernels that are left early, and that reach their arrays through records.
program surroundings
  implicit none
  type level
    real(8), pointer :: u(:)
    real(8) :: gain
  end type
  type(level) :: levels(3)
  real(8) :: table(20, 20), s
  character(20) :: text
  integer :: codes(20), i, j, l
  do l = 1, 3
    allocate (levels(l)%u(40 * l))
    levels(l)%gain = l
    do i = 1, 40 * l
      levels(l)%u(i) = i * levels(l)%gain
    end do
  end do
  do l = 1, 2
    do i = 1, 40
      levels(l + 1)%u(i + 1) = levels(l)%u(i) + levels(l + 1)%u(i)
      levels(l)%gain = levels(l)%gain + 1
    end do
  end do
  print *, levels(3)%u(41), levels%gain
  forall (i = 1:20, j = 1:20) table(i, j) = mod(i * j * j, 31)
  s = 0
  rounds: do l = 27, 32
    print *, l, s
    do j = 1, 20
      do i = 1, 20
        if (table(i, j) == l) cycle rounds
        if (s > 5000) goto 10
        s = s + table(i, j)
      end do
    end do
  end do rounds
10 print *, i, j, l, first_over(29d0), first_over(99d0)
  text = 'flat subscripts too'
  do i = 1, 20
    codes(i) = ichar(text(i:i)) + int(table(i, 2))
  end do
  print *, sum(codes)
contains
  integer function first_over(limit)
    real(8), intent(in) :: limit
    do first_over = 1, 20
      if (table(first_over, 3) > limit) return
    end do
    first_over = 0
  end function
end program
