"""Which tags and sets CG-3 counts as one, and the order in which it holds a list's members.

Both show in a grammar's results: unification binds a set and not a mention of it, and a rule adds its tags
in their list's order. Both follow from hashes. A tag's hash is called its *rank* here.

Each behaviour is stated where it is implemented, and has a test in tests/grammar/test_cg3_order.py.
"""
