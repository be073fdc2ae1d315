[Version] 2.0
# kHz Y DB R 50
[Number of Ports] 4
[Number of Frequencies] 1
[Reference] 50 50
75 75
[Matrix Format] Lower
[Mixed-Mode Order] D1,2 C1,2 S3 S4
[Begin Information]
[End Information]
[Network Data]
1 -20 0
-40 0 -20 0
-40 0 -40 0 -20 0
-40 0 -40 0 -40 0 -20 0
[Noise Data]
[End]
