"""The studies: `studies` computes, and `report` shows.

Only for the program's own use: these names may change.
"""
