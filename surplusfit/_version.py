__version__ = "0.2.0"

# Of every JSON file that the package writes. It rises only when an earlier release would misread one.
FORMAT_VERSION = 1
