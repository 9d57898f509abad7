C     The midpoint rule for pi, in Fortran 77 with a REDUCTION.
      PROGRAM PI
      PARAMETER (N = 100000)
      DOUBLE PRECISION X(N), TOTAL, HEIGHT
CHPF$ DISTRIBUTE X(CYCLIC)
      DO 10 I = 1, N
         X(I) = (I - 0.5D0) / N
   10 CONTINUE
      TOTAL = 0
CHPF$ INDEPENDENT, NEW(HEIGHT), REDUCTION(TOTAL)
      DO 20 I = 1, N
         HEIGHT = 4 / (1 + X(I)**2)
         TOTAL = TOTAL + HEIGHT
   20 CONTINUE
      WRITE (*,30) TOTAL / N
   30 FORMAT ('pi is about', F12.8)
      END
