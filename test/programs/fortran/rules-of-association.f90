! Less travelled rules of Fortran 95: generics, ENTRY, host association, types of one name, and ASSOCIATED.

module gis
  interface twice
    module procedure twice_i
  end interface
  interface operator(.up.)
    module procedure twice_i
  end interface
contains
  pure integer function twice_i(n)
    integer, intent(in) :: n
    twice_i = 2*n
  end function
end module
subroutine generic_in_spec
  use gis
  call s(2)
contains
  subroutine s(n)
    interface thrice
      pure integer function gis_thrice(n)
        integer, intent(in) :: n
      end function
    end interface
    real a(twice(n)), b(.up. n), c(thrice(n))
    print *, size(a), size(b), size(c)
  end subroutine
end
pure integer function gis_thrice(n)
  integer, intent(in) :: n
  gis_thrice = 3*n
end

module gdl
  interface g
    module procedure later
  end interface
contains
  subroutine s(n)
    real a(g(n))
    print *, size(a)
  end subroutine
  pure integer function later(n)
    integer, intent(in) :: n
    later = n + 2
  end function
end module
subroutine generic_defined_later
  use gdl
  call s(3)
end

module gsas
  interface f
    module procedure f, g
  end interface
contains
  integer function f(i)
    f = i + 1
  end function
  integer function g(x)
    g = int(x) + f(100)
  end function
end module
subroutine generic_same_as_specific
  use gsas
  interface gsas_h
    integer function gsas_h(i)
    end function
    integer function gsas_k(x)
    end function
  end interface
  print *, f(1), f(2.0), gsas_h(1), gsas_h(1.0)
end
integer function gsas_h(i)
  gsas_h = 5
end
integer function gsas_k(x)
  gsas_k = 6
end

module gsp
  interface f
    module procedure f, g
  end interface
contains
  integer function f(i)
    f = i + 1
  end function
  integer function g(x)
    g = int(x)
  end function
end module
subroutine generic_specific_passed
  use gsp
  call s(f)
contains
  subroutine s(k)
    external k
    print *, k(4)
  end subroutine
end

module gei
  interface abs
    module procedure abs_l
  end interface
  interface cpu_time
    module procedure ct
  end interface
contains
  integer function abs_l(l)
    logical l
    abs_l = 9
  end function
  subroutine ct(i)
    i = 3
  end subroutine
end module
subroutine generic_extends_intrinsic
  use gei
  integer, parameter :: k = abs(-4)
  call cpu_time(i); call cpu_time(x)
  print *, abs(.true.), abs(-2), k, i
end

module gie1
  interface g
    module procedure v
  end interface
contains
  function v(i)
    integer :: i(:), v(size(i))
    v = 2
  end function
end module
module gie2
  interface g
    module procedure e
  end interface
contains
  elemental integer function e(i)
    integer, intent(in) :: i
    e = 1
  end function
end module
subroutine generic_inner_elemental
  use gie1
  call s
contains
  subroutine s
    use gie2
    print *, g((/1,2/))
  end subroutine
end

module gr
  interface g
    module procedure a
  end interface
  interface h
    module procedure b
  end interface
  interface operator(.eq.)
    module procedure q
  end interface
  private :: a, b, q
  public :: operator(==)
contains
  integer function a(i)
    a = 1
  end function
  integer function b(x)
    b = 2
  end function
  logical function q(x, y)
    logical, intent(in) :: x
    integer, intent(in) :: y
    q = x
  end function
end module
subroutine generic_rename
  use gr, only: k => g, k => h, operator(==)
  print *, k(1), k(1.0), .true. .eq. 1, .false. == 1
end

module gnle
  interface e
    module procedure s, e
  end interface
contains
  subroutine s(i)
    print *, i
    return
  entry e(x)
    print *, x
  end subroutine
end module
subroutine generic_named_like_entry
  use gnle
  call e(1); call e(2.0)
end

module rgi
  intrinsic sqrt
  interface sqrt
    module procedure isq
  end interface
contains
  integer function isq(i)
    isq = -i
  end function
end module
subroutine renamed_generic_intrinsic
  use rgi, root => sqrt
  print *, root(4), root(4.0)
end

module mph
  interface g
    module procedure a
  end interface
contains
  integer function a(i)
    a = 1
  end function
  integer function b(x)
    b = 2
  end function
  subroutine s
    interface g
      module procedure b
    end interface
    print *, g(1), g(1.0)
  end subroutine
end module
subroutine module_procedure_from_host
  use mph
  call s
end

subroutine dummy_operator
  interface
    integer function do_f(a, b)
      integer, intent(in) :: a, b
    end function
    subroutine do_s(a, b)
      integer, intent(out) :: a
      logical, intent(in) :: b
    end subroutine
  end interface
  call s(do_f, do_s)
contains
  subroutine s(f, t)
    interface operator(.op.)
      integer function f(a, b)
        integer, intent(in) :: a, b
      end function
    end interface
    interface assignment(=)
      subroutine t(a, b)
        integer, intent(out) :: a
        logical, intent(in) :: b
      end subroutine
    end interface
    i = .true.
    print *, 3 .op. 4, i
  end subroutine
end
integer function do_f(a, b)
  integer, intent(in) :: a, b
  do_f = 10*a + b
end
subroutine do_s(a, b)
  integer, intent(out) :: a
  logical, intent(in) :: b
  a = 77
end

module es
  private
  public :: first, e2, ee
contains
  subroutine first
    call e2(3)
    print *, ee(2)
  end subroutine
  subroutine s2(i)
    print *, 's2'
  entry e2(i)
    print *, 'e2', i
  end subroutine
  function ff(i) result(r)
    integer r, q
    r = 1
    return
  entry ee(i) result(q)
    q = 2*i
  end function
end module
subroutine entry_sibling
  use es
  call first
  call e2(5)
end

module eise
contains
  function f(n)
    integer f(n)
    f = h(n)
  end function
  pure integer function g(n)
    integer, intent(in) :: n
    integer h
    g = 1
    return
  entry h(n)
    h = 2 * n
  end function
end module
subroutine entry_in_spec_expr
  use eise
  print *, f(2)
end

module een
contains
  elemental integer function f(i)
    integer, intent(in) :: i
    integer g
    f = i
    return
  entry g(i)
    g = -i
  end function
end module
subroutine entry_elemental
  use een
  print *, f((/1,2/)), g((/1,2/))
end

module ehn
  integer :: k = 5
contains
  subroutine a
    print *, 'a'
    return
  entry b(k)
    print *, k
  end subroutine
end module
subroutine entry_host_names
  use ehn
  call b(8)
  print *, k
end

subroutine equivalence_hides_host
  integer n
  n = 40
  call s
  print *, n
contains
  subroutine s
    equivalence (m, n)
    m = 7
    print *, n
  end subroutine
end

subroutine namelist_hides_host
  integer g
  g = 1; k = 4
  call s
contains
  subroutine s
    namelist /g/ k
    write (*, g)
  end subroutine
end

subroutine host_implicit_in_bounds
  do k = 1, 2
    call s
  end do
contains
  subroutine s
    character(k) c
    print *, len(c)
  end subroutine
end

subroutine host_implicit_kind
  implicit real(8) (x)
  x = 1
  call s
contains
  subroutine s
    implicit integer(2) (x)
    real(kind(x)) y
    print *, kind(y), x
  end subroutine
end

subroutine host_implicit_variable
  call a
  call b
  print *, k
contains
  subroutine a
    k = 5; m = 1
  end subroutine
  subroutine b
    m = 2; k = k + m
  end subroutine
end

subroutine host_variable_named_as_function
  implicit integer (h)
  print *, hvf(1)
  call s
contains
  subroutine s
    implicit real (h)
    print *, hvf(2)
  end subroutine
end
integer function hvf(i)
  hvf = i
end

module min1
  private :: hidden
  public :: shown
  save :: z
  data q /2.5/
contains
  subroutine set
    hidden = 3; shown = hidden + 1
  end subroutine
  subroutine get
    print *, hidden
  end subroutine
end module
subroutine module_implicit_names
  use min1
  hidden = 9
  call set
  call get
  print *, shown, q, hidden
end

module meq
  integer a(2)
  equivalence (a(2), k)
  common /meqc/ m, n
end module
subroutine module_equivalence
  use meq, only: j => k, a, n
  a = (/1, 2/); n = 6
  call meq_s
  print *, j
end
subroutine meq_s
  common /meqc/ i(2)
  print *, i(2)
end

module sfc
  integer :: m = 2
end module
subroutine spec_from_common_and_host
  use sfc
  common /sfcc/ k
  k = 3; j = 4
  call s((/1, 2, 3/), 'abc')
contains
  subroutine s(v, c)
    integer v(:)
    character(*) c
    real a(k, m), b(v(2):j), d(size(a) + lbound(b, 1)), e(sum(v))
    character(len(c) + len_trim(c(2:))) t, u(2)*(j)
    k = 0; j = 0; m = 0
    print *, shape(a), lbound(b), ubound(b), size(d), size(e), len(t), len(u)
  end subroutine
end

subroutine spec_own_inquiries
  call s(3)
contains
  subroutine s(n)
    character(n) c
    dimension c(len(c) + 1)
    real x
    dimension x(kind(x))
    print *, size(c), size(x)
  end subroutine
end

subroutine local_types_of_one_name
  call from_zero; call from_one
contains
  subroutine from_zero
    type row
      integer cell(0:1)
    end type
    type(row) x
    x%cell = (/10, 20/)
    print *, x%cell(1)
  end subroutine
  subroutine from_one
    type row
      integer cell(2)
    end type
    type(row) x
    x%cell = (/10, 20/)
    print *, x%cell(1)
  end subroutine
end

subroutine same_name_types
  call a; call b; call c
contains
  subroutine a
    type t
      sequence
      integer :: i = 1
    end type
    type(t) x
    print *, x
  end subroutine
  subroutine b
    type t
      sequence
      integer :: i = 2
    end type
    type(t) x
    print *, x
  end subroutine
  subroutine c
    type t
      integer :: i
    end type
    type(t) x
    x%i = 3
    print *, x
  end subroutine
end

subroutine sequence_types_between_units
  type node
    sequence
    integer v(0:1)
    type(node), pointer :: next
  end type
  type(node), target :: a, b
  a%v = 1; b%v = (/2, 3/); a%next => b
  call stb_s(a)
end
subroutine stb_s(x)
  type node
    sequence
    integer v(0:1)
    type(node), pointer :: next
  end type
  type(node) x
  print *, x%next%v(1)
end

subroutine associated_empty
  character(0), target :: c
  character(0), pointer :: p
  integer, target :: a(0), b(4)
  integer, pointer :: q(:), r(:)
  p => c; q => a; r => b(1:4:2)
  print *, associated(p), associated(p, c), associated(q, a), associated(r, b(1:3:2)), associated(r, b(1:2))
  r => b(2:2:5)
  print *, associated(r, b(2:2))
end

subroutine associated_parts
  type t
    integer i, j
    character(3) c
  end type
  type(t), target :: x(2)
  integer, target :: a(3), s
  character(5), target :: c, d(2)
  integer, pointer :: p, v(:)
  character(2), pointer :: q, w(:)
  p => a(2); print *, associated(p, a(2)), associated(p, a(3))
  p => x(2)%j; print *, associated(p, x(2)%j), associated(p, x(1)%j)
  v => x%j; print *, associated(v, x%i)
  p => v(2); print *, associated(p, x(2)%j)
  p => s; print *, associated(p, s)
  q => c(2:3); print *, associated(q, c(2:3)), associated(q, c(3:4))
  w => d(:)(2:3); print *, associated(w, d(:)(2:3)), associated(w, d(:)(1:2))
  q => w(2); print *, associated(q, d(2)(2:3))
end

module mboi
  public n
contains
  subroutine s
    real a(n)
    print *, size(a)
  end subroutine
end module
subroutine module_bound_of_implicit
  use mboi
  n = 3
  call s
end

module msr
  interface f
    module procedure f
  end interface
contains
  integer function f(i)
    f = i
  end function
end module
subroutine module_specific_reused
  use msr
  interface h
    module procedure f
  end interface
  print *, h(2)
end

subroutine init_transformational
  type t
    integer a, b
  end type
  integer, parameter :: p(2, 3) = reshape((/1, 2/), (/2, 3/), pad=(/8, 9/))
  integer, parameter :: q(2) = transfer(t(4, 5), (/0/))
  type(t), parameter :: r = transfer(q, t(0, 0))
  character(*), parameter :: s = repeat('ab', size(p, 2)), u = transfer((/'a', 'b'/), 'xx')
  integer, parameter :: v(4) = (/ ((i * j, i = 1, 2), j = 1, 2) /), w(2) = (/ (p(i, i + 1), i = 1, 2) /)
  print *, p, q, r, s, u, v, w
end

program rules_of_association
  print '(a)', 'generic_in_spec'
  call generic_in_spec
  print '(a)', 'generic_defined_later'
  call generic_defined_later
  print '(a)', 'generic_same_as_specific'
  call generic_same_as_specific
  print '(a)', 'generic_specific_passed'
  call generic_specific_passed
  print '(a)', 'generic_extends_intrinsic'
  call generic_extends_intrinsic
  print '(a)', 'generic_inner_elemental'
  call generic_inner_elemental
  print '(a)', 'generic_rename'
  call generic_rename
  print '(a)', 'generic_named_like_entry'
  call generic_named_like_entry
  print '(a)', 'renamed_generic_intrinsic'
  call renamed_generic_intrinsic
  print '(a)', 'module_procedure_from_host'
  call module_procedure_from_host
  print '(a)', 'dummy_operator'
  call dummy_operator
  print '(a)', 'entry_sibling'
  call entry_sibling
  print '(a)', 'entry_in_spec_expr'
  call entry_in_spec_expr
  print '(a)', 'entry_elemental'
  call entry_elemental
  print '(a)', 'entry_host_names'
  call entry_host_names
  print '(a)', 'equivalence_hides_host'
  call equivalence_hides_host
  print '(a)', 'namelist_hides_host'
  call namelist_hides_host
  print '(a)', 'host_implicit_in_bounds'
  call host_implicit_in_bounds
  print '(a)', 'host_implicit_kind'
  call host_implicit_kind
  print '(a)', 'host_implicit_variable'
  call host_implicit_variable
  print '(a)', 'host_variable_named_as_function'
  call host_variable_named_as_function
  print '(a)', 'module_implicit_names'
  call module_implicit_names
  print '(a)', 'module_equivalence'
  call module_equivalence
  print '(a)', 'spec_from_common_and_host'
  call spec_from_common_and_host
  print '(a)', 'spec_own_inquiries'
  call spec_own_inquiries
  print '(a)', 'local_types_of_one_name'
  call local_types_of_one_name
  print '(a)', 'same_name_types'
  call same_name_types
  print '(a)', 'sequence_types_between_units'
  call sequence_types_between_units
  print '(a)', 'associated_empty'
  call associated_empty
  print '(a)', 'associated_parts'
  call associated_parts
  print '(a)', 'module_bound_of_implicit'
  call module_bound_of_implicit
  print '(a)', 'module_specific_reused'
  call module_specific_reused
  print '(a)', 'init_transformational'
  call init_transformational
end
