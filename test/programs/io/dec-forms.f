C     DEC's and Cray's forms, which gfortran lacks. The output is worked
C     out from their definitions.
      PROGRAM FORMS
      INTEGER K(3), W(3), WORDS(4), M(4)
CHPF$ DISTRIBUTE M(BLOCK)
      CHARACTER*12 TEXT, LINES(2)*4, CC*8
      DOUBLE PRECISION D
      LOGICAL THERE
      DATA K /5, 60, 700/, W /2, 4, 6/
C     An expression is evaluated whenever its descriptor is met.
      WRITE (6,10) (K(I), I = 1, 3)
   10 FORMAT (3I<W(I)>)
      TEXT = '2 7 8 9'
      READ (TEXT,20) N, (K(I), I = 1, N), L
   20 FORMAT (I1, <N>I2, I2)
      WRITE (6,'(<N + 1>I3, <N-2>(I9), <N>X, F<3*N>.<N>)') K, REAL(L)
      M = 3
      ASSIGN 30 TO LABEL
      WRITE (6,LABEL) 1.5, 2
   30 FORMAT (-<N-1>P, F<M(4)+2>.2, T<MAX(N,8)>, I1)
      N = -1
      WRITE (TEXT,20,IOSTAT=IOS) 1, 2
      PRINT '(I5)', IOS
C     Parentheses round items.
      TEXT = '1 2 3 4'
      READ (TEXT,*) (I1, (I2), (K(I), I = 1, 2))
      WRITE (6,'(9I2)') (I1, I2), ((I, K(I)), I = 1, 2), ((K(I), I=1,2))
      WRITE (6,'(2F4.1)') (1.0, -2.0)
C     Buffers of every type, and of several records.
      WORDS = 0
      ENCODE (6, 40, WORDS(2)) 12, 345
   40 FORMAT (I6)
      DECODE (12, '(2I6)', WORDS(2)) I1, I2
      WRITE (6,'(I2,3A4,2I4)') WORDS, I1, I2
      ENCODE (8, '(F8.2)', D) 2.5
      DECODE (8, '(F8.0)', D) X
      TEXT = '############'
      ENCODE (3, '(I2)', TEXT) 1, 2
      ENCODE (8, '(A)', LINES) 'abcdef'
      WRITE (6,'(A8,F4.1,1X,4A)') D, X, TEXT, LINES, '|'
      DECODE (4, '(I4)', LINES(1), ERR=50) I1
      PRINT '(A)', 'not reached'
   50 CALL FILL(WORDS, 5)
      WRITE (6,'(2A4)') WORDS(2), WORDS(3)
C     Specifiers of OPEN.
      OPEN (9, NAME='t.txt', TYPE='NEW', CARRIAGECONTROL='NONE',
     &  BLOCKSIZE=512, BUFFERCOUNT=2, SHARED, ORGANIZATION='SEQUENTIAL')
      WRITE (9,'(I2)') 1, 2
      INQUIRE (9, CARRIAGECONTROL=CC)
      CLOSE (9, DISP='SAVE')
      OPEN (9, FILE='t.txt', READONLY, DISPOSE='DELETE',
     &  RECORDTYPE='STREAM_LF')
      READ (9,'(A)') TEXT
      CLOSE (9)
      INQUIRE (FILE='t.txt', EXIST=THERE)
      OPEN (9, STATUS='SCRATCH', ACCESS='DIRECT', RECL=4, MAXREC=2,
     &  RECORDTYPE='FIXED')
      WRITE (9, REC=3, IOSTAT=IOS) 1
      WRITE (6,'(2A,2L2)') CC, TEXT(1:5), THERE, IOS .GT. 0
C     The seed becomes 69069 times itself plus 1, modulo 2**32.
      ISEED = 12345
      DO 60 I = 1, 2
      X = RAN(ISEED)
   60 WRITE (6,'(I12,F9.6)') ISEED, X
      CALL RANGET(ISEED)
      X = RANF()
      CALL RANSET(ISEED)
      WRITE (6,'(2L2)') X .EQ. RANF(), X .GT. 0 .AND. X .LT. 1
      WRITE (6,'(F4.1,4I2)') CVMGT(1, 2.5, N .GT. 0), CVMGP(1, 2, N),
     &  CVMGM(1, 2, X), CVMGZ(1, 2, 0), CVMGN(1, 2, N)
C     The program's own procedures come first.
      CALL LINK(N)
      WRITE (6,'(2I3)') N, LONG(2)
      END

      SUBROUTINE FILL(BUFFER, N)
      INTEGER BUFFER(*)
      ENCODE (N, '(I<N>)', BUFFER(2)) 77
      END

      SUBROUTINE LINK(N)
      N = 8
      END

      FUNCTION LONG(N)
      LONG = 10 * N
      END
