"""Speed and memory, as ratios within one run. Run them with `python make.py bench`."""
