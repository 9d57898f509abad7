! A split array of records is not reallocated by assignment, any more than another array.
! exit: 2
! stderr: 'few'
program other_shape
  type vec
    real :: c(2)
  end type
  type(vec), allocatable :: few(:), many(:)
  allocate(few(2), many(3))
  many = vec(1.0)
  few = many
end
