"""The secondary tags that a folder's analyses carry, for its rules to test."""

FIRST = "<first>"  # the likeliest reading of the form, without its context
SURE = "<sure>"
LIKELY = "<likely>"
UNLIKELY = "<unlikely>"
GUESS = "<guess>"
CAPITAL = "<capital>"  # on all readings of a word that starts with one
LAST = "<last>"  # on all readings of a sentence's last word
MARKS = (FIRST, SURE, LIKELY, UNLIKELY, GUESS, CAPITAL, LAST)

# A reading's share of its form's uses decides its mark.
SURE_FROM = 0.85
LIKELY_FROM = 0.25
UNLIKELY_BELOW = 0.07
