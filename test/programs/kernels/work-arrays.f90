! Local allocatables of procedures that are called from loops: those that can be automatic, and those that cannot.
module work
  implicit none
contains
  pure function reversed(d) result(x)
    integer, intent(in) :: d(:)
    integer :: x(size(d)), n
    integer, allocatable :: w(:), both(:, :)
    n = size(d)
    allocate (w(n))
    n = n + 1
    allocate (both(0:n, -1:size(w) - 2))
    w = d(n - 1:1:-1)
    both = 1
    x = w + sum(both) + lbound(both, 2) + ubound(both, 1)
    deallocate (w, both)
  end function
  ! The bound changes afterwards, and may give no elements.
  integer function shrinking(n)
    integer :: n
    integer, allocatable :: w(:), fixed(:)
    allocate (w(n - 2:2 * n - 5), fixed(3))
    n = n - 1
    w = n
    fixed = 2
    shrinking = sum(w) + size(w) + 100 * lbound(w, 1) + sum(fixed)
  end function
  recursive integer function deep(n) result(s)
    integer, intent(in) :: n
    integer, allocatable :: w(:)
    allocate (w(2))
    w = n
    s = 0
    if (n > 0) s = deep(n - 1)
    s = s + sum(w)
  end function
  integer function changed(n)
    integer :: n
    integer, allocatable :: w(:)
    n = n + 1
    allocate (w(n))
    changed = size(w)
  end function
  integer function managed(n)
    integer, intent(in) :: n
    integer, allocatable :: asked(:), again(:), handed(:), inner(:), early(:)
    integer, allocatable, save :: saved(:)
    allocate (asked(n), again(n), handed(n), inner(n), early(n))
    managed = merge(1, 0, allocated(asked))
    deallocate (again)
    allocate (again(2 * n))
    call regrow(handed)
    call drop
    if (n > 3) deallocate (early)
    if (.not. allocated(saved)) allocate (saved(n))
    managed = managed + size(again) + size(handed) + size(inner) + size(saved)
  contains
    subroutine drop
      deallocate (inner)
      allocate (inner(1))
    end subroutine
  end function
  subroutine regrow(a)
    integer, allocatable :: a(:)
    deallocate (a)
    allocate (a(50))
  end subroutine
  integer function guarded(n)
    integer, intent(in), optional :: n
    integer, allocatable :: w(:)
    guarded = 0
    if (.not. present(n)) return
    allocate (w(n))
    guarded = size(w)
  end function
end module

program arrays
  use work
  integer :: a(4, 10), sums(5)
!hpf$ distribute a(*, block)
  forall (i = 1:4, j = 1:10) a(i, j) = i * j
!hpf$ independent
  do j = 1, 10
    a(:, j) = reversed(a(:, j))
  end do
  print '(10i4)', a(1, :), a(4, :)
  do j = 1, 6
    k = j
    sums(1) = shrinking(k)
    sums(2) = changed(k)
    sums(3:) = (/ deep(j), managed(j), guarded() + guarded(j) /)
    print '(5i5)', sums
  end do
end
