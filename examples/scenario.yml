# fishbook run lionfish -f examples/scenario.yml --out runs/smaller-fish
steepness: 0.8
length_vulnerable: 230
