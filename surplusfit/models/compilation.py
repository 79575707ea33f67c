"""What a command may hook into the compiling of kernels. Apart from numba, which is slow to load."""

from collections.abc import Callable

# Each is told the folder of a kernel that is not in the cache, and says whether another process may yet put it there.
on_miss: list[Callable[[str], bool]] = []
