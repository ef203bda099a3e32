\ hunt 1 {"Status":"optimal","Objective":20,"Unit":1,"Off":["presolve"],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 20 x0 + 0 x1
Subject To
 r0: - 1000000000 x0 <= -2
Bounds
 4 <= x1 <= 7
Binaries
 x0
End
