net garden
{
 HEADER = { ID = garden; COMMENT = "A lawn; node x {"; };
 SCREENCOMMENT = { (1, 2, 3, 4),"two \ 
 lines"};
 SHOWAS = 3;
 node season
 {
  TYPE = CPT;
  PARENTS = ();
  DEFINITION = { NAMESTATES = (no, yes); };
 };
 node rain
 {
  TYPE = CPT;
  PARENTS = (season);
  DEFINITION = { NAMESTATES = (no, yes); };
 };
 node hose
 {
  TYPE = CPT;
  PARENTS = (season);
  DEFINITION = { NAMESTATES = (no, yes); };
 };
 node wet
 {
  TYPE = CPT;
  PARENTS = (rain, hose);
  DEFINITION = { NAMESTATES = (no, yes); };
 };
 node slippery
 {
  TYPE = CPT;
  PARENTS = (wet);
  DEFINITION = { NAMESTATES = (no, yes); };
 };
 node moon
 {
  TYPE = CPT;
  PARENTS = ();
  DEFINITION = { NAMESTATES = (no, yes); };
 };
}
