C The extended range of a DO, jumps into IF blocks, and loops with two ways in.
! np: 1
      PROGRAM JUMPS
      INTEGER*8 L
      DO 20 I = 1, 6, 2
        IF (I .EQ. 3) GO TO 100
   10   PRINT *, 'LOOP', I
   20 CONTINUE
      PRINT *, 'AFTER', I
      GO TO 110
  100 PRINT *, 'EXTENDED'
      GO TO 10
  110 K = 0
      GO TO 120
  115 IF (K .EQ. 5) THEN
        PRINT *, 'NEVER'
  120   K = K + 1
        PRINT *, 'THEN', K
      ELSE
        PRINT *, 'ELSE', K
        K = 10
      END IF
      IF (K .LT. 3) GO TO 115
      N = 0
      GO TO 140
  130 N = N + 10
  140 N = N + 1
      IF (N .LT. 30) GO TO 130
      PRINT *, N
      DO 200 M = 0, 1
        N = 0
        IF (M .EQ. 1) GO TO 160
  150   N = N + 1
  160   N = 2 * N + 1
        IF (N - 20) 150, 170, 170
  170   PRINT *, M, N
  200 CONTINUE
      DO 260 I = -1, 1
        IF (I) 210, 220, 210
  210   PRINT *, 'NONZERO'
        GO TO 230
  220   PRINT *, 'ZERO'
  230   IF (I * 0.5) 240, 250, 260
  240   PRINT *, 'NEGATIVE'
  250   PRINT *, 'NOT POSITIVE'
  260 CONTINUE
      DO 300 L = 1, 5
        SELECT CASE (INT(L))
        CASE (1, 4)
          CYCLE
        CASE (2:3)
          IF (L .EQ. 3) GO TO 290
        CASE DEFAULT
          EXIT
        END SELECT
        PRINT *, 'TWO'
  290   PRINT *, L
  300 CONTINUE
      DO 310 X = 1, 0, -0.5
  310 PRINT *, X
      ASSIGN 330 TO NEXT
  320 GO TO NEXT
  330 PRINT *, 'ASSIGNED'
      ASSIGN 340 TO NEXT
      GO TO 320
  340 I = 1
      IF (I .EQ. 1) THEN
        CALL BUMP(I)
        IF (I .EQ. 2) PRINT *, 'CHANGED'
      END IF
      END
      SUBROUTINE BUMP(I)
      I = I + 1
      END
