\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 x0 + 0 x1 + 0 x2 - 70 x3
Subject To
 r0: 100 x1 + 20 x3 <= 0
 r1: 2.0999999999999996 x0 + 2.0999999999999996 x1 - 1.4 x2 - 14 x3 >= -2.0999999999999996
 r1~2: 2.0999999999999996 x0 + 2.0999999999999996 x1 - 1.4 x2 - 14 x3 <= -1.4
 r2: - 4.8999999999999995 x0 - 2.0999999999999996 x1 - 2.0999999999999996 x2 + 42 x3 <= 3.5
Bounds
 -1 <= x1 <= 0
 -0.1 <= x3 <= 0.5
Generals
 x1
Binaries
 x0 x2
SOS
 set1: S1:: x0:1 x1:2 x3:3
End
