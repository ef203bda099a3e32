=obj= 21.125
chairs 3
tables[1,2] 1
scrap 0.25
