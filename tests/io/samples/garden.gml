Creator "a [test]"
graph [
  directed 1
  node [ id 1 label "season" ]
  node [ id 2 label "rain" ]
  node [ id 3 label "hose" ]
  node [ id 4 label "wet" ]
  node [ id 5 label "slippery" ]
  node [ id 6 label "moon" ]
  edge [ source 1 target 2 ]
  edge [ source 1 target 3 ]
  edge [ source 2 target 4 ]
  edge [ source 3 target 4 ]
  edge [ source 4 target 5 ]
]
