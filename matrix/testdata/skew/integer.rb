Test matrix                                                             KEY     
             3             1             1             1
iza                        3             3             2             0
(40I2)          (40I2)          (40I2)              
 1 2 3 3
 3 3
 2-5
