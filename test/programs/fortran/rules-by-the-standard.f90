! Programs that Fortran 95 allows and gfortran 12 refuses or gets wrong. The output is worked out by hand.
program rules_by_the_standard
  type pair
    integer i, j
  end type
  type(pair), target :: pairs(2)
  integer, pointer :: seconds(:)
  n = 40
  call data_hides_host
  print '(i3)', n
  seconds => pairs%j
  print '(2l2)', associated(seconds, pairs%j), associated(seconds, pairs%i)
  print '(a)', block_of(3)
contains
  ! Section 14.6.1.3: a variable that DATA initializes is local.
  subroutine data_hides_host
    data n /7/
    print '(i3)', n
  end subroutine

  ! Section 7.1.6.2: a bound may ask for a length that is already specified.
  function block_of(width) result(lines)
    integer, intent(in) :: width
    character(width + 1) lines
    dimension lines(len(lines) / 2)
    lines = repeat('#', width + 1)
  end function
end
