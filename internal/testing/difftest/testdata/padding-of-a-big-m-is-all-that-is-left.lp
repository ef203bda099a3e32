\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Maximize
 obj: 0 x0 + 8 x1
Subject To
 r0: 3 x1 <= 10002
 r1: 3 x0 - 15 x1 = 18
Bounds
 x1 free
SOS
 set1: S1:: x0:1 x1:2
End
