module control
  integer :: calls = 0
contains
  subroutine speak()
    calls = calls + 1
    print '(a, i0)', 'call ', calls
    write (0, '(a, i0)') 'note ', calls
  end subroutine speak

  ! It never ends for a positive number.
  subroutine spin(options)
    real, intent(inout) :: options
    print *, 'spinning'
    do while (options > 0)
      options = sqrt(options)
    end do
  end subroutine spin
end module control
