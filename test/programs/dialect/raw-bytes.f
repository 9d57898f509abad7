C     Text in LOGICAL variables, and REALs in the wrong byte order.
C     The output is that of gfortran, but for the Hollerith data, which
C     gfortran makes true or false and older compilers kept.
      PROGRAM RAW
      LOGICAL*1 CARD(8), BACK(8), BLANK, C
      LOGICAL NAME(2), HELD
      CHARACTER*8 LINE
      REAL A(2000), B(2000)
      DATA BLANK /1H /, NAME /4HABCD, 4HEFGH/
      LINE = 'to do it'
      READ (LINE, '(8A1)') CARD
      BACK = CARD(8:1:-1)
      N = 0
      DO 10 I = 1, 8
   10 IF (CARD(I) .EQV. BLANK) N = N + 1
      CALL PUT(CARD(2), BACK(1))
      READ (LINE, '(3X,A1)') C
      CARD(8) = C
      HELD = NAME(2)
      NAME(2) = NAME(1)
      NAME(1) = HELD
      PRINT '(8A1,I2,1X,8A1,1X,A1,3A5)', BACK, N, CARD, C, NAME, HELD
      K = 77
      HELD = TRANSFER(K, HELD)
      PRINT '(2I4)', TRANSFER(HELD, K), TRANSFER(TRANSFER(19,.TRUE.),1)
      DO 20 I = 1, 2000
   20 A(I) = SQRT(REAL(I))
      DO 30 I = 1, 2000
   30 B(I) = TURNED(A(I))
      DO 40 I = 1, 2000
   40 CALL SHIFTS(B(I))
      PRINT '(I4)', COUNT(A .NE. B)
      CALL MOULDS(B, 2000)
      CALL MOULDS(B, 2000)
      PRINT '(I4)', COUNT(A .NE. B)
      END
      SUBROUTINE PUT(FROM, TO)
      LOGICAL*1 FROM, TO
      TO = FROM
      END
      FUNCTION TURNED(X)
      INTEGER*1 P(4), Q(4)
      EQUIVALENCE (U, P), (V, Q)
      U = X
      Q = P(4:1:-1)
      TURNED = V
      END
      SUBROUTINE SHIFTS(X)
      EQUIVALENCE (U, I)
      U = X
      J = 0
      CALL MVBITS(I, 24, 8, J, 0)
      CALL MVBITS(I, 16, 8, J, 8)
      CALL MVBITS(I, 8, 8, J, 16)
      CALL MVBITS(I, 0, 8, J, 24)
      I = J
      X = U
      END
      SUBROUTINE MOULDS(X, N)
      REAL X(N)
      INTEGER*1 P(4)
      DO 10 I = 1, N
        T = X(I)
        P = TRANSFER(T, P)
   10 X(I) = TRANSFER(P(4:1:-1), T)
      END
