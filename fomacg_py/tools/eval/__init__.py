"""`fomacg eval`: a grammar against gold."""
