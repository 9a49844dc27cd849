   Test matrix                                                             KEY     
% c

                3             1             1             1
% c

   IUA                        4             4             7             0
% c

   (80I1)          (4I1)           (40I2)              
% c

   13568
% c

   1324
% c

   124
% c

    2 530-7-1 412
% c

