"""What a diagram means, and whether two diagrams mean the same. Trusted."""
