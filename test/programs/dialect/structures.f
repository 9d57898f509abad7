C     The output is that of gfortran -fdec-structure -fcray-pointer,
C     with a RECORD statement for each structure. The first three lines
C     are worked out by hand: beside a UNION, gfortran drops initial
C     values, and does not see that the sides of an assignment overlap.
      MODULE SHAPES
      STRUCTURE /POINT/
        REAL X /1.5/, Y
      END STRUCTURE
      INTERFACE OPERATOR (.PLUS.)
        MODULE PROCEDURE ADD
      END INTERFACE
      CONTAINS
      FUNCTION ADD(A, B)
      INTENT (IN) A, B
      ADD = A + 10 * B
      END FUNCTION
      END
      PROGRAM RECS
      USE SHAPES
      STRUCTURE /ITEM/
        INTEGER*2 TAG /3/
        CHARACTER*2 %FILL
        STRUCTURE /DATE/ MADE, SOLD(2)
          INTEGER DAY, YEAR /1990/
        END STRUCTURE
        STRUCTURE LIMITS
          INTEGER LT(3) /2*4, 5/
        END STRUCTURE
        UNION
          MAP
            INTEGER WORD(4)
          END MAP
          MAP
            INTEGER*2 HALF(2)
            INTEGER REST(3)
          END MAP
          MAP
            REAL R
            UNION
              MAP
                CHARACTER*4 TEXT
              END MAP
              MAP
                RECORD /POINT/ AT
              END MAP
            END UNION
          END MAP
        END UNION
        LOGICAL OK
      END STRUCTURE
      STRUCTURE /CELL/
        UNION
          MAP
            INTEGER I
          END MAP
          MAP
            REAL R
          END MAP
        END UNION
      END STRUCTURE
      STRUCTURE /LINK/
        INTEGER*8 NEXT
        INTEGER V
      END STRUCTURE
      RECORD /ITEM/ ITEM, MANY(3), /CELL/ C, ROW(200), KEPT, FAR(8)
      RECORD /POINT/ P
      RECORD /LINK/ NODE, FIRST
      POINTER (PN, NODE), (PI, IV)
      INTEGER*8 HEAD
      COMMON /SHARED/ KEPT
!HPF$ DISTRIBUTE FAR(BLOCK)
      DATA P.Y /2.5/
      PRINT '(7I5)', ITEM.TAG, ITEM.SOLD(2).YEAR, ITEM.LIMITS.LT,
     &  SIZEOF(ITEM)
      PRINT '(2F6.1)', P.X.PLUS.P.Y, ITEM.AT.X
      C.R = 1
      ITEM.WORD = (/ 1, 2, 3, 4 /)
      ITEM.REST = ITEM.WORD(1:3)
      PRINT '(4I3)', ITEM.WORD
      DO 10 I = 1, 3
   10 ITEM.REST(I) = ITEM.WORD(I) * 2
      PRINT '(4I3)', ITEM.WORD
      ITEM.TEXT = 'ABCD'
      ITEM.AT.Y = 2
      ITEM.OK = .TRUE.
      MANY = ITEM
      MANY(2).REST(1) = MANY(2).REST(1) + 1
      MANY(3).TEXT(2:3) = '--'
      PRINT '(3A5,Z9)', MANY.TEXT, MANY(1).WORD(3)
      IF (ITEM.OK.AND.ITEM.TAG.EQ.3.AND..NOT.MANY(1).AT.Y.LT.2.)
     &  PRINT '(A)', ITEM%TEXT
      S = 0
      DO 20 I = 1, 200
        C.I = C.I + 1024
        S = S + C.R
        ROW(I).R = I
   20 ROW(I).I = ROW(I).I + 2**23
      PRINT '(F9.3,F8.0)', S, SUM(ROW.R)
      KEPT.R = 2
      CALL TWICE(KEPT)
      CALL PEEK
      DO 30 I = 1, 8
   30 FAR(I).R = I
      DO 40 I = 1, 8
   40 FAR(I).I = FAR(I).I + 2**23
      C = FAR(7)
      PRINT '(9F5.0)', (FAR(I).R, I = 1, 8), C.R
      HEAD = 0
      DO 50 I = 1, 4
        PN = MALLOC(SIZEOF(NODE))
        NODE.V = I * I
        NODE.NEXT = HEAD
   50 HEAD = PN
      FIRST.NEXT = HEAD
      PI = LOC(FIRST.V)
      IV = 100
      PN = LOC(FIRST)
      N = 0
      DO WHILE (PN .NE. 0)
        N = N + NODE.V
        PN = NODE.NEXT
      END DO
      PRINT '(I4)', N
      END
      SUBROUTINE TWICE(C)
      STRUCTURE /CELL/
        UNION
          MAP
            INTEGER I
          END MAP
          MAP
            REAL R
          END MAP
        END UNION
      END STRUCTURE
      RECORD /CELL/ C
      C.I = C.I + 2**23
      END
      SUBROUTINE PEEK
      COMMON /SHARED/ X
      PRINT '(F5.1)', X
      END
