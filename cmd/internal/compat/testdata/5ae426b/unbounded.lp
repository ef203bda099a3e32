Maximize
 x
Subject To
 low: x >= 2
End
