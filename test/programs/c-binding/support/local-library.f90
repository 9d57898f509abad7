! A LOCAL C procedure learns where its part lies. Each count gives the same output.
program local_library
  implicit none
  interface
    extrinsic('C', 'LOCAL') subroutine number_cells(a)
      integer, map_to('LONG'), pass_by('*'), intent(out) :: a(5, 3)
!hpf$ distribute a(cyclic(2), block)
    end subroutine number_cells
    extrinsic('C', 'LOCAL') subroutine mark(a, target)
      integer, map_to('INT'), pass_by('*') :: a(7)
      integer, map_to('INT') :: target
!hpf$ distribute a(cyclic)
    end subroutine mark
  end interface
  integer :: a(5, 3), b(0:6), i
!hpf$ distribute a(block, *)
!hpf$ distribute b(cyclic)
  call number_cells(a)
  print '(5i5)', a
  b = 0
  call mark(b, 5)
  print '(7i2)', b - (/ (10 * mod(i, number_of_processors()) + 100 * number_of_processors(), i = 0, 6) /)
end program local_library
