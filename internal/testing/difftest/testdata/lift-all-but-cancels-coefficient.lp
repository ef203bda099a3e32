\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":null,"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 x0 - 6 x1
Subject To
 r0: - x0 + 1e-07 x1 <= -3e-07
Bounds
 -3 <= x1 <= 3
Generals
 x1
Binaries
 x0
SOS
 set1: S1:: x1:1 x0:2
End
