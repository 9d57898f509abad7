! Each collective, type and operator, from fixed form. The output is that of TALK under Open MPI.
! oracle: none
! np: 3
      PROGRAM COLL
      INTERFACE
        EXTRINSIC(HPF_LOCAL) SUBROUTINE TALK()
        END SUBROUTINE
      END INTERFACE
      CALL TALK()
      END

      EXTRINSIC(HPF_LOCAL) SUBROUTINE TALK()
      IMPLICIT NONE
      INCLUDE 'mpif.h'
      INTEGER W, ME, IERR, K, OPS(7), R(7), ALL(6), PART(2), SWAP(3)
      INTEGER, PARAMETER :: LONG = 200000
      REAL BIG(LONG)
      LOGICAL L(3)
      DOUBLE PRECISION PAIR(2), BEST(2), WORST(2)
      COMPLEX*16 Z, ZZ
      CHARACTER*3 NAMES(2)
      DATA OPS / MPI_SUM, MPI_PROD, MPI_MAX, MPI_MIN, MPI_BAND,
     &           MPI_BOR, MPI_BXOR /
      W = MPI_COMM_WORLD
      CALL MPI_COMM_RANK(W, ME, IERR)
      DO 10 K = 1, 7
        CALL MPI_ALLREDUCE(5 + 2*ME, R(K), 1, MPI_INTEGER, OPS(K), W,
     &                     IERR)
   10 CONTINUE
      CALL MPI_ALLREDUCE(ME.GT.0, L(1), 1, MPI_LOGICAL, MPI_LAND,W,IERR)
      CALL MPI_ALLREDUCE(ME.GT.0, L(2), 1, MPI_LOGICAL, MPI_LOR, W,IERR)
      CALL MPI_ALLREDUCE(ME.GT.0, L(3), 1, MPI_LOGICAL, MPI_LXOR,W,IERR)
      IF (ME .EQ. 0) PRINT '(7I5, 3L2)', R, L

      PAIR(1) = MIN(ME, 1)
      PAIR(2) = 10 - ME
      CALL MPI_REDUCE(PAIR, BEST, 1, MPI_2DOUBLE_PRECISION, MPI_MAXLOC,
     &                0, W, IERR)
      CALL MPI_REDUCE(PAIR, WORST, 1, MPI_2DOUBLE_PRECISION, MPI_MINLOC,
     &                0, W, IERR)
      Z = DCMPLX(ME + 1, 1)
      CALL MPI_REDUCE(Z, ZZ, 1, MPI_DOUBLE_COMPLEX, MPI_PROD, 0, W,IERR)
      IF (ME .EQ. 0) PRINT '(6F6.1)', BEST, WORST, ZZ

      NAMES = '---'
      IF (ME .EQ. 2) NAMES = (/ 'one', 'two' /)
      CALL MPI_BCAST(NAMES, 5, MPI_CHARACTER, 2, W, IERR)
      BIG = ME
      CALL MPI_BCAST(BIG(2), LONG - 1, MPI_REAL, 1, W, IERR)
      CALL MPI_ALLREDUCE(MPI_IN_PLACE, BIG, LONG, MPI_REAL, MPI_SUM, W,
     &                   IERR)
      IF (ME .EQ. 0) PRINT '(2A4, F9.0)', NAMES, SUM(BIG)

      ALL = (/ (K * K * ME, K = 1, 6) /)
      CALL MPI_SCATTER(ALL, 2, MPI_INTEGER, PART, 2, MPI_INTEGER, 1, W,
     &                 IERR)
      CALL MPI_GATHER(PART + ME, 2, MPI_INTEGER, ALL, 2, MPI_INTEGER, 0,
     &                W, IERR)
      IF (ME .EQ. 0) PRINT '(6I4)', ALL
      CALL MPI_ALLTOALL((/ (10*ME + K, K = 1, 3) /), 1, MPI_INTEGER,
     &                  SWAP, 1, MPI_INTEGER, W, IERR)
      CALL MPI_ALLGATHER(SWAP(2), 2, MPI_INTEGER, ALL, 2, MPI_INTEGER,
     &                   W, IERR)
      IF (ME .EQ. 0) PRINT '(6I4)', ALL
      END
