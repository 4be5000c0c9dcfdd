"""`fomacg report`: a grammar on a text, as one HTML page."""
