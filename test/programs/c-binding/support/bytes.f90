! One program for a native and an emulated callee, which print the bytes that they are given.
module records
  use iso_c
  implicit none
  type inner
    character :: tag
    double precision :: x
  end type inner
  type outer
    integer :: small
    type(inner) :: parts(2)
    integer :: counts(3)
    real :: y
  end type outer
  type labelled
    character(len=4) :: text
    type(c_void_pointer) :: handle
  end type labelled
end module records

extrinsic(hpf_local) module nodes
  interface
    extrinsic('C', 'LOCAL') integer function count_up(by)
      integer, intent(in) :: by
    end function count_up
  end interface
contains
  subroutine tally(counts)
    use hpf_local_library
    integer :: counts(:)
    counts = count_up(my_processor())
    counts = count_up(10)
  end subroutine tally
end module nodes

program bytes
  use records
  use nodes, only: tally
  implicit none
  interface
    extrinsic('C') subroutine numbers(i, l, s, b, f, d, q, c)
      integer(2), map_to('INT'), pass_by('*') :: i
      integer, map_to('LONG'), pass_by('**') :: l
      integer(8), map_to('SHORT'), layout('C_ARRAY'), pass_by('*') :: s(2,3)
      integer, map_to('SIGNED_CHAR') :: b(3)
      double precision, map_to('FLOAT'), pass_by('**') :: f(2)
      real, map_to('DOUBLE') :: d
      double precision, map_to('LONG_DOUBLE'), pass_by('*'), optional :: q
      character, map_to('CHAR'), pass_by('*') :: c(2)
    end subroutine numbers
    extrinsic('C') subroutine structs(o, by_value)
      use records
      type(outer), map_to('(SIGNED_CHAR, (CHAR, DOUBLE), SHORT, FLOAT)'), pass_by('*') :: o
      type(inner), map_to('(CHAR, FLOAT)') :: by_value
    end subroutine structs
    extrinsic('C') subroutine strings(text, words, l)
      use records
      character(len=*), map_to('CHAR_PTR') :: text
      character(len=5), map_to('CHAR_PTR'), pass_by('*') :: words(2)
      type(labelled), map_to('(CHAR_PTR, VOID_PTR)'), pass_by('*') :: l
    end subroutine strings
    extrinsic('C') function follow(handle)
      use iso_c
      type(c_void_pointer), map_to('VOID_PTR') :: handle
      integer(8), map_to('LONG') :: follow
    end function follow
    extrinsic('C') subroutine halve(x, n)
      double precision, map_to('FLOAT'), pass_by('*') :: x(*)
      integer, map_to('INT') :: n
    end subroutine halve
    extrinsic('C', 'LOCAL') subroutine negate(x, n)
      real, map_to('FLOAT'), pass_by('*') :: x(:)
      integer, map_to('INT') :: n(:)
!hpf$ distribute (block) :: x, n
    end subroutine negate
  end interface
  integer(2) :: i = -2
  integer :: l = -3, k, counts(3)
  integer(8) :: s(2,3)
  double precision :: f(2) = (/ 0.5d0, -2d0 /), tenths(4) = 0.1d0
  real :: x(5)
  character :: c(2) = (/ 'a', 'b' /)
  character(len=5) :: words(2) = (/ 'one  ', 'three' /)
  type(outer) :: o
  type(labelled) :: named
!hpf$ distribute (cyclic) :: x, counts
  s = reshape((/ (k, k = 1, 6) /), shape(s))
  print '(a)', 'numbers'
  call numbers(i, l, s, (/ 1, -1, 127 /), f, 0.25, c=c)
  print '(8i3,2f5.1,1x,2a)', i, l, s, f, c
  o = outer(-1, (/ inner('p', 1d0), inner('q', -2d0) /), (/ 1, 2, 258 /), 1.5)
  call structs(o, inner('v', 0.5d0))
  print '(i2,2(a2,f5.1),3i4,f4.1)', o
  named%text = 'name'
  call strings('two ', words, named)
  print '(3(a,"|"),i14)', words, named%text, follow(named%handle)
  call halve(tenths(2), 1)
  call halve(tenths(4:4), 0)
  print '(4f13.10)', tenths
  x = (/ 1, 2, 3, 4, 5 /)
  call negate(x, (/ 2, 1, 1 /))
  call tally(counts)
  print '(5f4.0,3i3)', x, counts
end program bytes
