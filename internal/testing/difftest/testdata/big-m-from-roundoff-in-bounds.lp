\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":["doubleton-equations","free-substitution"],"Setting":"","Seed":1,"Threads":1}
Maximize
 obj: 0 x0 + 0 x1 + 0 x2 + 0 x3
Subject To
 r0: - x1 + 0.48999999999999994 x3 >= 14
 r1: x0 + 0.06999999999999999 x3 = 2
 r2: - 9 x1 + 3 x2 + 0.20999999999999996 x3 = 6
Bounds
 0 <= x0 <= 4
 0 <= x1 <= 3
 x2 >= -5
 -inf <= x3 <= 57.142857142857146
SOS
 set1: S1:: x3:1 x1:2 x2:3 x0:4
End
