"""What a chapter uses: its page, its ledger and its exercises. `runs` and `cli` build on them."""
