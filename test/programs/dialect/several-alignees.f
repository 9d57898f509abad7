c One directive aligns a table with every element of the template that its fellow lies on.
      program fellows
      integer cells(10), table(3)
chpf$ template t(10)
chpf$ align cells(i), table(*) with t(i)
chpf$ distribute t(block)
      do 10 i = 1, 3
   10 table(i) = 7 * i
      do 20 i = 1, 10
   20 cells(i) = table(mod(i, 3) + 1) + i
      print '(10i4)', cells
      end
