"""`fomacg explain`: why rules fired on a word, or did not."""
