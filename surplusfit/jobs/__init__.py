"""What each command does from start to finish.

A job prints nothing and never changes the working directory. It tells a ``Listener`` of its notices and steps, and
returns an ``Output`` for its front to show. It loads the slow libraries only once its data and settings have passed.
"""
