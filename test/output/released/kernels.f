C     Kernels over every kind of data, with COMMON, and an internal file.
      PROGRAM KERNLS
      COMPLEX Z(8)
      LOGICAL ODD(8)
      INTEGER*8 BIG(2, 8)
      CHARACTER*12 LINE
      COMMON /TALLY/ CALLS
      CALLS = 0
      DO 10 I = 1, 8
         Z(I) = CMPLX(I, 1) * CMPLX(0.5, -1.0)
         ODD(I) = MOD(I, 2) .EQ. 1
         BIG(2, I) = 3000000000_8 * I
   10 CONTINUE
      CALL SCALE(Z, 2, 4)
      WRITE (LINE, '(2F6.1)') Z(8)
      READ (LINE, *) X, Y
      PRINT '(3F6.1,I3,I12)', X, Y, CALLS, COUNT(ODD), BIG(2, 8)
      END
      SUBROUTINE SCALE(Z, M, N)
      COMPLEX Z(M, N)
      COMMON /TALLY/ CALLS
      DO 10 J = 1, N
         DO 10 I = 1, M
            Z(I, J) = Z(I, J) * J
            CALLS = CALLS + 1
   10 CONTINUE
      END
