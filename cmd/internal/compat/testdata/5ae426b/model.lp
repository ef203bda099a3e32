Maximize
 profit: 5 chairs + 4 tables[1,2] + 0.5 scrap + 2
Subject To
 wood: 6 chairs + 4 tables[1,2] + scrap <= 23
 hours: 2 chairs + 4 tables[1,2] <= 11
Bounds
 scrap <= 0.25
Generals
 chairs tables[1,2]
End
