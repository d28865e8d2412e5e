"""Small inputs of the kinds that have failed users of tuners and analyzers.

A case works in an empty current folder. It returns whether it holds, and what it expected and got.
"""
