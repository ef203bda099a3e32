\ hunt 1 {"Status":"optimal","Objective":-17000000034,"Unit":1,"Off":null,"Setting":"","Seed":1,"Threads":1,"Lazy":2}
Minimize
 obj: - 17 x0
Subject To
 r0: x0 <= 1000000002
End
