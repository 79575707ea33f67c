__version__ = "0.3.0"

# A format's version rises only when an earlier release would misread a file of it.
FORMAT_VERSION = 1  # of the JSON that the commands write
SAVED_FORMAT_VERSION = 2  # of the files that ``save`` writes. Version 1 held messages as plain text
