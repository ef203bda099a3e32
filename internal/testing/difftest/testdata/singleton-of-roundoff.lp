\ hunt 1 {"Status":"optimal","Objective":-1,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Maximize
 obj: 0 x0 - x1
Subject To
 r0: 3 x0 + x1 >= 1
 r1: - 1000 x0 - 0.002 x1 >= -0.002
Bounds
 -1 <= x0 <= 0
 0 <= x1 <= 4
Generals
 x0
End
