      SUBROUTINE LOCAL1(LB1, UB1, LB2, UB2, X, DESCRX)
      INTEGER UB1, UB2, DESCRX(*)
      DOUBLE PRECISION X(LB1:UB1, LB2:UB2)
      CALL F77_GLOBAL_SIZE(NX, DESCRX, 1)
      DO 10 J = LB2, UB2
      DO 10 I = LB1, UB1
   10 X(I,J) = I + (J-1)*NX
      END

      SUBROUTINE LOCAL2(N, X, R)
      DOUBLE PRECISION X(N), R
      R = 0
      DO 10 I = 1, N
   10 R = R + X(I)
      END

      SUBROUTINE LOCAL3(LB1, UB1, LE1, UE1, LB2, UB2, LE2, UE2, X, DESC)
      INTEGER UB1, UE1, UB2, UE2, DESC
      DOUBLE PRECISION X(LE1:UE1, LE2:UE2)
      CALL F77_GLOBAL_SIZE(NX, DESC, 1)
      DO 10 J = LB2, UB2
      DO 10 I = LB1, UB1
   10 X(I,J) = I + (J-1)*NX
      END

      SUBROUTINE ASK(IH)
      CALL F77_MY_PROCESSOR(ME)
      IF (ME .EQ. 1) CALL REPORT(IH)
      END

C     Processor 1 holds rows 2, 3, 6 and 7 of columns 1 and 2.
      SUBROUTINE REPORT(IH)
      INTEGER K(12), M(2), N(2)
      CHARACTER*10 WORDS(2)
      LOGICAL YES, DYN
      CALL F77_GLOBAL_SHAPE(K, IH)
      CALL F77_SHAPE(K(3), IH)
      CALL F77_GLOBAL_SIZE(K(5), IH, -1)
      CALL F77_SIZE(K(6), IH, -1)
      CALL F77_SIZE(K(7), IH, 1)
      PRINT 1, 'sizes', (K(I), I = 1, 7)
      CALL F77_LOCAL_BLKCNT(K, IH, -1, -1)
      CALL F77_LOCAL_BLKCNT(K(3), IH, 1, 0)
      CALL F77_LOCAL_LINDEX(K(4), IH, 1, -1)
      CALL F77_LOCAL_UINDEX(K(6), IH, 1, 0)
      PRINT 1, 'blocks', (K(I), I = 1, 8)
      CALL F77_PHYSICAL_TO_ABSTRACT(IH, 2, K(2))
      CALL F77_ABSTRACT_TO_PHYSICAL(IH, K(2), K(1))
      PRINT 1, 'processors', (K(I), I = 1, 3)
      M(1) = 3
      M(2) = 2
      CALL F77_LOCAL_TO_GLOBAL(IH, M, N)
      CALL F77_GLOBAL_TO_LOCAL(IH, N, K, YES, K(3), K(4))
      PRINT 1, 'indices', N, (K(I), I = 1, 4), MERGE(1, 0, YES)
      CALL F77_SUBGRID_INFO(IH, I1, I2, 2, L, IU, IS, LE, IE, IA)
      PRINT 1, 'columns', I1, I2, L, IU, IS, LE, IE, IA
      CALL F77_SUBGRID_INFO(IH, I1, I2, -1, K, K(3), K(5), M, N, K(7))
      PRINT 1, 'both', I1, I2
      CALL F77_GLOBAL_ALIGNMENT(IH, K, K(3), K(5), K(7), YES, DYN, NC)
      PRINT 1, 'alignment', (K(I), I = 1, 8), NC, MERGE(1, 0, YES)
      CALL F77_GLOBAL_DISTRIBUTION(IH, WORDS, K, K(3), K(4))
      PRINT 1, WORDS(1) // WORDS(2), (K(I), I = 1, 5)
      CALL F77_GLOBAL_TEMPLATE(IH, K, K(2), K(4), WORDS, K(6), NA, DYN)
      PRINT 1, WORDS(1) // WORDS(2), (K(I), I = 1, 7)
    1 FORMAT (A, 12I3)
      END
