! Structures of SEQUENCE types, and pointers, in COMMON and EQUIVALENCE.

subroutine common_sequence
  type p
    sequence
    integer a, b
  end type
  type(p) x
  common /csq/ x, k
  x = p(1, 2); k = 3
  call csq_s
  print *, x
end
subroutine csq_s
  common /csq/ i(3)
  print *, i
  i(2) = 9
end

subroutine equivalence_structures
  type p
    sequence
    integer a
    real b(2)
  end type
  type q
    sequence
    type(p) h
    integer t
  end type
  type(p) x(2), y
  type(q) z
  integer w(6)
  equivalence (x, z, w)
  x(1) = p(1, 2.0); x(2) = p(3, 4.0)
  y = z%h
  call s(x(2))
  print *, y, z%t, w(4), x%a
contains
  subroutine s(v)
    type(p) v
    v%a = v%a + 10
  end subroutine
end

subroutine equivalence_same_type
  type p
    sequence
    integer a
    character(2) c
  end type
  type(p) x(3), y
  equivalence (x(2), y)
  x = p(1, 'a'); y%a = 5
  print *, x
end

subroutine common_pointer_shifted
  integer, pointer :: p(:)
  common /cps/ i, i2, p, j
  allocate (p(2)); p = 3; i = 1; i2 = 5; j = 2
  call cps_s
end
subroutine cps_s
  integer, pointer :: q(:)
  common /cps/ k(2), q, m
  print *, k, q, m
end

subroutine pointer_in_common
  integer, pointer :: p(:)
  common /pic/ i, p, j
  allocate (p(2)); p = 3; i = 1; j = 2
  call pic_s
end
subroutine pic_s
  integer, pointer :: q(:)
  common /pic/ k(1), q, m
  print *, k, q, m
end

block data csd
  type p
    sequence
    integer a
    double precision d
  end type
  type(p) x
  common /csdc/ x, k
  data x /p(1, 2d0)/, k /3/
end
subroutine common_structure_data
  type p
    sequence
    integer a
    double precision d
  end type
  type(p) y
  common /csdc/ y, j
  print *, y, j
end

subroutine equivalence_defaults
  type p
    sequence
    integer :: a = 1, b(0:1) = (/2, 3/)
    logical :: l = .true.
    complex :: z = (1, 2)
  end type
  type(p), save :: x
  integer w(3)
  equivalence (x, w)
  print *, w, x%b(0), x%z
  do i = 1, 3
    w(i) = x%a + i
  end do
  print *, x
  do i = 0, 1
    x%b(i) = w(i + 1) * 2
  end do
  print *, w
  w(2:3) = x%b(1:0:-1)
  print *, w, transfer(x, 1)
  x = p(w(2), w(1), .false., 0)
  print *, w
end

subroutine structure_changes_in_loop
  type p
    sequence
    integer step, v(999)
  end type
  type(p) x
  integer w(1000)
  equivalence (x, w)
  w = 1
  do k = 1, 50
    do i = 1, 1000
      w(i) = mod(w(i) + x%step, 1009)
    end do
    do i = 1, 999
      x%v(i) = mod(w(i) + i, 1009)
    end do
    x%v = w(:999)
    do i = 1, 1000
      x%step = mod(w(1) + w(i), 1009)
    end do
  end do
  print *, x%step, sum(w), sum(x%v)
end

program structures_share_storage
  print '(a)', 'common_sequence'
  call common_sequence
  print '(a)', 'equivalence_structures'
  call equivalence_structures
  print '(a)', 'equivalence_same_type'
  call equivalence_same_type
  print '(a)', 'common_pointer_shifted'
  call common_pointer_shifted
  print '(a)', 'pointer_in_common'
  call pointer_in_common
  print '(a)', 'common_structure_data'
  call common_structure_data
  print '(a)', 'equivalence_defaults'
  call equivalence_defaults
  print '(a)', 'structure_changes_in_loop'
  call structure_changes_in_loop
end
