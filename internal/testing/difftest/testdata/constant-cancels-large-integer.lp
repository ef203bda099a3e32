\ hunt 1 {"Status":"optimal","Objective":2,"Unit":1,"Off":["dual-fixing"],"Setting":"","Seed":1,"Threads":1}
Maximize
 obj: 2 x0 - 4294967296
Subject To
Bounds
 2147483648 <= x0 <= 2147483649
Generals
 x0
End
