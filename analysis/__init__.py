"""The code behind *Fisheries Models, Reproduced*."""
