C     The output is that of gfortran -fcray-pointer.
      PROGRAM CRAY
      REAL WORK(20), U(4), V(2,3), X, Y, B(1)
      DOUBLE PRECISION D(10), GRID(0:2,*)
      INTEGER BITS, K(3)
      CHARACTER*8 WORD, PIECE*3, LETTER(8)*1
      POINTER (PU, U), (PV, V), (PY, Y), (PY, BITS), (PB, B)
      POINTER (PG, GRID), (PP, PIECE), (PP, LETTER)
      COMMON /POOL/ PG, K
      REAL A(12)
!HPF$ DISTRIBUTE A(BLOCK)
      DO 10 I = 1, 20
   10 WORK(I) = I
C     Overlapping pointees carry a recurrence.
      PU = LOC(WORK(2))
      PB = LOC(WORK)
      DO 20 I = 1, 4
   20 U(I) = B(I) * 2
      PRINT '(6F6.1)', WORK(1:6)
      PV = PB + 8
      V(2,:) = WORK(13:15)
      U(3:4) = V(2,2:3)
      PRINT '(8F6.1,3I3)', WORK(1:8), SHAPE(V), LOC(V) - LOC(WORK)
C     A pointer that moves, and a scalar under two types.
      PY = LOC(WORK(11))
      DO WHILE (Y .LT. 14)
        Y = -Y
        PY = PY + 4
      END DO
      PRINT '(5F6.1)', WORK(11:15)
      X = 1
      PY = LOC(X)
      DO 30 I = 1, 3
        BITS = BITS + 2**23
   30 X = X + 1
      PRINT '(F6.1,Z9)', X, BITS
      WORD = 'pointers'
      PP = LOC(WORD(3:))
      PIECE = 'INT'
      LETTER(5) = '*'
      PRINT '(A)', WORD
C     Memory from MALLOC, which other units reach through COMMON.
      CALL MAKE(4)
      S = 0
      DO 40 I = 1, 3
        GRID(1,2) = I
        CALL DOUBLE(4)
   40 S = S + GRID(1,2)
      PRINT '(F6.1,/,(3F6.1))', S, GRID(:,1:4)
      CALL SHOW(%VAL(PG + 8), %REF(3))
      CALL FREE(PG)
C     The address of a dummy, and one that runs on through COMMON.
      D = 1
      CALL AIM(D(2))
      DO 50 I = 1, 2
        D(2) = D(2) + 1
   50 CALL DOUBLE(1)
      CALL SHOW(%VAL(LOC(D)), 5)
      PY = LOC(PG) + 12
      K = 0
      BITS = 7
      PRINT '(3I3)', K
C     Beside a mapped array.
      PB = MALLOC(48)
      DO 60 I = 1, 12
   60 A(I) = I * I
      DO 70 I = 1, 12
   70 B(I) = A(13-I)
      DO 80 I = 1, 12
   80 A(I) = A(I) + B(I)
      PRINT '(12F6.0)', A
      PU = 0
      CALL MAYBE(U, .FALSE.)
      CALL DOWN(LOC(WORK(16)), 3)
      PRINT '(4F6.1)', WORK(16:19)
      END
      SUBROUTINE MAKE(N)
      DOUBLE PRECISION G(3,N)
      POINTER (P, G)
      COMMON /POOL/ P, K(3)
      P = MALLOC(24*N)
      G = RESHAPE((/ (I, I = 1, 3*N) /), (/ 3, N /))
      END
      SUBROUTINE DOUBLE(N)
      DOUBLE PRECISION G
      POINTER (P, G(1))
      COMMON /POOL/ P, K(3)
      DO 10 I = 1, 3*N
   10 G(I) = 2 * G(I)
      END
      SUBROUTINE AIM(X)
      DOUBLE PRECISION X(*)
      INTEGER*8 P
      COMMON /POOL/ P, K(3)
      P = LOC(X)
      END
      SUBROUTINE SHOW(X, N)
      DOUBLE PRECISION X(N)
      PRINT '(5F6.1)', X
      END
      SUBROUTINE MAYBE(X, WANTED)
      LOGICAL WANTED
      REAL X(4)
      IF (WANTED) X(1) = 0
      END
      RECURSIVE SUBROUTINE DOWN(P, N)
      POINTER (P, X)
      X = N
      IF (N .GT. 0) CALL DOWN(P + 4, N - 1)
      X = X + 0.5
      END
