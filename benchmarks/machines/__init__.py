"""Jobs that are sampled from random working machines, and a judge that shares no code with the product."""
