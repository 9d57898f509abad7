      program solver
      open (10, file='mesh.dat')
      do i = 1, 3
        read (10, '(i2)') n
      end do
      end
