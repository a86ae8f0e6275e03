belief network "garden"
node season {
  type : discrete [ 2 ] = { "no", "yes" };
}
node rain {
  type : discrete [ 2 ] = { "no", "yes" };
}
node hose {
  type : discrete [ 2 ] = { "no", "yes" };
}
node wet {
  type : discrete [ 2 ] = { "no", "yes" };
}
node slippery {
  type : discrete [ 2 ] = { "no", "yes" };
}
node moon {
  type : discrete [ 2 ] = { "no", "yes" };
}
probability ( season ) {
  0.4, 0.6;
}
probability ( rain | season ) {
  (0) : 0.4, 0.6;
  (1) : 0.4, 0.6;
}
probability ( hose | season ) {
  (0) : 0.4, 0.6;
  (1) : 0.4, 0.6;
}
probability ( wet | rain, hose ) {
  (0, 0) : 0.4, 0.6;
  (0, 1) : 0.4, 0.6;
  (1, 0) : 0.4, 0.6;
  (1, 1) : 0.4, 0.6;
}
probability ( slippery | wet ) {
  (0) : 0.4, 0.6;
  (1) : 0.4, 0.6;
}
probability ( moon ) {
  0.4, 0.6;
}
