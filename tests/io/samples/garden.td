c Bags 3 and 4 are equal, and bag 5 is empty
s td 6 3 6
b 1 1 2 3
b 2 2 3 4
b 3 4 5
b 4 4 5
b 5
b 6 6
1 2
2 3
3 4
4 5
5 6
