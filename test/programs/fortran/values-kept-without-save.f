C Locals that old programs expect to keep, and a scalar for an array.
C The output is that of gfortran -fno-automatic.
! np: 1
! oracle: none
      PROGRAM KEPT
      EXTERNAL SLOPE
      CALL SETUP(2.5)
      PRINT *, CIRCLE(1.0), CIRCLE(2.0)
      CALL SCALED(4.0)
      CALL EULER(SLOPE)
      END
      FUNCTION CIRCLE(R)
      LOGICAL FIRST
      DATA FIRST /.TRUE./
      IF (FIRST) THEN
        FIRST = .FALSE.
        PI = 4 * ATAN(1.0)
      END IF
      CIRCLE = PI * R * R
      END
      SUBROUTINE SETUP(F)
      FACTOR = F
      RETURN
      ENTRY SCALED(X)
      PRINT *, FACTOR * X
      END
      SUBROUTINE EULER(F)
      Y = 3
      CALL F(1, Y, DY)
      PRINT *, DY
      END
      SUBROUTINE SLOPE(N, Y, DY)
      DIMENSION Y(N), DY(N)
      DY(1) = -2 * Y(1)
      END
