"""Random people and random trouble against the whole bot. `run.play` is the place to start.

A seed fixes the choices, but not how the bot's tasks interleave, so a failure may take a few
attempts to repeat. Its trail tells what happened the first time.
"""
