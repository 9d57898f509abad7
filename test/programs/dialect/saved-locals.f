C     The output is that of gfortran -fno-automatic -fdec-static.
! flags: -Msave
! at-most: messages 40
      PROGRAM KEPT
      REAL A(400)
!HPF$ DISTRIBUTE A(BLOCK)
      DO 10 I = 1, 3
        CALL JUMPS(I)
        CALL PASSED(I)
        CALL LOOPS(2 - I)
        CALL HOST(I)
        CALL OTHERS(I)
   10 CONTINUE
C     No local of SMOOTH need be static, so this loop is split.
      A = 1
      DO 20 I = 1, 400
   20 A(I) = SMOOTH(A(I), I)
      PRINT '(F9.1)', SUM(A)
      END
      FUNCTION SMOOTH(X, K)
      REAL W(3)
      CALL HALF(X, T)
      IF (K .GT. 200) GO TO 10
      U = T
      GO TO 20
   10 U = -T
   20 DO 30 J = 1, 3
        V = U + J
   30 W(J) = V
      SMOOTH = W(1) + V
      END
      SUBROUTINE HALF(X, H)
      H = X / 2
      END
      SUBROUTINE JUMPS(I)
      CHARACTER*4 S
      IF (I - 1) 10, 10, 20
   10 N = 0
      S = '....'
   20 N = N + I
      S(I:I) = '*'
      PRINT '(I3,A5)', N, S
      END
      SUBROUTINE PASSED(I)
      CALL MAYBE(I, N)
      PRINT '(I3)', N
      END
      SUBROUTINE MAYBE(I, N)
      IF (I .EQ. 1) N = 42
      END
      SUBROUTINE LOOPS(N)
      DO 10 J = 1, N
   10 LAST = 7 * J
      PRINT '(I3)', LAST
      END
      SUBROUTINE HOST(I)
      IF (I .EQ. 1) M = 5
      CALL INNER
      CONTAINS
      SUBROUTINE INNER
      M = M + 1
      PRINT '(I3)', M
      END SUBROUTINE
      END
      SUBROUTINE OTHERS(I)
      TYPE PAIR
        INTEGER :: A = 0, B = 0
      END TYPE
      TYPE (PAIR) P
      INTEGER, ALLOCATABLE :: W(:)
      INTEGER SPREAD(8)
!HPF$ DISTRIBUTE SPREAD(BLOCK)
      AUTOMATIC M
      STATIC N
      IF (.NOT. ALLOCATED(W)) THEN
        ALLOCATE (W(2))
        W = 0
        SPREAD = 0
        N = 0
      END IF
      M = I
      N = N + M
      W = W + I
      P%A = P%A + I
      SPREAD = SPREAD + I
      PRINT '(5I3)', N, W, P%A, SUM(SPREAD)
      END
