C     Assigned formats, formats in arrays, and the editing of Fortran 66 data.
! np: 1
      INTEGER FORM(3), WORDS(2)
      CHARACTER*4 PARTS(3)
      LOGICAL*1 CARD(4)
      DATA FORM /4H(1X,, 4H2A4,, 4HI3) /, WORDS /4HHOLL, 4HERIT/
      DATA PARTS /'(1P,', 'E10.', '2)'/
      ASSIGN 10 TO LABEL
      DO 30 I = 1, 2
         WRITE (6, LABEL) I, 0.125 * I
   30    ASSIGN 20 TO LABEL
   10 FORMAT (5H ONE=I2F5.2)
   20 FORMAT (1X, 'TWO', T2, 1Ht, TR3, SP, I2, SS, -1PF6.3, :, 'NOT')
      WRITE (6, FORM) WORDS, 7
      PRINT PARTS, 1234.5
      READ (5, 40) WORDS, X, Y, K
   40 FORMAT (A2, A6, F4.2, BZ, 1P, F4.0, Z2)
      PRINT '(2A4, 2F8.2, I4, $)', WORDS, X, Y, K
      PRINT '(1X, 4F4.1)', (Z, Z = 0.5, 2.0, 0.5)
      READ (5, 50) (CARD(I), I = 1, 3), CARD(4)
      PRINT 50, CARD(3), CARD(2), CARD(1), CARD(4)
   50 FORMAT (3A1, L2)
      END
