Minimize
 x
Subject To
 low: x >= 2
 high: x <= 1
End
