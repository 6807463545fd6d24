"""The best radius and the least hardware, for any model."""
