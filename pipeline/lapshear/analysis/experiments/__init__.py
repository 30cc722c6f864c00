"""What levels show together: acceptance, comparisons, retention and effects."""
