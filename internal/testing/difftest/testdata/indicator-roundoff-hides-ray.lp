\ hunt 1 {"Status":"unbounded","Objective":0,"Unit":1,"Off":null,"Setting":"","Seed":1,"Threads":1,"Lazy":3}
Minimize
 obj: 0 x0 + 0 x1 + x2
Subject To
 r0: x1 = 0 -> x2 >= 2
 r1: x1 = 1 -> 1.4 x0 - 2.0999999999999996 x1 <= -0.7
Bounds
 x2 free
Binaries
 x0 x1
End
