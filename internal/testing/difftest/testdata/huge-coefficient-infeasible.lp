\ hunt 1 {"Status":"infeasible","Objective":0,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 x0 - 7 x1
Subject To
 r0: - 1000000000 x0 <= -2
 r1: - 2 x0 >= -1
Binaries
 x0
End
