"""What a chapter shows: its page, its ledger and its exercises. `runs` and `cli` build on them."""
