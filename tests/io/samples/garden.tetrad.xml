<?xml version="1.0" encoding="UTF-8"?>
<graph>
  <variables>
    <variable>season</variable>
    <variable>rain</variable>
    <variable>hose</variable>
    <variable>wet</variable>
    <variable>slippery</variable>
    <variable>moon</variable>
  </variables>
  <edges>
    <edge>season --&gt; rain</edge>
    <edge>season --&gt; hose</edge>
    <edge>rain --&gt; wet</edge>
    <edge>hose --&gt; wet</edge>
    <edge>wet --&gt; slippery dd nl</edge>
  </edges>
  <underlines>
    <underline>rain, season, hose</underline>
  </underlines>
</graph>
