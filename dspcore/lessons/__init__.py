"""The numbers behind the talk, all worked out from one `Sound`, and the checks of what it says.

A function that chooses an example searches for one on which the step's claim is true. It returns
the best that it found, and a property of the result tells whether the claim holds.
"""
