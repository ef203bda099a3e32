\ hunt 1 {"Status":"optimal","Objective":0,"Unit":1,"Off":[],"Setting":"","Seed":1,"Threads":1}
Minimize
 obj: 0 site + 0 site~2 + site~3 - site~4 - 2 aux(4) + 3
Subject To
 site: site~3 >= 0
 site~5: site~3 <= 3
 site~2: - aux(5) - aux(6) + aux(7) >= -1
 site~3: 2 aux(7) - 0.3333333333333333 aux(8) - 2.0001 aux(5) <= -0.0001
 site~4: 2 aux(7) - 0.3333333333333333 aux(8) + 4.0001 aux(6) >= 0.0001
 objective: 3 site~3 - 3 site~4 - aux(9) >= -7
 objective~2: 3 site~3 - 3 site~4 - aux(9) <= -7
 objective~3: aux(9) - aux(8) - 3.999999999999999 aux(7) - 8.881784197001252e-16 aux(4) >= 0
 objective~4: aux(9) - aux(8) - 0.0003000300000000067 aux(7) - 3.99969997 aux(4) <= 0
 objective~5: aux(8) >= 0
 objective~6: aux(8) - 12 aux(7) <= 0
Bounds
 0 <= site <= 3
 site~3 = 1
 site~4 = 2
 0 <= aux(8) <= 12
 0 <= aux(9) <= 16
Generals
 site site~4
Binaries
 site~2 aux(4) aux(5) aux(6) aux(7)
End
