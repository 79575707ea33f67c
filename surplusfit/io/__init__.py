"""From files to a History, in three stages.

``formats`` turns bytes into a grid of cells, ``layout`` turns the grid into a table whose columns have roles, and
``series`` turns the table into a History. ``reader`` runs the three in turn. ``cells``, ``columns``, ``times`` and
``choices`` hold what all the stages share.
"""
