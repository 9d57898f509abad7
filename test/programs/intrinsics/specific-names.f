C     Intrinsics as arguments, vendor routines that are declared, and a
C     program's own function with a vendor's name.
      PROGRAM NAMES
      INTRINSIC SIN, DSQRT, IABS, CABS, AMOD, INDEX, NINT, DPROD
      EXTERNAL ETIME, IARGC, FLUSH
      REAL ETIME, T(2)
      DOUBLE PRECISION DFLOAT, DIMAG
      DOUBLE COMPLEX DCMPLX, W
      CALL APPLY(SIN, DSQRT, IABS, CABS, AMOD, INDEX, NINT, DPROD)
      W = DCMPLX(3D0, DFLOAT(4))
      PRINT *, ETIME(T) .GE. 0, IARGC(), DIMAG(DCONJG(W)), CDABS(W)
      CALL FLUSH(6)
      PRINT *, SECOND(), IDNINT(2.5D0), AMIN0(4, 2), MAX1(2.7, 1.)
      END

      SUBROUTINE APPLY(F, G, I, C, AM, IX, N, DP)
      DOUBLE PRECISION G, DP
      PRINT *, F(0.0), G(2.25D0), I(-3), C((3., 4.)), AM(5., 3.)
      PRINT *, IX('ABC', 'C'), N(2.5), DP(2., 3.)
      END

      FUNCTION SECOND()
      SECOND = -2
      END
