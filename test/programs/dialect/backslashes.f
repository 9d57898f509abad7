C     The output is that of gfortran -fbackslash, which lacks only the
C     escaped quotes of the last line.
! flags: -fbackslash
      PROGRAM ESCAPE
      CHARACTER*8 S
      INTEGER K
      S = 'a\tb\\\0\x41'
      PRINT '(8I4)', (ICHAR(S(I:I)), I = 1, 8)
      PRINT '(A,2I2)', 'one\ntwo', LEN('\n'), LEN('\q')
      WRITE (6,10) 1
   10 FORMAT ('x\ny', I2)
      PRINT '(A)', 'don\'t', "say \"so\"", '\\'
      END
