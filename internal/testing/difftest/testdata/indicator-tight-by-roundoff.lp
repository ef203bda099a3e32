\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 x0 + 0 x1
Subject To
 r0: x0 + x1 >= 4
 r1: x1 = 1 -> 0.02 x0 + 0.04 x1 >= 0.1
Bounds
 x0 = 3
Generals
 x0
Binaries
 x1
End
