! HPF_LIBRARY under other names, with optional arguments, in local code and in a task. The output was worked out from the definitions.
! np: 3
module tools
contains
  subroutine running(a, m, skip)
    use hpf_library, only: scan_sum => sum_prefix
    integer :: a(:)
    logical, optional :: m(:), skip
!hpf$ distribute a(cyclic)
    print '(8i4)', scan_sum(a, mask=m, exclusive=skip)
  end subroutine
end module

program library_in_context
  use hpf_library
  use tools
  implicit none
  interface
    extrinsic(hpf_local) subroutine order_parts(a)
      integer :: a(:)
!hpf$ distribute a(block)
    end subroutine
  end interface
  integer :: a(6), b(4), grid(0:1,2), i, aligned, low(1), high(1), step(1)
  integer(8) :: wide(3)
  logical :: m(6), moves, target_moves
    character(3) :: names(4)
  character(10) :: kinds(1)
!hpf$ processors p(3)
!hpf$ distribute a(block) onto p
!hpf$ align m(i) with a(i)
!hpf$ dynamic m
!hpf$ align i with b(3)
!hpf$ distribute b(cyclic) onto p(2:3)
!hpf$ distribute (cyclic) :: wide, names

  a = (/ 2, 7, 1, 4, 3, 5 /)
  m = (/ .true., .false., .true., .true., .false., .true. /)
  call running(a)
  call running(a, m)
  call running(a, skip=.true.)

  grid = 10
  print '(8i4)', sum_scatter(a, grid, mod(a, 2) + 1, 2, m), count_scatter(m, (/ 0, 0 /), indx1=mod(a, 2) + 1)
  wide = (/ 0_8, -2_8**40, 2_8**40 /)
  print '(8i4)', ilen(wide), kind(popcnt(wide)), grade_down(wide, 1)
  names = (/ 'fig', 'Zoo', 'ant', 'fig' /)
  print '(8a4)', sort_up(names), copy_suffix(names, segment=names > 'b')

  b = (/ 4, 1, 3, 2 /)
!hpf$ on (p(2:3)), resident begin
  b = sum_prefix(sort_down(b))
!hpf$ end on
  print '(8i4)', b

  call hpf_alignment(m, dynamic=moves)
  call hpf_template(m, number_aligned=aligned, dynamic=target_moves)
  call hpf_distribution(b, plb=low, pub=high, pstride=step)
  print '(2l4, 4i4)', moves, target_moves, aligned, low, high, step

    call hpf_template(i, ub=high, axis_type=kinds, axis_info=low)
  print '(a, 2i4)', kinds, low, high

  call order_parts(a)
  print '(8i4)', a
end program

extrinsic(hpf_local) subroutine order_parts(a)
  use hpf_library
  integer :: a(:)
  a = sum_prefix(sort_down(a))
end subroutine
