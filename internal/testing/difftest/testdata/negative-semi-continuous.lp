\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Seed":1}
Maximize
 obj: 7 x0
Subject To
Bounds
 x0 = -2
Semi-continuous
 x0
End
