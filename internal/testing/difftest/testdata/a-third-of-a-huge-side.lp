\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":null,"Setting":"","Seed":1,"Threads":1,"Lazy":3}
Maximize
 obj: 0 x0 + 0 x1 + 0 x2
Subject To
 r0: 0 x0 >= -1e+30
 r1: 2 x1 - 2 x2 = 2
 r2: 0 x0 >= -1e+30
 r3: - x0 + x1 + x2 <= -8589934593
 r4: - 9 x0 + 9 x1 - 3 x2 = -77309411349
Bounds
 8589934590 <= x0 <= 8589934596
 0 <= x2 <= 5
Generals
 x0
End
