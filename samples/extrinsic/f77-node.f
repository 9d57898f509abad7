C     Rises from 1/N to 1 along the whole array.
      SUBROUTINE RAMP(FIRST, LAST, U, HANDLE)
      INTEGER FIRST, LAST, HANDLE
      REAL U(FIRST:LAST)
      CALL F77_GLOBAL_SIZE(N, HANDLE, 1)
      DO 10 I = FIRST, LAST
        U(I) = REAL(I) / N
   10 CONTINUE
      END
