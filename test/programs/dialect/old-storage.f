C     Re-entry, padding in COMMON, and a statement function's dummy.
      PROGRAM OLD
      EXTERNAL ROW
      DOUBLE PRECISION D
      CHARACTER*3 KEY, TAG*5, SHORT*1
      COMMON /GAP/ I, J(2), K
      EQUIVALENCE (J, D)
      TAG(KEY) = '<' // KEY // '>'
      SHORT = 'x'
      PRINT '(3A)', TAG(SHORT), TAG('longer'), TAG(SHORT(1:0))
      PRINT '(F8.1)', RELAY(ROW)
      D = 0
      I = 1
      K = 2
      J(1) = 3
      CALL WORDS
      END
      SUBROUTINE WORDS
      COMMON /GAP/ N(5)
      PRINT '(3I3)', N(1), N(3), N(5)
      END
      FUNCTION RELAY(F)
      EXTERNAL F
      RELAY = RULE(F)
      END
      FUNCTION RULE(F)
      REAL V(3)
      DO 10 I = 1, 3
   10 V(I) = F(REAL(I))
      RULE = V(1) + V(2) + V(3)
      END
      FUNCTION ROW(X)
      EXTERNAL CELL
      COMMON /OUTER/ XX
      XX = X
      ROW = RELAY(CELL)
      END
      FUNCTION CELL(Y)
      COMMON /OUTER/ XX
      CELL = XX * Y
      END
