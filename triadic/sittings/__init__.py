"""The running engine of `triadic-final`: whom to ask what, whom to call back, and when to end.

Nothing here decides who wins. That is `rule.elect` and `final.hold_final`, on the seats and answers
that this package gathers, so any of it may change without changing a record's meaning.
"""
