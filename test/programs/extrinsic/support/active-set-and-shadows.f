      SUBROUTINE AROUND(U, HANDLE, V)
      INTEGER U(*), HANDLE, V(*), L(2), M(2), IS(2), LE(2), ME(2), MP(2)
      CALL F77_SUBGRID_INFO(HANDLE, I1, I2, -1, L, M, IS, LE, ME, MP)
      CALL NINE(U, V, L, M, LE, ME)
      END

      SUBROUTINE NINE(U, V, L, M, LE, ME)
      INTEGER L(2), M(2), LE(2), ME(2)
      INTEGER U(LE(1):ME(1), LE(2):ME(2)), V(L(1):M(1), L(2):M(2))
      DO 10 J = MAX(L(2), 2), MIN(M(2), 3)
      DO 10 I = MAX(L(1), 2), MIN(M(1), 3)
   10 V(I, J) = SUM(U(I - 1:I + 1, J - 1:J + 1))
      END
