"""What a node has stored by itself: listing its logs, and downloading them."""
