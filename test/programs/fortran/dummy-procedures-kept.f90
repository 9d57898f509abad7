! Dummy procedures at the edge of what can be called directly.
module takers
contains
  ! A copy would split the count.
  subroutine counted(f)
    integer, save :: calls = 0
    external f
    calls = calls + 1
    call f(calls)
  end subroutine
  subroutine perhaps(f)
    optional f
    external f
    if (present(f)) call f(-1)
  end subroutine
  subroutine always(f)
    optional f
    external f
    if (present(f)) call f(-2)
  end subroutine
  recursive subroutine alternate(f, g, n)
    external f, g
    if (n == 0) return
    call f(n)
    call alternate(g, f, n - 1)
  end subroutine
  recursive subroutine named(f, file)
    character(*) :: file
    character(3) :: f
    external f
    integer :: a(3)
    a = (/ (i, i = 1, 3) /)
    call report
  contains
    subroutine report
      print '(3a, 3i2)', file, ' ', f(2), a
    end subroutine
  end subroutine
  subroutine opened(f, file)
    character(*) :: file
    logical :: there
    external f
    inquire (file=file, exist=there)
    call f(merge(1, 0, there) + len(file))
  end subroutine
  subroutine shaped(f)
    interface
      function f(n)
        integer :: f(n)
      end function
    end interface
    print '(9i3)', f(3)
  end subroutine
  function ramp(n)
    integer :: ramp(n)
    ramp = (/ (i, i = 1, n) /)
  end function
  function flat(n)
    integer :: flat(n)
    flat = n
  end function
end module

subroutine one(k)
  print '(a, i3)', 'one', k
end
subroutine two(k)
  print '(a, i3)', 'two', k
end
character(3) function letters(k)
  letters = repeat('x', k)
end
character(*) function any_length(k)
  any_length = repeat('y', k + 5)
end

! The taker is itself passed.
subroutine apply(taker, f)
  external taker, f
  call taker(f)
end
subroutine seven(f)
  external f
  call f(7)
end
subroutine eight(f)
  external f
  call f(8)
end

! Only one of the calls suits each actual.
subroutine either(f, k)
  external f
  if (k == 1) call f(k)
  if (k == 2) call f(k, k)
end
subroutine pair(i, j)
  print '(a, 2i3)', 'pair', i, j
end

subroutine first(f)
  external f, g
  integer kept
  save kept
  kept = 30
  call f(kept)
  return
  entry other(g)
  kept = kept + 1
  call g(kept)
end

subroutine branches(f)
  external f
  call f(1, *10)
  print '(a)', 'fell through'
  return
10 print '(a)', 'jumped'
end
subroutine jumps(k, *)
  return k
end
subroutine stays(k, *)
  return k - 1
end

program kept
  use takers
  external one, two, seven, eight, pair, jumps, stays
  character(3), external :: letters, any_length
  interface
    subroutine branches(f)
      external f
    end subroutine
  end interface
  call counted(one); call counted(two); call counted(one)
  call perhaps(one); call perhaps(); call always(two)
  call alternate(one, two, 3)
  call named(letters, 'a'); call named(any_length, 'b')
  call opened(one, 'no.such'); call opened(two, 'nor.this')
  call shaped(ramp); call shaped(flat)
  call apply(seven, one); call apply(eight, two); call seven(two)
  call either(one, 1); call either(pair, 2)
  call first(one); call other(two); call other(one); call first(two)
  call branches(jumps); call branches(stays)
end
