Test matrix                                                             KEY     
             3             1             1             1
isa                        3             3             4             0
(40I2)          (40I2)          (40I2)              
 1 3 4 5
 1 2 3 3
 4-1 7 9
