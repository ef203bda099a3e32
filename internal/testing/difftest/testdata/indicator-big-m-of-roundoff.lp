\ hunt 1 {"Status":"optimal","Objective":-4,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 x0 + 0 x1 - x2 - x3
Subject To
 r0: - 100 x0 + 3 x2 <= 3
 r1: - 10000000 x1 <= -6
 r2: x0 = 1 -> - 10 x1 - 6.666666666666666 x3 >= -3.333333333333333
Bounds
 -1 <= x2 <= 5
 -3 <= x3 <= -1
Generals
 x2 x3
Binaries
 x0 x1
End
