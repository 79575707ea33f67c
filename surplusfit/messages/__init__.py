"""Everything that the package says, as data: a key into the catalogue, the values of its blanks, and a kind.

Code decides by a message's ``kind`` or ``key``, and never by its words. An error that users often meet
holds a message too.
"""

from .entries import Kind as Kind
from .message import Message as Message
from .message import key_of as key_of
from .message import kind_of as kind_of
from .message import meaning_of as meaning_of
from .message import message as message
