"""The loan desk, the reader file, holds, and the rules of lending."""
