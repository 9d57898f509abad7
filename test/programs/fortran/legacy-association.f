C Arguments associated by storage, Hollerith data, ENTRY, and procedures as arguments.
! np: 1
      PROGRAM LEGACY
      INTEGER IW(20), NAME(2), ONE
      REAL W(12), A(2,3)
      DOUBLE PRECISION D, DH
      COMPLEX Z(2)
      CHARACTER*6 WORD, TWICE, LIST(2)*4
      CHARACTER*3 TAG
      LOGICAL FLAG
      COMMON /C/ FIRST, SECOND, THIRD
      INTRINSIC SQRT, IABS, DCOS
      EXTERNAL TAG, OWN
      DATA NAME /4HABCD, 2HEF/, DH /8HDOUBLE  /
      DATA WORD(1:2), WORD(3:6) /'AB', 'CDEF'/
      DATA ((A(I,J), I = 1, 2), J = 1, 3, 2) /2*1.5, -2, 3/
      DATA MASK /Z'7F00'/, LIST /'ABCD', 'EFGH'/
      DO 10 I = 1, 12
   10 W(I) = 0
      CALL INTS(W(3), 2)
      CALL DOUBLS(W(5), 2)
      CALL DOUBLS(W(10), 1)
      CALL SHOW(W(3), W(5), W(10))
      Z(1) = (1, 2)
      Z(2) = (3, 4)
      PRINT *, TOTAL(Z, 4), TOTAL(A(1,3), 2), TOTAL(2.5, 1)
      FIRST = 1
      SECOND = 2
      THIRD = 3
      PRINT *, TOTAL(FIRST, 3)
      CALL INTS(ONE, 1)
      IW(1) = 4
      CALL BUMP(IW)
      CALL BUMP(IW(1), 99)
      PRINT *, ONE, IW(1), MASK
      WRITE (*, '(2A4, A8)') NAME, DH
      CALL TEXT(6HHELLO!, 2)
      K = 4HWXYZ
      WRITE (*, '(A4)') K
      CALL PAIRS(WORD, 3)
      CALL PAIRS(LIST, 4)
      CALL PAIRS(LIST(1)(2:), 2)
      PRINT *, WORD, LIST, TWICE('XY'), TAG(1)
      CALL LONGER(TAG)
      PRINT *, APPLY(SQRT, 16.0), APPLY(OWN, 3.0), IAPPLY(IABS, -3)
      CALL DAPPLY(DCOS)
      FLAG = 1
      I = .TRUE.
      PRINT *, FLAG, I
      I = 1
      CALL SAME(I, I)
      CALL VIACOM(FIRST)
      CALL START(2)
      CALL STEP(W, 3, *20)
      PRINT *, 'NOT HERE'
   20 PRINT *, W(1), W(3), AREA(2.0), ISIDES()
      END
      SUBROUTINE INTS(K, N)
      DIMENSION K(1)
      DO 10 I = 1, N
   10 K(I) = 10 * I
      END
      SUBROUTINE DOUBLS(D, N)
      DOUBLE PRECISION D(N)
      DO 10 I = 1, N
   10 D(I) = I / 3D0
      END
      SUBROUTINE SHOW(K, D, E)
      DOUBLE PRECISION D(2), E
      DIMENSION K(2)
      PRINT *, K, D, E
      END
      FUNCTION TOTAL(V, N)
      DIMENSION V(*)
      TOTAL = 0
      DO 10 I = 1, N
   10 TOTAL = TOTAL + V(I)
      END
      SUBROUTINE BUMP(I)
      I = I + 1
      END
      SUBROUTINE TEXT(K, N)
      DIMENSION K(N)
      WRITE (*, '(A4, A2)') K
      END
      SUBROUTINE PAIRS(C, N)
      CHARACTER*2 C(N)
      PRINT *, (C(I), '|', I = 1, N)
      C(N)(1:1) = '*'
      END
      CHARACTER*(*) FUNCTION TWICE(S)
      CHARACTER*(*) S
      TWICE = S // S
      TWICE(LEN(TWICE):) = '.'
      END
      CHARACTER*(*) FUNCTION TAG(I)
      TAG = 'ABCDEFGH'(I:)
      END
      SUBROUTINE LONGER(F)
      CHARACTER*5 F
      PRINT *, F(2)
      END
      FUNCTION APPLY(F, X)
      APPLY = F(X)
      END
      FUNCTION IAPPLY(IFUN, I)
      IAPPLY = IFUN(I)
      END
      SUBROUTINE DAPPLY(F)
      DOUBLE PRECISION F
      PRINT *, F(0D0)
      END
      FUNCTION OWN(X)
      OWN = X * X
      END
      SUBROUTINE SAME(I, J)
      I = 5
      PRINT *, J
      END
      SUBROUTINE VIACOM(X)
      COMMON /C/ FIRST
      FIRST = 7
      PRINT *, X
      END
      SUBROUTINE START(M)
      DIMENSION V(N), TABLE(3)
      SAVE TABLE
      SQUARE(K) = K * K
      DO 10 I = 1, 3
   10 TABLE(I) = M * SQUARE(I)
      RETURN
      ENTRY STEP(V, N, *)
      DO 20 I = 1, N
   20 V(I) = TABLE(I) + SQUARE(N)
      RETURN 1
      END
      FUNCTION AREA(X)
      AREA = X * X
      RETURN
      ENTRY ISIDES()
      ISIDES = 4
      END
      BLOCK DATA
      COMMON /UNUSED/ U
      DATA U /1/
      END
