      SUBROUTINE ENDS(F, TOTAL)
      EXTERNAL F
      TOTAL = F(1.0)
      TOTAL = TOTAL + F(2.0)
      END

      FUNCTION SLOPE(X)
      COMMON /USES/ N
      N = N + 1
      SLOPE = 2.0 * X
      END

      FUNCTION TALLY(X)
      DATA SUM /10.0/
      SUM = SUM + X
      TALLY = SUM
      END
