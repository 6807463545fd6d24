"""What several questions share: figures, warnings and charts."""
