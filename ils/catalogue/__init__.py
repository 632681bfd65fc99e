"""Records, their copies, and loading and writing files of them."""
