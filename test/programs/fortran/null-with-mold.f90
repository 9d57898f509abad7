! The MOLD of NULL chooses among specific procedures, and NULL() in DATA takes its turn among the values.
module kinds
  interface describe
    module procedure of_real, of_integer
  end interface
contains
  subroutine of_real(p)
    real, pointer :: p
    print '(a,l2)', 'real', associated(p)
  end subroutine
  subroutine of_integer(p)
    integer, pointer :: p
    print '(a,l2)', 'integer', associated(p)
  end subroutine
end module

program molds
  use kinds
  real, pointer :: r
  integer, pointer :: i
  integer j, k
  data j, i, k / 1, null(), 3 /
  r => null(r)
  call describe(null(i))
  call describe(null(r))
  print '(2i2,l2)', j, k, associated(i)
end program
! np: 1
